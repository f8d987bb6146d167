// Marks are described by the headings of the original. A keeper that has made or removed one leaves without other records
// being saved. So those describe its place as a landmark, which helps to find theirs and is never put back.
import type { Lines } from "../../content/lines";
import type { Layout } from "../layout/layout";
import {
  areEqual,
  isChanged,
  isMade,
  isUsedBy,
  type Member,
  opensSection,
  type Place,
  type Span,
} from "../layout/place";
import { flip, type Flipped } from "../layout/regroup";
import { isWhollyKept, OVER } from "./kept";
import { isFew, NEIGHBOURS, Outline } from "./outline";
import type { FileRecord, Mark } from "./record";

const LANDMARK = "^";

/** The places where keepers have changed the heading above a place of some members, or all its neighbours. */
export function landmarksOf(layout: Layout, keys: ReadonlySet<string>, keepers: readonly Member[]): Set<Place> {
  const { lines, places } = layout;
  const isOurs = (place: Place) => [...place.uses].some(([key, { role }]) => keys.has(key) && role === "wrote");
  const isKept = (place: Place) =>
    isWhollyKept(lines, place, keepers) ||
    (keepers.some(({ key }) => place.uses.get(key)?.role === "wrote") && isChanged(lines, place) && !isOurs(place));
  const kept = new Set(keepers.length > 0 ? places.filter(isKept) : []);
  if (kept.size === 0) return kept;

  const above = (text: Lines, spans: readonly (Span & { place: Place })[]) => {
    const used = spans.filter(
      ({ place }) => isUsedBy(place, keys) && !kept.has(place) && (place.length > 0 || !isMade(place)),
    );
    const headings = used.map(({ at }) => Outline.of(text).sectionRange(at).start - 1);
    const holds = ({ at, length }: Span) => headings.some((heading) => at <= heading && heading < at + length);
    return spans.filter((span) => kept.has(span.place) && holds(span)).map(({ place }) => place);
  };
  const now = places.map((place) => ({ at: place.at, length: place.length, place }));
  const spans = flip(places);
  const theirs = spans.filter(({ place }) => kept.has(place));
  const own = spans.filter(({ place }) => isOurs(place) && !kept.has(place));
  const around = own.flatMap((span) => keptAround(layout.original, span, theirs, spans));
  return new Set([...above(lines, now), ...above(layout.original, spans), ...around]);
}

/** The kept places beside a place, if they have left it no neighbour, or too few that are not ours. */
function keptAround(original: Lines, { at, length }: Span, kept: readonly Flipped[], all: readonly Span[]): Place[] {
  const near = NEIGHBOURS.flatMap((distance) => [at - 1 - distance, at + length + distance]);
  const telling = near.filter((index) => index >= 0 && index < original.length && original.at(index).trim().length > 1);
  const holding = (index: number) => (span: Span) => span.at <= index && index < span.at + span.length;
  const holders = telling.flatMap((index) => kept.find(holding(index))?.place ?? []);
  const left = telling.filter((index) => !all.some(holding(index)));
  return holders.length === telling.length || isFew(left.length, holders.length) ? holders : [];
}

export function asLandmark(mark: Mark, place: Place): Mark {
  return { ...mark, ids: mark.ids.map((id) => id + LANDMARK), ...(opensSection(place) && { opens: true }) };
}

export function isLandmark({ ids }: { ids: readonly string[] }): boolean {
  return ids.every((id) => id.endsWith(LANDMARK));
}

export function knowsLandmark({ onBehalf = [] }: FileRecord, { lines }: Layout, { ids, at, length }: Place): boolean {
  return onBehalf.some(
    (mark) => mark.ids.includes(`${ids[0]}${LANDMARK}`) && areEqual(mark.seen ?? [], lines.slice(at, length)),
  );
}

/** Those of a record's landmarks that no mark describes any longer. */
export function orphanedLandmarks({ onBehalf = [] }: FileRecord, isDescribed: (id: string) => boolean): Mark[] {
  const isKnown = (id: string) => isDescribed(id) || isDescribed(id + OVER);
  return onBehalf.filter((mark) => isLandmark(mark) && !mark.ids.some((id) => isKnown(id.slice(0, -LANDMARK.length))));
}
