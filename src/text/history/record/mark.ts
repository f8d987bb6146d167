// What a mark says of its place.
import { hashLine } from "../../content/hash";
import { areEqual, isBlank } from "../layout/place";
import { isFlatHeading, signatureOf } from "./outline";
import type { Entry, Mark } from "./record";

/** One line of an edit, and the mark of its place. */
export interface Written {
  mark: Mark;
  line: string;
}

/** Whether the edit has changed the place. */
export function isWork({ role, old, alone, seen }: Mark): boolean {
  return !role && !areEqual(old, seen ?? alone ?? old);
}

/** The lines that an edit has left, and that the original lacks: not its headings, nor parts of a text of several lines. */
export function writtenLines({ kind, marks }: Entry): Written[] {
  return marks.flatMap((mark) => {
    const text = isWork(mark) && !mark.opens ? textOf(mark) : [];
    const own = kind === "setting" || text.length === 1 ? text : [];
    return own.filter((line) => !isBlank([line]) && !mark.old.includes(line)).map((line) => ({ mark, line }));
  });
}

/** Whether the place is for one of the edit's own lines, and not for a heading or a blank line. */
export function isPlainLine({ role, opens, old, alone = [] }: Mark): boolean {
  const isFrame = (line: string) => isBlank([line]) || isFlatHeading(line);
  return role !== "leans" && !opens && old.length <= 1 && ![...old, ...alone].some(isFrame);
}

/** What stood there when the mark was made, or what its edit would write. */
export function textOf({ seen, alone }: Mark): readonly string[] {
  return seen ?? alone ?? [];
}

/** The line that shows where a mark is or, for a removal, that someone has put it back. */
export function lineOf(mark: Mark): string {
  const text = textOf(mark).length > 0 ? textOf(mark) : mark.old;
  return text[signatureOf(text)] ?? "";
}

export function looksOf(mark: Mark): number {
  return hashLine(lineOf(mark));
}
