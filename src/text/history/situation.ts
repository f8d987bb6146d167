import type { Document } from "../content/document";
import { Lines } from "../content/lines";
import type { Step } from "./apply/step";
import type { Warning } from "./apply/warnings";
import type { Layout } from "./layout/layout";
import type { Member } from "./layout/place";
import { membersOf, type Saved } from "./resource";

/** A file, the resources on it, and its original. */
export interface Situation {
  document: Document;
  resources: ReadonlyMap<string, Saved>;
  layout: Layout;
  /** The original is no file at all. */
  isCreated: boolean;
}

/** What a step makes of a situation. */
export interface Effect {
  situation: Situation;
  warnings: Warning[];
}

/** The edits of some resources: those that this run has not met, oldest first, and then the program's so far. */
export function membersIn({ resources, document }: Situation, isChosen: (id: string) => boolean): Member[] {
  const members: Member[] = [];
  // flatMap is many times slower.
  for (const saved of resources.values()) if (isChosen(saved.id)) members.push(...membersOf(saved, document));
  return members.sort((a, b) => (a.turn ?? -1) - (b.turn ?? -1) || a.stamp - b.stamp);
}

/** A file that the stack made goes when nothing is left in it. */
export function documentWith({ document, isCreated }: Situation, lines: Lines, staying: readonly Member[]): Document {
  const isWanted =
    lines.length === 0 && staying.some(({ edit, turn }) => edit?.makesFile && (document.exists || turn !== undefined));
  if (!document.exists) return lines.length > 0 || isWanted ? document.with(new Lines(lines.text)) : document;
  if (isCreated && lines.length === 0 && !isWanted && (document.lines.length > 0 || staying.length === 0))
    return document.removed();
  return document.with(lines.text === document.lines.text ? document.lines : lines);
}

/** A step with no subject. `time` makes its ids unique. */
export function stepAmong(members: readonly Member[], time: number, afterEdit?: () => void): Step {
  let count = 0;
  const unmet = members.filter(({ turn }) => turn === undefined);
  return {
    subjects: new Set(),
    declared: [],
    repairing: new Set(),
    successors: new Map(),
    remarks: new Map(),
    members,
    unmet,
    leaving: unmet.filter(({ edit }) => edit?.marker !== undefined),
    markers: new Set(members.map(({ edit }) => edit?.marker).filter((marker) => marker !== undefined)),
    newId: () => `${time.toString(36)}.${count++}`,
    afterEdit,
  };
}
