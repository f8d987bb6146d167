// Texts that were added at one index of the original have the same neighbours. But a line knows the heading above it.
import { hashLine } from "../../content/hash";
import type { Lines } from "../../content/lines";
import { isMade, type Place } from "../layout/place";
import { isFlatHeading, Outline, startsWithSetting } from "../record/outline";
import type { Site } from "./site";

/** Puts the spot of each deleted text above the added lines that have lost its heading. */
export function withHeadingsAbove(lines: Lines, given: readonly Place[], sites: readonly Site[]): Place[] {
  const headed = new Map(sites.filter(({ isMade, mark }) => isMade && mark.under).map((one) => [one.mark.ids[0], one]));
  const places = [...given];
  if (headed.size === 0) return places;
  for (const gone of given) {
    if (!gone.isVacated || !isMade(gone)) continue;
    const text = [...gone.uses.values()].flatMap(({ alone = [] }) => alone);
    if (!text.some(isFlatHeading)) continue;
    const hasLostIt = (place: Place) =>
      place.ids.flatMap((id) => headed.get(id) ?? []).some((site) => wasHeadedBy(text, site, lines, place));
    const { start, end } = Outline.of(lines).sectionRange(gone.at);
    const index = places.indexOf(gone);
    const top = Math.min(start, topOfRun(places, index));
    const followers = places.filter((one) => one.length > 0 && top <= one.at && one.at < end && hasLostIt(one));
    const [first] = followers;
    if (!first) continue;
    const hadSettings = followers.some(({ at, length }) => startsWithSetting(lines.slice(at, length)));
    const slot = Math.min(places.indexOf(first), index);
    places.splice(index, 1);
    places.splice(slot, 0, { ...gone, at: Math.min(gone.at, first.at), hadSettings });
  }
  return places;
}

/** Where the added texts begin that stand directly above a place. */
function topOfRun(places: readonly Place[], index: number): number {
  const isJoined = (place: Place, nth: number) => isMade(place) && place.at + place.length === places[nth + 1]?.at;
  return places[places.slice(0, index).findLastIndex((place, nth) => !isJoined(place, nth)) + 1]?.at ?? 0;
}

/** Headings may be equal, as those of peers are. The site's anchor then tells. */
function wasHeadedBy(text: readonly string[], { mark, author }: Site, lines: Lines, place: Place): boolean {
  const [heading] = mark.under ?? [];
  if (!text.some((line) => hashLine(line) === heading)) return false;
  const outline = Outline.of(lines);
  if (outline.sectionOf(place)[1] !== heading) return true;
  const start = outline.sectionRange(place.at).start - 1;
  const isAnchor = (line: string) => author.member.edit?.anchor?.pattern.testLine(line);
  return text.some(isAnchor) && !lines.slice(start, place.at - start).some(isAnchor);
}
