import type { AddedAt } from "../../content/added";
import type { Lines } from "../../content/lines";
import type { Plan, Remark } from "../../edits/edit";
import type { Edit } from "../../edits/kinds";
import { unlessRefused } from "../../error";
import type { Member } from "../layout/place";

/** A member that can be applied. */
export type Active = Member & { edit: Edit };

export function isActive(member: Member): member is Active {
  return member.edit !== undefined;
}

/** One resource's create, update, repair or delete. */
export interface Step {
  /** The members of the resource. Only their records are saved, so only they may touch a line that no record has. */
  subjects: ReadonlySet<string>;
  /** The same, in the order of the program. */
  declared: readonly Active[];
  /** Those of them that are as they were: whatever new line they displace is someone's addition. */
  repairing: ReadonlySet<string>;
  /** All that stay in the file for now. */
  members: readonly Member[];
  /** The members whose resources this run has not met. */
  unmet: readonly Member[];
  /** The edits that are dropped, and the blocks that may be, because this run has not met their resources. */
  leaving: readonly Member[];
  /** The first lines of all blocks. */
  markers: ReadonlySet<string>;
  /** For each item that an update drops, the one that takes its slot. */
  successors: ReadonlyMap<string, string>;
  /** What each subject's latest change had to say. */
  remarks: Map<string, Remark[]>;
  newId(): string;
  /** Runs after each edit, when a copy of the file has become garbage. */
  afterEdit?(): void;
}

/** What an edit that has been applied would want of some lines. Undefined if it would be refused. */
export function planAgain(edit: Edit, lines: Lines, { markers }: Step, addedAt?: AddedAt): Plan | undefined {
  return unlessRefused(() => edit.plan(lines, { isDone: () => true, markers, addedAt }));
}

/** The text once an edit has had its way. Undefined if it is refused. */
export function outcome(lines: Lines, { edit }: Active, step: Step, addedAt?: AddedAt): Lines | undefined {
  const plan = planAgain(edit, lines, step, addedAt);
  return plan && lines.splice(plan.changes, plan.open);
}

export function isSettled(lines: Lines, member: Active, step: Step): boolean {
  return outcome(lines, member, step)?.text === lines.text;
}

/** A new edit that changes nothing may have missed what it was meant for, or found a line that does not count. */
export function speaksUnchanged({ key, edit }: Active, { repairing }: Step): boolean {
  return (edit.removes || edit.syntax !== undefined) && !repairing.has(key);
}
