// A line knows the made heading above it, and so shows whether a deleted text had settings of the stack below it.
import { hashLine } from "../../content/hash";
import type { Lines } from "../../content/lines";
import type { Place } from "../layout/place";
import { isFlatHeading, Outline, startsWithSetting } from "../record/outline";
import type { Site } from "./site";

/** Notes that on the spot of each such text. */
export function withHeadedSettings(lines: Lines, places: readonly Place[], sites: readonly Site[]): Place[] {
  const headed = new Map(sites.filter(({ isMade, mark }) => isMade && mark.under).map((one) => [one.mark.ids[0], one]));
  return places.map((gone, index) => {
    const text = gone.isVacated && headed.size > 0 ? [...gone.uses.values()].flatMap(({ alone = [] }) => alone) : [];
    if (!text.some(isFlatHeading)) return gone;
    const { end } = Outline.of(lines).sectionRange(gone.at);
    const hasLostIt = (place: Place) =>
      place.at < end &&
      startsWithSetting(lines.slice(place.at, place.length)) &&
      place.ids.flatMap((id) => headed.get(id) ?? []).some((site) => wasHeadedBy(text, site, lines, place));
    return places.slice(index + 1).some(hasLostIt) ? { ...gone, hadSettings: true } : gone;
  });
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
