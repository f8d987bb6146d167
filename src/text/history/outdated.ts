// Pulumi saves a record only with an update. These tell when an unchanged resource needs one.
import { occupiedHeadings } from "./apply/headings";
import { headingsToKeep } from "./apply/kept-headings";
import type { Step } from "./apply/step";
import type { Layout } from "./layout/layout";
import {
  areEqual,
  isBlank,
  isBlankText,
  isChanged,
  isMade,
  isUsedBy,
  type Member,
  opensSection,
  type Place,
} from "./layout/place";
import { flip } from "./layout/regroup";
import { isSpare } from "./layout/spare";
import { isUpgradeDue } from "./record/format-1";
import { belowKept, holdsAdded, isWhollyKept, keptOriginal, lacksKept } from "./record/kept";
import { lacksLandmark } from "./record/landmarks";
import { type MadeHeading, madeHeadingsIn } from "./record/made-headings";
import { EDGE, Outline, startsWithSetting } from "./record/outline";
import type { Entry, FileRecord, Mark } from "./record/record";
import { shareBetween } from "./layout/items";

/** `before` and `after` are the layouts around the resource's step. */
export function isOutdated(
  saved: FileRecord,
  before: Layout,
  after: Layout,
  keepers: readonly Member[],
  step: Step,
): boolean {
  return (
    hasMoved(saved, before, step) ||
    hasGivenBack(saved, before) ||
    hasChangedSection(saved, before, step) ||
    lacksKeptHeading(saved, before, step) ||
    lacksHeading(saved, after, keepers, step) ||
    lacksPlace(saved, after, keepers, step)
  );
}

/** Whether another resource's step has put the edit's line under a heading that it has made. */
function lacksHeading(
  { isLayered, entries }: FileRecord,
  layout: Layout,
  keepers: readonly Member[],
  step: Step,
): boolean {
  const isNew = (place: Place) =>
    place.step !== undefined && place.length > 0 && opensSection(place) && isUsedBy(place, step.subjects);
  const isKnown = ({ ids }: Place) =>
    entries.some(({ marks }) => marks.some((mark) => mark.opens && mark.ids.some((id) => ids.includes(id))));
  return (
    !isLayered &&
    layout.places.some((place) => isNew(place) && !isKnown(place) && !isWhollyKept(layout, place, keepers))
  );
}

/** Whether another resource has put a heading above the edit's text, which has stayed for someone's settings, or may. */
function lacksKeptHeading({ isLayered, entries }: FileRecord, layout: Layout, { subjects, unmet }: Step): boolean {
  // A block that starts with a heading, and what was made with its own, is at home in any section.
  const hasOwn = ({ kind, marks }: Entry) =>
    marks.some(({ opens }) => opens) || (kind === "block" && !marks.some(({ alone = [] }) => startsWithSetting(alone)));
  const plain = entries.filter((entry) => !hasOwn(entry));
  const marks = new Map(
    plain.flatMap((entry) => entry.marks.flatMap((mark) => (mark.role ? [] : [[mark.ids[0], mark]]))),
  );
  if (isLayered || marks.size === 0) return false;
  const headingsAbove = madeHeadingsIn(layout);
  const mayStay = ({ place }: MadeHeading) =>
    opensSection(place)
      ? unmet.some(({ key }) => place.uses.has(key)) && occupiedHeadings(layout, [], []).includes(place)
      : headingsToKeep(layout, unmet, []).has(place);
  return layout.places.some((place) => {
    const mark = marks.get(place.ids[0]);
    if (!mark || place.length === 0 || !isUsedBy(place, subjects) || isBlankText(layout.lines, place)) return false;
    const isNew = (hash: number | undefined) =>
      hash !== undefined && hash !== mark.section?.[1] && !mark.under?.includes(hash);
    return isNew(place.keptHeading) || headingsAbove(place).some((one) => isNew(one.hash) && mayStay(one));
  });
}

