// To other resources, work that is to stay counts as original, or their destroy would bring a revoked key back.
import { detached, type Lines } from "../../content/lines";
import type { Edit } from "../../edits/kinds";
import type { Layout } from "../layout/layout";
import {
  areEqual,
  areEqualTrimmed,
  isMade,
  isScoped,
  type Member,
  type Place,
  type Use,
  withUse,
} from "../layout/place";
import { listIn, withoutItems } from "../layout/items";
import { isFlatHeading, Outline } from "./outline";
import type { Entry, FileRecord, Mark } from "./record";
import { reworkOf } from "./rework";

/** Ends the ids of a mark whose `old` has a keeper's work in it. */
export const OVER = "+";

export function isOverKept({ ids }: Mark): boolean {
  return ids.some((id) => id.endsWith(OVER));
}

/** An id without the signs of kept work. */
export function belowKept(id: string): string {
  return id.replace(/\++$/, "");
}

export function keptOriginal(layout: Layout, place: Place, keepers: readonly Member[]): readonly string[] {
  let old = place.old.lines;
  for (const keeper of keepers) {
    const use = place.uses.get(keeper.key);
    if (use && use.role !== "leans" && keeper.edit)
      old =
        old === place.old.lines
          ? workOf(keeper, layout, place, use)
          : workOn(keeper, old, { ...use, alone: undefined });
  }
  return old;
}

/** Whether a place holds only added text that is to stay. Other edits have nothing to take back there. */
export function isWhollyKept(layout: Layout, place: Place, keepers: readonly Member[]): boolean {
  return keepers.length > 0 && holdsAdded(layout.lines, place, keptOriginal(layout, place, keepers));
}

/** Whether a made place holds a text. Its indent depends on the lines that it was added to. */
export function holdsAdded(lines: Lines, place: Place, text: readonly string[]): boolean {
  return isMade(place) && place.length > 0 && areEqualTrimmed(text, lines.slice(place.at, place.length));
}

/** Whether a place's lines are out for good. No neighbour's step brings them back, even if the removal would then miss them. */
export function isRevokedBy({ length, old, drift, uses }: Place, { key, edit }: Member): boolean {
  const use = length === 0 && old.lines.length > 0 && !drift ? uses.get(key) : undefined;
  return Boolean((edit?.removes || edit?.rewrites) && (use?.alone ? use.alone.length === 0 : use?.removes));
}

/** What an edit makes of a place's original. Of another's block, that is only its own line, with the heading that it needs. */
export function workOf(member: Member, layout: Layout, place: Place, use: Use): readonly string[] {
  const [{ edit }, { lines }] = [member, layout];
  const instead = writtenInstead(layout, place, member);
  if (instead.length > 0) return workOn(member, place.old.lines, use).filter((line) => !instead.includes(line.trim()));
  // Alone it would rewrite a line of the original. If another edit has removed that, the added one is its work.
  const isAdded = use.role === "wrote" && !use.alone && holdsAdded(lines, place, edit?.addition ?? []);
  const now = lines.slice(place.at, place.length);
  // An item with no line of its own to add needs the one that another edit has made.
  const alone = use.alone ?? (edit?.list && !edit.removes && isMade(place) ? now : undefined);
  const all = isAdded ? now : workOn(member, place.old.lines, { ...use, alone });
  const isWithin = isMade(place) && all.length > 1 && edit?.addition?.length === 1;
  const work = isWithin ? all.filter((line) => edit.targets(line) || edit.addition?.includes(line)) : all;
  const text = isMade(place) && isScoped(edit) ? lines.slice(place.at, place.length) : [];
  const start = text.findIndex((line) => line.trim() === work[0]?.trim());
  const heading = text.slice(0, Math.max(start, 0)).findLast(isFlatHeading);
  return heading === undefined ? work : [heading, ...work];
}

/** The lines that an edit has written elsewhere in a section, because another had hidden its match. They must not stand twice. */
function writtenInstead({ lines, places }: Layout, hidden: Place, { key, edit }: Member): string[] {
  const { old, uses, at, length } = hidden;
  if (!edit?.addition || uses.size < 2 || isMade(hidden) || old.lines.some(isFlatHeading)) return [];
  const own = [...old.lines, ...lines.slice(at, length)].map((line) => line.trim());
  const sectionOf = ({ at }: Place) => Outline.of(lines).sectionRange(at).start;
  const isWritten = (place: Place) =>
    place !== hidden && (place.uses.get(key)?.role === "wrote" || (place.vacancy !== undefined && place.uses.has(key)));
  const written = places.filter((place) => isWritten(place) && sectionOf(place) === sectionOf(hidden));
  const texts = written.flatMap((place) => place.uses.get(key)?.alone ?? []);
  const now = written.flatMap(({ at, length, drift }) => (drift ? [] : lines.slice(at, length)));
  return [...texts, ...now].map((line) => line.trim()).filter((line) => !own.includes(line));
}

/** `alone` may hold the work of an edit that it was last applied on top of. */
function workOn({ edit }: Member, old: readonly string[], { alone, removes }: Use): readonly string[] {
  if (alone ? alone.length === 0 : removes) return [];
  const replayed = edit?.replay(old) ?? old;
  if (edit?.list) return old.length > 0 ? replayed : ownList(edit.list, alone ?? old, edit.addition);
  return areEqual(replayed, old) ? (alone ?? old) : replayed;
}

