// An edit with several lines writes others while a neighbour hides some of its matches than once that has left, and its
// record has the marks of both. Equal texts then fit several of its sites, so those are looked for as one group.
import { isSpareOf } from "../layout/spare";
import { isFlatHeading } from "../record/outline";
import type { Entry, Mark } from "../record/record";
import type { Site } from "./site";

/** One edit's sites in the order of its record, each with the edit's own mark. */
export type Group = readonly { site: Site; mark: Mark }[];

/** Bounds the readings that are tried. */
const MAX_MARKS = 10;

/** The groups of which no site has been found yet. */
export function groupsIn(pending: readonly Site[]): Group[] {
  const byEntry = new Map<Entry, Group>();
  for (const site of pending)
    for (const { entry, mark, record } of site.witnesses)
      if (!record.isLayered && setsLines(entry)) byEntry.set(entry, [...(byEntry.get(entry) ?? []), { site, mark }]);
  return [...byEntry].flatMap(([{ kind, marks }, all]) => {
    const isWhole = marks.every((mark) => all.some((one) => one.mark === mark));
    const isInDoubt =
      kind === "setting" || all.some(({ site }) => site.witnesses.some(({ mark }) => mark.role === "would"));
    if (!isWhole || !isInDoubt || !all.every(({ site }) => isPlain(site))) return [];
    const group = all.filter(({ site }, index) => all.findIndex((one) => one.site === site) === index);
    return [group.sort((a, b) => rankOf(a.mark, marks) - rankOf(b.mark, marks))];
  });
}

export function setsLines({ kind, marks }: Entry): boolean {
  const isFew = marks.length > 1 && marks.length <= MAX_MARKS;
  return isFew && ["line", "setting"].includes(kind) && marks.some(({ alone = [] }) => alone.length > 0);
}

/** Headings, lists and lines that the original repeats have signs of their own. */
function isPlain({ mark, old, syntax, isPadding, texts }: Site): boolean {
  return !mark.opens && !mark.twins && !syntax && !(isPadding && texts.length > 0) && !old.lines.some(isFlatHeading);
}

/** A spare has no mark in the record, and follows the one that it is for. */
function rankOf(mark: Mark, marks: readonly Mark[]): number {
  const isFor = ({ ids }: Mark) => ids.some((id) => isSpareOf(mark.ids[0], id));
  return marks.includes(mark) ? marks.indexOf(mark) : marks.findIndex(isFor) + 0.5;
}
