// Marks are described by their neighbours and headings in the original. A keeper that has changed those leaves without other
// records being saved. So they describe its place as a landmark, which helps to find theirs and is never put back.
import type { Lines } from "../../content/lines";
import type { Layout } from "../layout/layout";
import {
  areEqual,
  indexesOf,
  isBlankText,
  isChanged,
  isMade,
  isUsedBy,
  type Member,
  opensSection,
  type Place,
  type Span,
} from "../layout/place";
import { flip, type Flipped } from "../layout/regroup";
import { isWhollyKept, hasKeptWork, OVER } from "./kept";
import { isFew, NEIGHBOURS, Outline } from "./outline";
import type { FileRecord, Mark } from "./record";

const LANDMARK = "^";

/** The keepers' places that some members' records need, to find their own. */
export function landmarksOf(layout: Layout, keys: ReadonlySet<string>, keepers: readonly Member[]): Set<Place> {
  const { headings, neighbours } = keptNear(layout, keys, keepers);
  // A blank line above such a block would pass for the one that a setting makes with a heading of its own.
  const isAbove = (blank: Place) => headings.some(({ at, length }) => length > 1 && at === blank.at + blank.length);
  const blanks = layout.places.filter(
    (place) => isAbove(place) && isBlankText(layout.lines, place) && isWhollyKept(layout, place, keepers),
  );
  return new Set([...headings, ...neighbours, ...blanks]);
}

/**
 * Whether a record lacks a landmark, or has other text for one. `newer` are the keys of the keepers that have been saved
 * since. Where the others' work has been beside ours all along, the record does as well without it as it did.
 */
export function lacksLandmark(
  { onBehalf = [] }: FileRecord,
  layout: Layout,
  keys: ReadonlySet<string>,
  { keepers, newer }: { keepers: readonly Member[]; newer: ReadonlySet<string> },
): boolean {
  const { headings, neighbours } = keptNear(layout, keys, keepers);
  const marksOf = ({ ids }: Place) => onBehalf.filter((mark) => mark.ids.includes(`${ids[0]}${LANDMARK}`));
  const due = [...headings, ...neighbours.filter((place) => isUsedBy(place, newer) || marksOf(place).length > 0)];
  return due.some(
    (place) => !marksOf(place).some(({ seen = [] }) => areEqual(seen, layout.lines.slice(place.at, place.length))),
  );
}

function keptNear(layout: Layout, keys: ReadonlySet<string>, keepers: readonly Member[]) {
  const { lines, places } = layout;
  const isOurs = (place: Place) => [...place.uses].some(([key, { role }]) => keys.has(key) && role === "wrote");
  const isKept = (place: Place) =>
    isWhollyKept(layout, place, keepers) ||
    (keepers.some(({ key }) => place.uses.get(key)?.role === "wrote") && isChanged(lines, place) && !isOurs(place));
  const kept = new Set(keepers.length > 0 ? places.filter(isKept) : []);
  if (kept.size === 0) return { headings: [], neighbours: [] };

  const isUsed = (place: Place) => isUsedBy(place, keys) && !kept.has(place);
  const above = (text: Lines, spans: readonly (Span & { place: Place })[]) => {
    const used = spans.filter(({ place }) => isUsed(place) && (place.length > 0 || !isMade(place)));
    const headings = used.map(({ at }) => Outline.of(text).sectionRange(at).start - 1);
    const holds = ({ at, length }: Span) => headings.some((heading) => at <= heading && heading < at + length);
    return spans.filter((span) => kept.has(span.place) && holds(span)).map(({ place }) => place);
  };
  const now = places.map((place) => ({ at: place.at, length: place.length, place }));
  const spans = flip(places);
  const theirs = spans.filter(({ place }) => kept.has(place));
  const own = spans.filter(({ place }) => isOurs(place) && !kept.has(place));
  // A line of ours with kept work in it never returns to what the marks beside it describe.
  const unseen = indexesOf(own.filter(({ place }) => place.length === 0 || hasKeptWork(layout, place, keepers)));
  const around = own.flatMap((span) => keptAround(layout.original, span, theirs, unseen));
  // A removed line would not know its side of text in its gap.
  const inGaps = spans.flatMap(({ place }, index) => {
    const found =
      place.length === 0 && !isMade(place) && isUsed(place) ? inGapOf(spans, index).filter((one) => kept.has(one)) : [];
    return found.some(({ length }) => length > 0) ? found : [];
  });
  return { headings: [...above(lines, now), ...above(layout.original, spans)], neighbours: [...around, ...inGaps] };
}

/** The kept places beside a place, if they have taken all its neighbours, or so many that the rest may not prove it. */
function keptAround(
  original: Lines,
  { at, length }: Span,
  kept: readonly Flipped[],
  unseen: ReadonlySet<number>,
): Place[] {
  const near = NEIGHBOURS.flatMap((distance) => [at - 1 - distance, at + length + distance]);
  const isShown = (index: number) => index >= 0 && index < original.length && !unseen.has(index);
  const telling = near.filter((index) => isShown(index) && original.at(index).trim().length > 1);
  const holders = telling.flatMap(
    (index) => kept.find((span) => span.at <= index && index < span.at + span.length)?.place ?? [],
  );
  return holders.length === telling.length || isFew(0, holders.length) ? holders : [];
}

/** The places that only added or removed lines part from the one at an index, as far as its neighbours reach. */
function inGapOf(spans: readonly Flipped[], index: number): Place[] {
  return [-1, 1].flatMap((direction) => {
    const found: Place[] = [];
    for (let [next, distance] = [index + direction, 0]; distance < NEIGHBOURS.length; next += direction) {
      const [span, last] = [spans[next], spans[next - direction]];
      const [upper, lower] = direction < 0 ? [span, last] : [last, span];
      if (!span || !upper || upper.at + upper.length !== lower?.at) break;
      found.push(span.place);
      distance += span.length > 0 && span.place.length > 0 ? Infinity : span.length;
    }
    return found;
  });
}

export function asLandmark(mark: Mark, place: Place): Mark {
  return { ...mark, ids: mark.ids.map((id) => id + LANDMARK), ...(opensSection(place) && { opens: true }) };
}

export function isLandmark({ ids }: { ids: readonly string[] }): boolean {
  return ids.every((id) => id.endsWith(LANDMARK));
}

/** Those of a record's landmarks that no mark describes any longer. */
export function orphanedLandmarks({ onBehalf = [] }: FileRecord, isDescribed: (id: string) => boolean): Mark[] {
  const isKnown = (id: string) => isDescribed(id) || isDescribed(id + OVER);
  return onBehalf.filter((mark) => isLandmark(mark) && !mark.ids.some((id) => isKnown(id.slice(0, -LANDMARK.length))));
}
