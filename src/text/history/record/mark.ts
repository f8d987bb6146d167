// What a mark says of its place.
import { hashLine } from "../../content/hash";
import { areEqual } from "../layout/place";
import { signatureOf } from "./outline";
import type { Mark } from "./record";

/** Whether the edit has changed the place. */
export function isWork({ role, old, alone, seen }: Mark): boolean {
  return !role && !areEqual(old, seen ?? alone ?? old);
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
