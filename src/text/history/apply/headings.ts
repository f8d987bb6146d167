import type { Layout } from "../layout/layout";
import { indexesOf, isMade, opensSection, type Place } from "../layout/place";
import { Outline } from "../record/outline";

/** The headings that the stack made, with their blank lines, under which someone has put a setting. Without them, that would change section. */
export function occupiedHeadings({ lines, places }: Layout): Place[] {
  const headings = places.filter((place) => place.length > 0 && !place.drift && opensSection(place));
  const ours = indexesOf(headings.length > 0 ? places.filter(isMade) : []);
  const occupied = headings.filter(({ at, length }) => {
    const { end } = Outline.of(lines).sectionRange(at + length);
    for (let index = at + length; index < end - 1; index++)
      if (!ours.has(index) && !/^\s*([#;]|$)/.test(lines.at(index))) return true;
    return false;
  });
  const isBlankAbove = (place: Place) =>
    isMade(place) && place.length === 1 && lines.at(place.at) === "" && occupied.some(({ at }) => at === place.at + 1);
  return occupied.length > 0 ? [...occupied, ...places.filter(isBlankAbove)] : [];
}
