// All that only the records of format 1 need. They hold each change against whatever the edit before had left.
import type { Entry, FileRecord, Mark } from "./record";

interface Hunk extends Pick<Mark, "at" | "eol" | "above" | "below" | "twins" | "adopted"> {
  old: string[];
  new: string[];
  endings?: string[];
  /** Orders the hunks of all the resources on one file. */
  stamp: number;
  /** Set where the edit itself left the file with no final newline: whether it had none before. */
  wasOpen?: boolean;
}

export interface Ledger {
  encoding?: string;
  /** One with no name is what a dropped edit could not take back. */
  entries: { name?: string; trace: Pick<Entry, "kind" | "matches" | "within" | "list"> & { hunks: Hunk[] } }[];
  facts: { created?: true; addedFinalNewline?: number; lastLines?: number[] };
}

export function fromLedger({ encoding, entries, facts }: Ledger): FileRecord {
  const named = entries.flatMap(({ name, trace: { hunks, ...trace } }, nth): Entry[] => {
    const marks = marksOf(hunks, nth, facts.addedFinalNewline);
    const stamp = hunks.reduce((first, hunk) => Math.min(first, hunk.stamp), hunks[0]?.stamp ?? 0);
    return name === undefined ? [] : [{ ...trace, name, stamp, marks }];
  });
  // What a dropped edit left for another edit's sake still has an original. What someone had changed is forgotten.
  for (const [nth, { name, trace }] of entries.entries()) {
    if (name !== undefined) continue;
    const heir =
      named.find(({ marks }) => marks.some(({ old }) => trace.hunks.some((hunk) => hunk.new[0] === old[0]))) ??
      named[0];
    const isWanted = ({ alone = [] }: Mark) => alone.length === 0 || heir?.marks.some(({ old }) => old[0] === alone[0]);
    heir?.marks.push(
      ...marksOf(trace.hunks, nth)
        .filter(isWanted)
        .map((mark): Mark => ({ ...mark, role: "leans" })),
    );
  }
  return { time: 0, entries: named, encoding, created: facts.created, open: facts.lastLines, isLayered: true };
}

/** The stamp of the layer that a mark belongs to. */
export function layerOf({ ids: [id = ""] }: Mark): number {
  return parseInt(id, 36);
}

function marksOf(hunks: readonly Hunk[], nth: number, addedFinalNewline?: number): Mark[] {
  const shifts = new Map<number, number>();
  return hunks.map(({ new: alone, stamp, wasOpen, ...hunk }, index): Mark => {
    const shift = shifts.get(stamp) ?? 0;
    shifts.set(stamp, shift + alone.length - hunk.old.length);
    return {
      ...hunk,
      ids: [`${stamp.toString(36)}:${nth}:${index}`],
      at: hunk.at - shift,
      alone,
      ...((wasOpen === false || stamp === addedFinalNewline) && { ends: true }),
    };
  });
}
