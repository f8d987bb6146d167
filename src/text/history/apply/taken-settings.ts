// A heading of ours in mid-section takes in the file's own settings, and gives them back when it goes. That is as asked,
// unless someone has changed them meanwhile, and may have meant the section that they saw.
import type { Lines } from "../../content/lines";
import type { Layout } from "../layout/layout";
import type { Member, Place } from "../layout/place";
import { NEIGHBOURS } from "../record/outline";
import { checksumBelow, settingsBelow } from "./kept-headings";
import { headingAbove, isGlobal } from "./last-heading";
import { SETTINGS_MOVED, type Warning } from "./warnings";

/** Warns if a step, which has left `after`, has given another heading to such changed settings: any, or those below one member's text. */
export function movedSettings(before: Layout, after: Lines, member?: Member): Warning[] {
  const { lines, places } = before;
  const hasChanged = (place: Place) =>
    (!member || place.uses.has(member.key)) &&
    [...place.uses.values(), ...(place.vacancy?.formers.values() ?? [])].some(
      ({ took }) => took !== undefined && took !== checksumBelow(before, place),
    );
  const hasMoved = (at: number) => {
    const headings = after.find([lines.at(at)], after.all).map((copy) => sectionAt(after, copy));
    return headings.length > 0 && !headings.includes(sectionAt(lines, at));
  };
  const firstBelow = (place: Place) =>
    settingsBelow(before, place)
      .filter(({ length }) => length > 0)
      .slice(0, NEIGHBOURS.length);
  const settings = lines === after ? [] : places.filter(hasChanged).flatMap(firstBelow);
  return settings.some(({ at }) => hasMoved(at)) ? [SETTINGS_MOVED] : [];
}

function sectionAt(lines: Lines, at: number): string | undefined {
  const heading = headingAbove(lines, at)?.text;
  return isGlobal(heading) ? undefined : heading;
}