/** Whether the original of a place that the record knows now stands elsewhere. */
function hasMoved(saved: FileRecord, { places }: Layout, { subjects }: Step): boolean {
  return !saved.isLayered && places.some((place) => place.isRelocated && isUsedBy(place, subjects));
}

/** Whether the record has a second line that went with the heading which had hidden the first. See recover/uncovered.ts. */
function hasGivenBack({ entries }: FileRecord, { places, losses }: Layout): boolean {
  const isKnown = ({ ids: [id = ""] }: Mark) => [...places, ...losses].some(({ ids }) => ids.includes(id));
  return entries.some(
    ({ marks }) => marks.some(({ under }) => under) && marks.some((mark) => mark.byRepair && !isKnown(mark)),
  );
}

/** Whether another resource's step has added the edit's line in another section of the original than the record says. */
function hasChangedSection({ isLayered, entries }: FileRecord, layout: Layout, { subjects }: Step): boolean {
  const isFresh = (place: Place) =>
    place.step !== undefined &&
    place.length > 0 &&
    isMade(place) &&
    isUsedBy(place, subjects) &&
    !isBlankText(layout.lines, place);
  if (isLayered || !layout.places.some(isFresh)) return false;
  const outline = Outline.of(layout.original);
  const marks = entries.flatMap((entry) => entry.marks);
  return flip(layout.places).some(({ place, ...span }) => {
    const mark = isFresh(place) ? marks.find(({ ids }) => ids[0] === place.ids[0]) : undefined;
    return mark !== undefined && (mark.section?.[1] ?? EDGE) !== outline.sectionOf(span)[1];
  });
}

function lacksPlace(saved: FileRecord, layout: Layout, keepers: readonly Member[], step: Step): boolean {
  const { lines, places } = layout;
  const own = places.filter(
    (place) =>
      isUsedBy(place, step.subjects) &&
      [...place.uses].some(([key, { role }]) => step.subjects.has(key) && role !== "leans") &&
      isChanged(lines, place),
  );
  if (own.length === 0) return false;
  if (saved.isLayered) return isUpgradeDue(own, step);
  const newer = new Set(keepers.flatMap(({ key, savedAt = 0 }) => (savedAt > saved.time ? key : [])));
  if (lacksLandmark(saved, layout, step.subjects, { keepers, newer })) return true;
  const marks = saved.entries.flatMap((entry) => entry.marks);
  const known = new Set(marks.flatMap(({ ids }) => ids));
  // One blank line is as good as another.
  const counts = (place: Place) => !isSpare(place) && !(isMade(place) && isBlank(lines.slice(place.at, place.length)));
  const isWritten = ({ uses }: Place) => [...step.subjects].some((key) => uses.get(key)?.role === "wrote");
  return own.filter(counts).some((place) => {
    const kept = keptOriginal(layout, place, keepers);
    if (hasSameShares(saved, place, kept, step)) return false;
    const isKnown = place.ids.some((id) => known.has(id));
    if (areEqual(kept, place.old.lines)) return !isKnown;
    // Where a neighbour's work is to stay, the record must not know the original below it.
    return isKnown || (!holdsAdded(lines, place, kept) && lacksKept(marks, layout, place, kept, isWritten(place)));
  });
}

/** An edit takes only its own share out of a list. So kept work there matters only if it changes that share. */
function hasSameShares(
  { entries }: FileRecord,
  { ids, uses, old }: Place,
  kept: readonly string[],
  step: Step,
): boolean {
  if (old.lines.length === 0) return false;
  const isHere = (mark: Mark) => ids.some((id) => belowKept(id) === belowKept(mark.ids[0] ?? ""));
  return step.declared
    .filter(({ key }) => uses.has(key))
    .every(({ name, edit }) => {
      const mark = entries.find((entry) => entry.name === name)?.marks.find(isHere);
      const share = edit.list && shareBetween(edit.list.syntax, kept, edit.replay(kept));
      return (
        share !== undefined &&
        edit.list &&
        mark?.alone &&
        share === shareBetween(edit.list.syntax, mark.old, mark.alone)
      );
    });
}
