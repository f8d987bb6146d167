import type { ListSyntax } from "../../edits/list-syntax";
import { isBlank, type Member } from "../layout/place";
import { isWork } from "../record/mark";
import type { Entry, FileRecord, Mark } from "../record/record";

/** One edit, as it is saved. */
export interface Recorded {
  member: Member;
  record: FileRecord;
  entry: Entry;
  /**
   * How its marks are read. By default each place holds what the edit saw there, or what some of its edits would make of it.
   * `"saved"`: no neighbour has left since. `"loose"`: the edit's lines may be in any of its places.
   */
  sense?: "saved" | "loose";
}

/** One mark, and whose it is. */
export interface Witness extends Recorded {
  mark: Mark;
  syntax: ListSyntax | undefined;
}

/** Those of a place's witnesses that may have had a hand in it. */
export function handsOf(witnesses: readonly Witness[]): readonly Witness[] {
  const isWritten = witnesses.some(({ mark }) => isWork(mark));
  // With no writer, an original line may have passed to the edit from one that has left.
  const isIdle = ({ sense, mark: { role, opens, old, alone = [] } }: Witness) =>
    sense === "saved" && role === "would" && !opens && (old.length > 0 ? isWritten : !isBlank(alone));
  return witnesses.filter((witness) => !isIdle(witness));
}
