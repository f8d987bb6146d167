// Where a new section goes.
import { type AddedAt, splitBy } from "../content/added";
import type { Lines } from "../content/lines";
import type { Syntax } from "./syntax";

/** Above the first section that applies to all, where the new one takes in no setting, now or later. Else at the end. */
export function spotForSection(syntax: Syntax, lines: Lines, catchAlls: readonly number[], addedAt?: AddedAt): number {
  for (const heading of catchAlls) {
    const added = addedAt?.(heading);
    if (added && (added.isAmidSection() || !startsWithHeading(syntax, lines, added.start))) continue;
    const at = aboveBlanks(lines, added?.start ?? aboveComments(syntax, lines, heading));
    // A block ends in a comment.
    return splitBy(at, addedAt)?.end ?? at;
  }
  return lines.length;
}

function startsWithHeading({ comment, sections }: Syntax, lines: Lines, start: number): boolean {
  let at = start;
  while (lines.at(at).trim() === "" || comment.test(lines.at(at))) at++;
  return sections?.nameIn(lines.at(at)) !== undefined;
}

/** A commented-out default is left in its section. */
function aboveComments({ comment }: Syntax, lines: Lines, heading: number): number {
  const isProse = (line: string) => comment.test(line) && !/^[A-Z]/.test(line.replace(comment, ""));
  let at = heading;
  while (at > 0 && isProse(lines.at(at - 1))) at--;
  return at;
}

function aboveBlanks(lines: Lines, index: number): number {
  let at = index;
  while (at > 0 && lines.at(at - 1).trim() === "") at--;
  return at;
}
