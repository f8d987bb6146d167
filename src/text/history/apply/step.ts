import type { Remark } from "../../edits/edit";
import type { Edit } from "../../edits/kinds";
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
  /** Those of them that are as they were: whatever new line they displace is someone's addition. */
  repairing: ReadonlySet<string>;
  /** The blocks that are dropped, or may be because this run has not met their resources. */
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
