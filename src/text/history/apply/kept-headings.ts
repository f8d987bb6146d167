// A line or a block may bring a heading. If no setting of the file came below that, any that is there now was meant for it.
import type { Lines } from "../../content/lines";
import type { Layout } from "../layout/layout";
import {
  indexesOf,
  isLive,
  isMade,
  type Member,
  NO_TEXT,
  opensSection,
  type Place,
  type Span,
  type Use,
} from "../layout/place";
import { isFlatHeading, Outline } from "../record/outline";
import { placeOfHeading } from "./headings";

/** Whether text that an edit has added is such a section. One that is added at the end of the file always is. */
export function standsApart(lines: Lines, place: Place, { edit }: Member, wasApart = false): boolean {
  if (!isMade(place) || edit?.appends || edit?.syntax || headingIn(lines, place) === undefined) return false;
  return wasApart || !bodyBelow(lines, place).some(isLive);
}

/**
 * The headings that must stay when their last writers leave, for someone's settings below them: their indexes, by their
 * places. `heirs` are applied in the same step, and may write the heading again.
 */
export function headingsToKeep(
  layout: Layout,
  leavers: readonly Member[],
  heirs: readonly Member[],
): Map<Place, number> {
  const { lines, places } = layout;
  const kept = new Map<Place, number>();
  for (const place of sectionsOf(layout, leavers)) {
    const at = headingIn(lines, place);
    if (at === undefined) continue;
    const writes = ([key, { alone }]: [string, Use]) =>
      !leavers.some((leaver) => leaver.key === key) && (!alone || alone.includes(lines.at(at)));
    if ([...place.uses].some(writes) || heirs.some(({ edit }) => edit?.literal?.includes(lines.at(at)))) continue;
    const [start, ours] = [place.at + place.length, indexesOf(places.filter(isMade))];
    if (bodyBelow(lines, place).some((line, offset) => isLive(line) && !ours.has(start + offset))) kept.set(place, at);
  }
  return kept;
}

/** Each such heading becomes original. The text below it stays a place, which the edits that share it may fill again. */
export function withKeptHeadings(layout: Layout, leavers: readonly Member[], heirs: readonly Member[]): Layout {
  const kept = headingsToKeep(layout, leavers, heirs);
  const parted = (place: Place, heading = kept.get(place)): Place[] => {
    if (heading === undefined) return [place];
    const uses = new Map([...place.uses].filter(([key]) => leavers.some((leaver) => leaver.key === key)));
    return [
      { at: place.at, length: heading - place.at, old: NO_TEXT, ids: [`${place.ids[0]}-`], uses },
      { ...place, at: heading + 1, length: place.at + place.length - heading - 1 },
    ];
  };
  return kept.size > 0 ? layout.withOriginal(layout.places.flatMap((place) => parted(place))) : layout;
}

/** The keepers that work in a section which is about to go, and that have no step to come in which to make it anew. */
export function keepersUnder(layout: Layout, leavers: readonly Member[], others: readonly Member[]): Member[] {
  const keepers = others.filter(({ keeps, turn }) => keeps && turn === undefined);
  const sections = keepers.length > 0 ? sectionsOf(layout, leavers) : [];
  return keepers.filter((keeper) => placeOfHeading(layout.lines, sections, keeper));
}

/** The places where some members have added text that may be such a section. */
function sectionsOf({ places }: Layout, members: readonly Member[]): Place[] {
  const isApart = ({ uses }: Place) =>
    members.some(({ key, edit }) => uses.get(key)?.apart ?? (edit?.appends && uses.has(key)));
  return members.length > 0 ? places.filter((place) => isMade(place) && isApart(place) && !opensSection(place)) : [];
}

function headingIn(lines: Lines, { at, length }: Span): number | undefined {
  const offset = lines.slice(at, length).findLastIndex(isFlatHeading);
  return offset < 0 ? undefined : at + offset;
}

function bodyBelow(lines: Lines, { at, length }: Span): string[] {
  return lines.slice(at + length, Outline.of(lines).sectionRange(at + length).end - 1 - at - length);
}
