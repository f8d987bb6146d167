// A line knows the made heading above it, and so shows whether a deleted text had settings of the stack below it.
import { hashLine } from "../../content/hash";
import type { Lines } from "../../content/lines";
import { isUsedBy, opensSection, type Place, withVacancy } from "../layout/place";
import { isFlatHeading, Outline, startsWithSetting } from "../record/outline";
import type { Site } from "./site";

/** A setting may only lean on its heading, as after a rename. If its line has been deleted, a missing heading has too. */
export function withDeletedHeadings(places: readonly Place[], sites: readonly Site[]): Place[] {
  const keys = new Set(places.flatMap(({ vacancy, uses }) => (vacancy ? [...uses.keys()] : [])));
  return places.map((place) => {
    const isGone = place.length === 0 && !place.vacancy && opensSection(place) && isUsedBy(place, keys);
    const site = isGone
      ? sites.find(({ mark, wasSeen }) => wasSeen && place.ids.includes(mark.ids[0] ?? ""))
      : undefined;
    if (!site) return place;
    const uses = new Map([...place.uses].map(([key, use]) => [key, { ...use, alone: site.texts[0] }]));
    return { ...place, uses, vacancy: site.vacancyOf(uses) };
  });
}

/** Notes that on the spot of each such text. */
export function withHeadedSettings(lines: Lines, places: readonly Place[], sites: readonly Site[]): Place[] {
  const headed = new Map(sites.filter(({ isMade, mark }) => isMade && mark.under).map((one) => [one.mark.ids[0], one]));
  return places.map((gone, index) => {
    const text = gone.vacancy && headed.size > 0 ? [...gone.uses.values()].flatMap(({ alone = [] }) => alone) : [];
    if (!text.some(isFlatHeading)) return gone;
    const { end } = Outline.of(lines).sectionRange(gone.at);
    const hasLostIt = (place: Place) =>
      place.at < end &&
      startsWithSetting(lines.slice(place.at, place.length)) &&
      place.ids.flatMap((id) => headed.get(id) ?? []).some((site) => wasHeadedBy(text, site, lines, place));
    return places.slice(index + 1).some(hasLostIt) ? withVacancy(gone, { hadSettings: true }) : gone;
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
