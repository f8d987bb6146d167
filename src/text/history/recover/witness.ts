import type { ListSyntax } from "../../edits/list-syntax";
import type { Member } from "../layout/place";
import type { Entry, FileRecord, Mark } from "../record/record";

/** One edit, as it is saved. */
export interface Recorded {
  member: Member;
  record: FileRecord;
  entry: Entry;
}

/** One mark, and whose it is. */
export interface Witness extends Recorded {
  mark: Mark;
  syntax: ListSyntax | undefined;
}