/** A list that the stack has made, with only the items that one edit would `add`. */
function ownList(
  { syntax, wanted }: NonNullable<Edit["list"]>,
  text: readonly string[],
  add: readonly string[] | undefined,
): readonly string[] {
  const [list, own] = [listIn(syntax, text), listIn(syntax, add)?.items ?? wanted];
  return list
    ? withoutItems(
        list,
        list.items.filter((item) => !own.includes(item)),
      )
    : text;
}

/** A mark with the kept text as its original. */
export function overKept(
  mark: Mark,
  member: Member,
  layout: Layout,
  place: Place,
  keepers: readonly Member[],
): Mark | undefined {
  const old = keptOriginal(layout, place, keepers);
  if (areEqual(old, mark.old)) return mark;
  if (
    (mark.role && !(mark.role === "would" && keepsStake(member, place, keepers))) ||
    isWhollyKept(layout, place, keepers)
  )
    return undefined;
  const now = layout.lines.slice(place.at, place.length);
  const { alone } = mark;
  const seen = mark.role && (now.length === 0 || areEqual(now, old)) ? alone : now.map(detached);
  return {
    ...mark,
    ids: mark.ids.map((id) => id + OVER),
    old,
    endings: undefined,
    seen,
    // It alone tells which items the edit has taken out.
    alone: member.edit?.list && alone ? member.edit.replay(old) : reworkOf(member, mark.old, alone)?.(old),
  };
}

/**
 * Whether an edit that has done nothing to a kept place still has a stake in it. One that reworks what it finds may yet
 * get to the line before the keeper does, and a removal may have to hide the keeper's match in another's stead. One
 * on a list may have inherited its share from a former name.
 */
function keepsStake({ edit }: Member, { length, uses }: Place, keepers: readonly Member[]): boolean {
  const isMatch = () => keepers.some((keeper) => !keeper.edit?.removes && uses.get(keeper.key)?.alone?.length);
  return Boolean(edit?.rewrites || edit?.list || (edit?.removes && length === 0 && isMatch()));
}

export function hasKeptWork(layout: Layout, place: Place, keepers: readonly Member[]): boolean {
  return !areEqual(keptOriginal(layout, place, keepers), place.old.lines);
}

/** Without the stakes that `overKept` leaves out of some members' records. A later step must not act on them. */
export function withoutStakesInKept(layout: Layout, members: readonly Member[], keepers: readonly Member[]): Layout {
  if (keepers.length === 0) return layout;
  const without = (place: Place, member: Member) =>
    place.uses.get(member.key)?.role === "would" &&
    !keepsStake(member, place, keepers) &&
    hasKeptWork(layout, place, keepers)
      ? withUse(place, member.key, undefined)
      : place;
  return layout.with(layout.places.map((place) => members.reduce(without, place)));
}

/**
 * Whether some marks lack the `kept` text of a place. Those of an edit that `wrote` there must also have seen
 * the text over it. They could not work either out once the keeper has left.
 */
export function lacksKept(
  marks: readonly Mark[],
  layout: Layout,
  place: Place,
  kept: readonly string[],
  wrote: boolean,
): boolean {
  const own = marks.filter(({ ids }) => ids.includes(`${place.ids[0]}${OVER}`));
  const text = layout.lines.slice(place.at, place.length);
  const isCurrent = ({ old, seen = [] }: Mark) => areEqual(old, kept) && (!wrote || areEqual(seen, text));
  return (wrote || own.length > 0) && !own.some(isCurrent);
}

/** While a keeper's record is there, a mark over its work is of the same place, and stands for the same original. */
export function withKeepersOriginals<T extends { member: Member; record: FileRecord; entry: Entry }>(
  edits: readonly T[],
): readonly T[] {
  if (!edits.some(({ entry }) => entry.marks.some(isOverKept))) return edits;
  const byId = new Map<string, { mark: Mark; by: T }[]>();
  for (const by of edits)
    for (const mark of by.entry.marks)
      for (const id of mark.ids) byId.set(id + OVER, [...(byId.get(id + OVER) ?? []), { mark, by }]);

  const uncovered = (mark: Mark, { time }: FileRecord): Mark => {
    // A later record is that of a keeper which has changed its mind.
    const isKeepers = ({ by }: { by: T }) => by.member.keeps === true || by.record.time > time;
    const below = new Set(mark.ids.flatMap((id) => byId.get(id)?.find(isKeepers)?.mark ?? []));
    if (below.size === 0) return mark;
    const ids = mark.ids.map((id) => id.slice(0, -OVER.length));
    return [...below].sort((a, b) => a.at - b.at).reduce(withOriginalOf, { ...mark, ids, alone: undefined });
  };
  return edits.map((one) => ({
    ...one,
    entry: { ...one.entry, marks: one.entry.marks.map((mark) => uncovered(mark, one.record)) },
  }));
}

/** The keeper's work may be only a part of the mark. */
function withOriginalOf(mark: Mark, { at, old, endings, alone = old }: Mark): Mark {
  const start = at - mark.at;
  const isPart =
    mark.old.length > alone.length && start >= 0 && areEqual(mark.old.slice(start, start + alone.length), alone);
  if (isPart) return { ...mark, old: mark.old.toSpliced(start, alone.length, ...old) };
  const isUnderHeading = old.length === 0 && isFlatHeading(mark.old[0] ?? "") && areEqual(mark.old.slice(1), alone);
  return old.length >= mark.old.length || areEqual(mark.old, alone) || isUnderHeading
    ? { ...mark, old, endings }
    : mark;
}
