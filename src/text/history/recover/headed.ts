// Texts that were added at one index of the original have the same neighbours. But a line knows the heading above it.
import { hashLine } from "../../content/hash";
import type { Lines } from "../../content/lines";
import { isMade, type Place } from "../layout/place";
import { Outline } from "../record/outline";
import type { Site } from "./site";

/** Puts the spot of each deleted text above the added lines that have lost its heading. */
export function withHeadingsAbove(lines: Lines, given: readonly Place[], sites: readonly Site[]): Place[] {
  const headed = new Map(sites.filter(({ isMade, mark }) => isMade && mark.under).map((one) => [one.mark.ids[0], one]));
  const places = [...given];
  if (headed.size === 0) return places;
  for (const [index, gone] of given.entries()) {
    if (gone.length > 0 || !isMade(gone)) continue;
    const text = [...gone.uses.values()].flatMap(({ alone = [] }) => alone);
    const hasLostIt = (place: Place) =>
      place.ids.flatMap((id) => headed.get(id) ?? []).some((site) => wasHeadedBy(text, site, lines, place));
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
