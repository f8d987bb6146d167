// A line knows no sections. But one that is anchored in the stack's own text is meant for the section that its anchor has.
import type { Lines } from "../../content/lines";
import type { Layout } from "../layout/layout";
import { isMade, isScoped, type Member, type Place } from "../layout/place";
import { Outline, startsWithSetting } from "../record/outline";
import { endInOneSection, headingAbove, lastHeadingAt } from "./last-heading";
import { partedFromAnchor, type Warning } from "./warnings";

/** Warns for each of `members` whose text a step has left where it was, but under another heading, and without its anchor. */
export function partedAnchors(before: Layout, after: Layout, members: readonly Member[]): Warning[] {
  const anchored = before.lines === after.lines ? [] : members.filter(({ edit }) => edit?.anchor && !isScoped(edit));
  const isHeading = (place: Place) => lastHeadingAt(textOf(before.lines, place), before.lines) >= 0;
  const first = anchored.length > 0 ? before.places.find((place) => isMade(place) && isHeading(place)) : undefined;
  if (!first) return [];
  const below = before.places.filter((place) => isMade(place) && place.at > first.at);
  const isParted = (member: Member, place: Place) => {
    if (place.uses.get(member.key)?.role !== "wrote" || !startsWithSetting(textOf(before.lines, place))) return false;
    const now = after.places.find(({ ids, length }) => length > 0 && ids[0] === place.ids[0]);
    return (
      now !== undefined &&
      !isOneSection(sectionAbove(before.lines, place), sectionAbove(after.lines, now), after.lines) &&
      anchorsOf(before.lines, place, member).some((at) => at < place.at && isAdded(before, at)) &&
      anchorsOf(after.lines, now, member).length === 0
    );
  };
  return anchored.filter((member) => below.some((place) => isParted(member, place))).map(partedFromAnchor);
}

/** The lines from the heading above a place down to it. There are none under no heading. */
function sectionAbove(lines: Lines, { at }: Place): string[] {
  const start = headingAbove(lines, at)?.at ?? at;
  return lines.slice(start, at - start);
}

function isOneSection(a: readonly string[], b: readonly string[], file: Lines): boolean {
  return a[0] === b[0] && endInOneSection(a, b, file);
}

/** The matches of an edit's anchor in a place's section. Text that goes above its anchor may end a section for the next. */
function anchorsOf(lines: Lines, { at, length }: Place, { edit }: Member): number[] {
  const start = headingAbove(lines, at)?.at ?? 0;
  const end = edit?.anchor?.isAbove ? Math.min(Outline.of(lines).sectionRange(at + length).end, lines.length) : at;
  return edit?.anchor?.pattern.search(lines, { start, end }) ?? [];
}

function isAdded({ places }: Layout, index: number): boolean {
  return places.some((place) => isMade(place) && place.at <= index && index < place.at + place.length);
}

function textOf(lines: Lines, { at, length }: Place): string[] {
  return lines.slice(at, length);
}
