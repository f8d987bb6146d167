// Marks are described by the headings of the original. A keeper that has made or removed one leaves without other records
// being saved. So those describe its place as a landmark, which helps to find theirs and is never put back.
import type { Layout } from "../layout/layout";
import { areEqual, isChanged, isUsedBy, type Member, type Place, type Span } from "../layout/place";
import { flip } from "../layout/regroup";
import { Outline } from "./outline";
import type { FileRecord, Mark } from "./record";

const LANDMARK = "^";

/** The places where keepers have changed the heading above a place of some members. */
export function landmarksOf(layout: Layout, keys: ReadonlySet<string>, keepers: readonly Member[]): Set<Place> {
  const { lines, places } = layout;
  const isOurs = (place: Place) => [...place.uses].some(([key, { role }]) => keys.has(key) && role === "wrote");
  const isKept = (place: Place) =>
    keepers.some(({ key }) => place.uses.get(key)?.role === "wrote") && isChanged(lines, place) && !isOurs(place);
  const kept = new Set(keepers.length > 0 ? places.filter(isKept) : []);
  if (kept.size === 0) return kept;

  const above = (text: typeof lines, spans: readonly (Span & { place: Place })[]) => {
    const own = spans.filter(({ place }) => isUsedBy(place, keys) && !kept.has(place));
    const headings = own.map(({ at }) => Outline.of(text).sectionRange(at).start - 1);
    const holds = ({ at, length }: Span) => headings.some((heading) => at <= heading && heading < at + length);
    return spans.filter((span) => kept.has(span.place) && holds(span)).map(({ place }) => place);
  };
  const now = places.map((place) => ({ at: place.at, length: place.length, place }));
  return new Set([...above(lines, now), ...above(layout.original, flip(places))]);
}

export function asLandmark(mark: Mark): Mark {
  return { ...mark, ids: mark.ids.map((id) => id + LANDMARK) };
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
  return onBehalf.filter((mark) => isLandmark(mark) && !mark.ids.some((id) => isDescribed(id.slice(0, -1))));
}
