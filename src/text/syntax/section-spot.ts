// Where a new section goes.
import { type AddedAt, splitBy } from "../content/added";
import type { Lines } from "../content/lines";
import type { Syntax } from "./syntax";

/**
 * Above the first section that applies to all, or an earlier one if that is within another edit's text, or else at the
 * end. A heading that will go without trace cannot end the new section, which would then take in the settings below.
 */
export function spotForSection(syntax: Syntax, lines: Lines, catchAlls: readonly number[], addedAt?: AddedAt): number {
  const isLasting = (heading: number) => !addedAt?.(heading)?.isAmidSection();
  for (let heading = catchAlls.find(isLasting) ?? -1; heading >= 0; heading--) {
    if (syntax.sections?.nameIn(lines.at(heading)) === undefined || !isLasting(heading)) continue;
    const at = above(syntax, lines, heading, addedAt?.(heading)?.start ?? 0);
    const end = splitBy(at, addedAt)?.end ?? at;
    if (end <= heading) return end;
  }
  return lines.length;
}

/** Above a heading with its comments, from `top` on, and blank lines. A commented-out default is left in its section. */
function above({ comment }: Syntax, lines: Lines, heading: number, top: number): number {
  const isProse = (line: string) => comment.test(line) && !/^[A-Z]/.test(line.replace(comment, ""));
  let at = heading;
  while (at > top && isProse(lines.at(at - 1))) at--;
  while (at > 0 && lines.at(at - 1).trim() === "") at--;
  return at;
}
