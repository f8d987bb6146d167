// Texts that were added at one index of the original have the same neighbours. But a line knows the heading above it.
import { hashLine } from "../../content/hash";
import type { Lines } from "../../content/lines";
import { isMade, type Place } from "../layout/place";
import { Outline } from "../record/outline";
import type { Site } from "./site";

/** Puts the spot of each deleted text above the added lines that have lost its heading. */
export function withHeadingsAbove(lines: Lines, given: readonly Place[], sites: readonly Site[]): Place[] {
  const headed = new Map(
    sites.flatMap(({ isMade, mark }) => (isMade && mark.under ? [[mark.ids[0], mark.under[0]]] : [])),
  );
  const places = [...given];
  if (headed.size === 0) return places;
  for (const [index, gone] of given.entries()) {
    if (gone.length > 0 || !isMade(gone)) continue;
    const text = [...gone.uses.values()].flatMap(({ alone = [] }) => alone.map(hashLine));
    const hasLostIt = (place: Place) =>
      place.ids.some((id) => {
        const heading = headed.get(id) ?? -1;
        return text.includes(heading) && Outline.of(lines).sectionOf(place)[1] !== heading;
      });
    let [slot, at, top] = [index, gone.at, gone.at];
    for (
      let nth = index - 1, one = places[nth];
      one && isMade(one) && one.at + one.length === top;
      one = places[--nth]
    ) {
      top = one.at;
      if (hasLostIt(one)) [slot, at] = [nth, top];
    }
    if (slot === index) continue;
    places.splice(index, 1);
    places.splice(slot, 0, { ...gone, at });
  }
  return places;
}
