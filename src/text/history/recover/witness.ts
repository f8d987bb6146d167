import type { ListSyntax } from "../../edits/list-syntax";
import type { Member } from "../layout/place";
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
  /** The marks of what it only would do, and is taken not to have done. */
  idle?: ReadonlySet<Mark>;
}

/** One mark, and whose it is. */
export interface Witness extends Recorded {
  mark: Mark;
  syntax: ListSyntax | undefined;
}
