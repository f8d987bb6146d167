// A neighbour's delete can pass an edit from one match to another, and does not save its record. If someone then moves
// its line beside the first match, that looks just like a copy of the original, which they have put back.
import type { Lines } from "../../content/lines";
import { isWork, textOf } from "../record/mark";
import type { Entry, FileRecord, Mark } from "../record/record";
import type { Warning } from "./warnings";

/**
 * Warns if a step has brought back such an original directly beside an equal line. A neighbour's step may do that too.
 * A repair that rewrites the equal one has its `original` checked, since the new record will have forgotten the doubt.
 */
export function doubledOriginals(
  before: Lines,
  after: Lines,
  records: readonly FileRecord[],
  original = after,
): Warning[] {
  if (after === before) return [];
  const isRewritten = (mark: Mark) => mark.old.length === 1 && textOf(mark).length === 1;
  const hasChoice = ({ kind, marks }: Entry) =>
    kind === "line" && marks.some((mark) => mark.role === "would" && isRewritten(mark));
  const hasPair = (lines: Lines, { old }: Mark) => lines.find([...old, ...old], lines.all).length > 0;
  const text = records
    .flatMap(({ entries }) => entries)
    .filter(hasChoice)
    .flatMap(({ marks }) => marks)
    .filter(
      (mark) => isWork(mark) && isRewritten(mark) && !mark.twins && hasPair(original, mark) && !hasPair(before, mark),
    )
    .flatMap(({ old }) => old);
  const message =
    "An original line is back beside an equal one, or will be, and may have been back already. Take one out unless both are meant.";
  return text.length > 0 ? [{ message, text, caption: "It reads" }] : [];
}
