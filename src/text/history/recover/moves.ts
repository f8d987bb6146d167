import type { Lines } from "../../content/lines";
import { isBlank, isMade, type Loss, NO_TEXT, opensSection, type Place } from "../layout/place";
import { isWork } from "../record/mark";
import type { Site } from "./site";

export interface Recovered {
  places: Place[];
  losses: Loss[];
}

/**
 * An edit that has removed a line and added one has moved it. If someone has changed or deleted it since, it does not
 * return to its first place either.
 */
export function withLostMoves(lines: Lines, { places, losses }: Recovered, sites: readonly Site[]): Recovered {
  const removals = sites.filter(({ mayBeEmpty, writers, mark }) => mayBeEmpty && writers.length > 0 && !mark.byRepair);
  if (removals.length === 0) return { places, losses };

  const lost = new Set(sites.filter(isArrival).flatMap(({ writers }) => writers));
  const stands = (place: Place) =>
    !place.drift && !opensSection(place) && !isBlank(lines.slice(place.at, place.length));
  for (const { uses } of lost.size > 0 ? places.filter(stands) : []) for (const key of uses.keys()) lost.delete(key);
  // A line that an edit would by itself rewrite in place has not moved. Another edit took it out.
  const departures = removals.filter(
    ({ writers, witnesses }) =>
      writers.every((key) => lost.has(key)) && !witnesses.some(({ mark }) => isWork(mark) && mark.alone?.length),
  );
  const byId = new Map(departures.map((site) => [site.witnesses[0]?.mark.ids[0], site]));

  const more: Loss[] = [];
  const settled = places.map((place): Place => {
    const site = byId.get(place.ids[0]);
    if (!site || place.length > 0 || isMade(place) || place.drift) return place;
    more.push(...site.lossOf(site.writers));
    return { ...place, old: NO_TEXT, drift: { first: place.old, keys: site.writers, mends: false } };
  });
  return { places: settled, losses: [...losses, ...more] };
}

function isArrival({ isMade, isPadding, mark, author: { entry, record } }: Site): boolean {
  return isMade && !isPadding && !mark.opens && !record.isLayered && ["line", "setting"].includes(entry.kind);
}
