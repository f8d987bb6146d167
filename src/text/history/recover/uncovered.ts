// When the neighbour that hid an edit's matches leaves, the edit takes them over, and its record is not saved.
import type { Lines } from "../../content/lines";
import { areEqual } from "../layout/place";
import { isWork, textOf } from "../record/mark";
import { OVER } from "../record/kept";
import { isFlatHeading, Outline } from "../record/outline";
import type { Mark } from "../record/record";
import { setsLines } from "./groups";
import type { Recorded } from "./witness";

/**
 * The records as they would be saved now, so that someone's change to such a line is drift like any other. The `doubted`
 * members have also taken over what another edit only would.
 */
export function asUncovered(
  lines: Lines,
  edits: readonly Recorded[],
  doubted?: ReadonlySet<string>,
): readonly Recorded[] {
  const isHidden = ({ role, old }: Mark) => role === "would" && old.length > 0;
  const isPlain = ({ opens, twins, old, role }: Mark) =>
    !opens && !twins && role !== "leans" && old.length <= 1 && !old.some(isFlatHeading);
  const has = (text: readonly string[]) => text.length > 0 && lines.find(text, lines.all).length > 0;
  const isHeaded = ({ under = [] }: Mark) => under.some((hash) => Outline.of(lines).countHeadings(hash) > 0);
  return edits.map((saved) => {
    const own = withoutSecondLine(saved, lines, isHeaded);
    const { entry, record } = own;
    const hidden = entry.marks.filter(isHidden);
    if (record.isLayered || hidden.length === 0 || !setsLines(entry) || !entry.marks.every(isPlain)) return own;
    const ids = new Set(entry.marks.flatMap((mark) => mark.ids).flatMap((id) => [id, id + OVER]));
    const hides = (mark: Mark) => mark.ids.some((id) => ids.has(id)) && (!doubted?.has(own.member.key) || isWork(mark));
    const isShared = edits.some((other) => other !== own && other.entry.marks.some(hides));
    // Someone may have deleted a line under the heading that hides it.
    const isAsSaved = hidden.some(isHeaded) && entry.marks.filter(isWork).map(textOf).some(has);
    if (isShared || isAsSaved || hidden.some(({ old }) => has(old))) return own;
    return { ...own, entry: { ...entry, marks: entry.marks.map((mark) => alone(mark, entry.marks)) } };
  });
}

/** An edit writes a second line while a heading hides its first, and gives that back when the heading goes. */
function withoutSecondLine(own: Recorded, lines: Lines, isHeaded: (mark: Mark) => boolean): Recorded {
  const { entry } = own;
  const countOf = (text: readonly string[]) => (text.length > 0 ? lines.find(text, lines.all).length : 0);
  const hasFreed = entry.kind === "line" && entry.marks.some((mark) => mark.under && isWork(mark) && !isHeaded(mark));
  const isBack = (mark: Mark) =>
    mark.byRepair && !mark.under && !mark.twins && countOf(mark.old) > 0 && countOf(textOf(mark)) < 2;
  const marks = hasFreed ? entry.marks.filter((mark) => !isBack(mark)) : entry.marks;
  return marks.length < entry.marks.length ? { ...own, entry: { ...entry, marks } } : own;
}

/** A line that was written instead of a match may be there still, if that has gone for another reason. */
function alone(mark: Mark, all: readonly Mark[]): Mark {
  const { alone: text, old, seen } = mark;
  const own = text ?? seen ?? [];
  // A match goes before an added line, and then one that the edit would write before one that it did.
  const rankOf = (one: Mark) => 2 * Number(one.old.length > 0) + Number(one.role === "would");
  const isHeir = (other: Mark) => rankOf(other) > rankOf(mark) && areEqual(other.alone ?? [], own);
  if ((own.length > 0 && all.some(isHeir)) || (!text && old.length === 0))
    return { ...mark, role: "would", alone: seen ?? text, seen: undefined };
  return text
    ? { ...mark, role: undefined, seen: undefined, under: undefined, removes: text.length === 0 || undefined }
    : mark;
}
