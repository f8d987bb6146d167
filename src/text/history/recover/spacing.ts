// Blank lines are all alike, so their ranks say little. Those that deleted blocks have left go to the sides that want one.
import type { Lines } from "../../content/lines";
import { isBlank, isBlankText, isMade, type Member, type Place } from "../layout/place";

/** Puts the spots of deleted blocks between the made blank lines around them. */
export function betweenBlanks(lines: Lines, places: readonly Place[], members: readonly Member[]): Place[] {
  const padded = members.filter(({ edit }) => edit?.pads);
  if (padded.length === 0) return [...places];
  const isText = ({ uses }: Place, key: string) =>
    uses.get(key)?.role !== "leans" && !isBlank(uses.get(key)?.alone ?? []);
  const pads = (place: Place | undefined, side: "above" | "below") =>
    place !== undefined && padded.some(({ key, edit }) => edit?.pads?.[side] && isText(place, key));
  const isSpot = (place: Place) =>
    place.vacancy !== undefined && [...place.uses.keys()].some((key) => isText(place, key));

  const spread = (stretch: readonly Place[], previous: Place | undefined): readonly Place[] => {
    if (!stretch.some((one) => isSpot(one) && (pads(one, "above") || pads(one, "below")))) return stretch;
    const blanks = stretch.filter(({ length }) => length > 0);
    let at = stretch[0]?.at ?? 0;
    let upper = previous && previous.at + previous.length === at ? previous : undefined;
    let isSpaced = at === 0 || lines.at(at - 1) === "";
    const empty = stretch.filter(({ length }) => length === 0);
    const order = empty.flatMap((place) => {
      if (!isSpot(place)) return place;
      const isWanted = !isSpaced && (pads(upper, "below") || pads(place, "above"));
      [upper, isSpaced] = [place, false];
      return [...blanks.splice(0, Number(isWanted)), place];
    });
    return [...order, ...blanks].map((place) => ({ ...place, at: (at += place.length) - place.length }));
  };

  const all = stretchesOf(lines, places);
  return all.flatMap((stretch, index) => spread(stretch, all[index - 1]?.at(-1)));
}

/** Groups the made places that follow each other and hold no text. Any other stands alone. */
function stretchesOf(lines: Lines, places: readonly Place[]): Place[][] {
  const isVoid = (place: Place) => isMade(place) && (place.length === 0 || isBlankText(lines, place));
  const stretches: Place[][] = [];
  for (const place of places) {
    const last = stretches.at(-1)?.at(-1);
    if (last && isVoid(last) && isVoid(place) && last.at + last.length === place.at) stretches.at(-1)?.push(place);
    else stretches.push([place]);
  }
  return stretches;
}
