import type { Layout } from "../layout/layout";
import { indexesOf, isLive, isMade, type Member, opensSection, type Place } from "../layout/place";
import { isFlatHeading, Outline } from "../record/outline";

/**
 * A line or a block that was added at the end of the file had nothing below it. If it opens a section, and someone has
 * put settings there since, its heading must stay when its last user leaves. Gives those headings by their places.
 * `heirs` are applied in the same step, and may write the heading again.
 */
export function headingsToKeep(
  layout: Layout,
  leavers: readonly Member[],
  heirs: readonly Member[],
): Map<Place, string> {
  const { lines, places } = layout;
  const keys = new Set(leavers.map(({ key }) => key));
  const appenders = new Set(leavers.filter(({ edit }) => edit?.appends).map(({ key }) => key));
  const kept = new Map<Place, string>();
  for (const place of appenders.size > 0 ? places : []) {
    const users = [...place.uses.keys()];
    const goes = users.every((key) => keys.has(key)) && users.some((key) => appenders.has(key));
    if (!goes || !isMade(place) || opensSection(place)) continue;
    const heading = lines.slice(place.at, place.length).findLast(isFlatHeading);
    if (heading === undefined || heirs.some(({ edit }) => edit?.literal?.includes(heading))) continue;
    const [start, ours] = [place.at + place.length, indexesOf(places.filter(isMade))];
    const body = lines.slice(start, Outline.of(lines).sectionRange(start).end - 1 - start);
    if (body.some((line, offset) => isLive(line) && !ours.has(start + offset))) kept.set(place, heading);
  }
  return kept;
}

export function withKeptHeadings(layout: Layout, leavers: readonly Member[], heirs: readonly Member[]): Layout {
  const kept = headingsToKeep(layout, leavers, heirs);
  const keeping = (place: Place, heading: string | undefined): Place =>
    heading === undefined ? place : { ...place, old: { lines: [heading], endings: [layout.lines.ending(place.at)] } };
  return kept.size > 0 ? layout.withOriginal(layout.places.map((place) => keeping(place, kept.get(place)))) : layout;
}
