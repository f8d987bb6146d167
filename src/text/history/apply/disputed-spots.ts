// Checks a reading of an edited file for another part that is as like a place as the one that was taken for it.
import { encloses, type Range } from "../../content/lines";
import { Scope } from "../../edits/scope";
import { lineNumbers } from "../../error";
import type { Layout } from "../layout/layout";
import { areEqual, isBlank, type Place } from "../layout/place";
import { flip, type Flipped } from "../layout/regroup";
import { isWork, lineOf, textOf } from "../record/mark";
import { isHeading } from "../record/outline";
import type { FileRecord, Mark } from "../record/record";
import { lookAlikeOf } from "../recover/look-alikes";
import { betterNamed, keyElsewhere } from "../recover/nested-keys";
import { isInRenamed, rivalSections } from "../recover/renamed";
import { Signs } from "../recover/signs";
import type { Warning } from "./warnings";

/** Warns if a record's place has such a rival. A step that changes nothing does too, for it forgets the doubt. */
export function disputedSpot(before: Layout, _: Layout, record: FileRecord): Warning | undefined {
  const { original, lines } = before;
  const { signs, all, found } = readingOf(before, record);
  /** Whether the stack has written the mark's text there too, over something else. A removed line has its own spot in each. */
  const hasEqualWork = (mark: Mark, range: Range) => {
    const isEqual = ({ at, length, old }: Place) =>
      areEqual(lines.slice(at, length), textOf(mark)) && (length === 0 || !areEqual(old.lines, mark.old));
    return all.some(({ at, length, place }) => encloses(range, at, length) && isEqual(place));
  };
  const rivalOf = (mark: Mark, span: Flipped, range: Range) =>
    [...rivalSections(signs, mark, span.at), ...betterNamed(signs, mark, span.at)].find(
      (body) => signs.showsWork(mark, body) || hasEqualWork(mark, body),
    )?.start ??
    keyElsewhere(signs, mark, span)?.start ??
    lookAlikeOf(signs, mark, span, range)?.at;

  for (const { marks, within } of record.entries) {
    const range = new Scope(within).range(original) ?? original.all;
    for (const mark of marks) {
      for (const span of found.get(mark) ?? []) {
        const { drift, old } = span.place;
        // A place that has grown around the mark is checked by the record that describes all of it.
        const isDue = (isWork(mark) || drift) && (drift?.first ?? old).lines.length <= mark.old.length;
        const rival = isDue ? rivalOf(mark, span, range) : undefined;
        if (rival === undefined) continue;
        const message = `Two parts of the file are like the edit's place, as when a section is renamed or copied. It took the one at ${lineNumbers([span.at])} of the original, and left the one at ${lineNumbers([rival])} alone. Check both.`;
        return { message };
      }
    }
  }
  return undefined;
}

/** Warns if a step has written a record's text once more, while that stands in its old section under another heading. */
export function repeatedText(before: Layout, after: Layout, record: FileRecord): Warning | undefined {
  if (after.lines === before.lines) return undefined;
  const { signs, found } = readingOf(before, record);
  const countIn = ({ lines }: Layout, mark: Mark) => lines.find(textOf(mark), lines.all).length;
  for (const [mark, spans] of found) {
    // A rewritten line that is not found warns as a loss.
    if (!isWork(mark) || textOf(mark).length === 0 || (spans.length === 0 && mark.old.length > 0)) continue;
    const own = spans.filter(({ place }) => before.lines.holds(textOf(mark), place.at));
    const former = (own.length > 0 ? own : signs.textsOf(mark, mark.at)).find((span) => isInRenamed(signs, mark, span));
    if (!former || countIn(after, mark) <= countIn(before, mark)) continue;
    const message = `The edit's text is written again, but it also stands in what looks like its old section, under another heading (${lineNumbers([former.at])} of the original). Check both.`;
    return { message };
  }
  return undefined;
}

/** Where each of a record's own lines is in the original. A removed one that is back elsewhere has two spots, and a lost one none. */
function readingOf({ original, places }: Layout, { entries }: FileRecord) {
  const isLine = (mark: Mark) => !mark.role && !isBlank([lineOf(mark)]) && !isHeading(lineOf(mark));
  const marks = entries.flatMap((entry) => entry.marks.filter(isLine));
  const byId = new Map(marks.map(({ ids: [id] }) => [id, [] as Flipped[]]));
  const all = flip(places);
  for (const span of all) for (const id of span.place.ids) byId.get(id)?.push(span);
  const found = new Map(marks.map((mark) => [mark, byId.get(mark.ids[0]) ?? []]));
  return { signs: new Signs(original, marks), all, found };
}
