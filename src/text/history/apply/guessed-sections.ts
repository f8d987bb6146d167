// Where a heading repeats, only names and neighbours tell which section a line is from. Once those have changed, that is a guess.
import { lineNumbers } from "../../error";
import type { Layout } from "../layout/layout";
import { isBlank, type Place, type Span } from "../layout/place";
import { flip } from "../layout/regroup";
import { EDGE, isHeading, Outline, withinSection } from "../record/outline";
import type { FileRecord, Mark } from "../record/record";
import { isTelling } from "../recover/likeness";
import { Ranges } from "../recover/ranges";
import { REACH } from "../recover/runs";
import { Siblings } from "../recover/siblings";
import { Signs } from "../recover/signs";
import type { Warning } from "./warnings";

/** Warns if a step has brought back a line of one record that had gone, and its section is such a guess. */
export function guessedSection(before: Layout, after: Layout, record: FileRecord): Warning | undefined {
  const isGone = ({ length, old, drift }: Place, { lines } = drift?.first ?? old) =>
    length === 0 && !isBlank(lines) && !lines.some(isHeading);
  if (after.lines === before.lines || !before.places.some((place) => isGone(place))) return undefined;
  const headed = record.entries
    .flatMap((entry) => entry.marks.map((mark) => ({ entry, mark })))
    .filter(({ mark }) => (mark.section?.[1] ?? EDGE) !== EDGE);
  if (headed.length === 0) return undefined;
  const outline = Outline.of(before.original);

  const marks = new Map(headed.map((one) => [one.mark.ids[0], one]));
  const signs = new Signs(
    before.original,
    headed.map(({ mark }) => mark),
  );
  const siblings = new Siblings(signs);
  const ranges = new Ranges(signs, siblings, before.lines);
  const isWritten = (id: string | undefined) => after.places.some(({ ids, length }) => ids[0] === id && length > 0);
  const countIn = ({ lines }: Layout, text: readonly string[]) => lines.find(text, lines.all).length;
  const guess = flip(before.places).find(({ place, ...span }) => {
    const found = isGone(place) ? marks.get(place.ids[0]) : undefined;
    if (!found) return false;
    const { mark } = found;
    const [count, namesakes] = [outline.countHeadings(mark.section?.[1] ?? EDGE), mark.namesakes ?? 1];
    const byNames = siblings.isGuess(mark, span.at);
    if (Math.max(count, namesakes) < 2 || byNames === false) return false;
    const isUnnamed = byNames && !ranges.isAnchored(found, span.at);
    if (!isUnnamed && !hasOtherNeighbours(outline, mark, span, count < namesakes)) return false;
    return isWritten(place.ids[0]) || countIn(after, mark.old) > countIn(before, mark.old);
  });
  if (!guess) return undefined;
  const message = `A line that is now back (${lineNumbers([guess.at])} of the original) has other neighbours than it had, and its heading repeats. Check that it is in the right section.`;
  return { message };
}

function hasOtherNeighbours(outline: Outline, mark: Mark, { at, length }: Span, hasOneGone: boolean): boolean {
  const { start, end } = outline.sectionRange(at);
  const sideOf = (first: number, direction: number, room: number) =>
    Array.from({ length: Math.min(room, REACH) }, (_, step) => outline.hash(first + direction * step) ?? EDGE).filter(
      isTelling,
    );
  const now = { above: sideOf(at - 1, -1, at - start), below: sideOf(at + length, 1, end - 1 - at - length) };
  const was = withinSection(mark);
  // If one such section has gone, it may be ours. A sibling then passes only if it has no line of its own between.
  const hasChanged = (side: "above" | "below") => {
    const known = was[side].filter(isTelling);
    const isWhole = was[side].length < mark[side].length || mark[side].includes(EDGE);
    if (!hasOneGone) return known.some((hash) => !now.above.includes(hash) && !now.below.includes(hash));
    return String(isWhole ? now[side] : now[side].slice(0, known.length)) !== String(known);
  };
  return hasChanged("above") || hasChanged("below");
}
