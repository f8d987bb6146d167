import type { Lines } from "../../content/lines";
import { unlessRefused } from "../../error";
import type { Layout } from "../layout/layout";
import {
  areEqual,
  indexesOf,
  isBlank,
  isLive,
  isMade,
  isScoped,
  type Member,
  opensSection,
  type Place,
  type Span,
  type Use,
  withUse,
  spanAt,
} from "../layout/place";
import { Outline, startsWithSetting } from "../record/outline";

/** OpenSSH takes more spellings for a heading than records do, whose idea of one must not change. */
const SSH_HEADING = /^\s*(?:match|host)[\s=]/i;

/** The lines between some text and the end of its section. */
export function bodyBelow(lines: Lines, span: Span): Span {
  const at = span.at + span.length;
  const { start, end } = Outline.of(lines).sectionRange(at);
  const heading = start > 0 ? lines.at(start - 1) : "";
  if (heading.startsWith("*") && lines.slice(start, at - start).includes("COMMIT")) return { at, length: 0 };
  const next = SSH_HEADING.test(heading)
    ? lines.slice(at, end - 1 - at).findIndex((line) => SSH_HEADING.test(line))
    : -1;
  return { at, length: next < 0 ? end - 1 - at : next };
}

/** Whether a member has added a setting to the body of a section. */
export function hasSettingIn({ lines, places }: Layout, body: Span, { key }: Member): boolean {
  const isAdded = (place: Place) => isMade(place) && place.uses.get(key)?.role === "wrote";
  const isInside = ({ at }: Place) => body.at <= at && at < body.at + body.length;
  return places.some((one) => isAdded(one) && isInside(one) && startsWithSetting(lines.slice(one.at, one.length)));
}

/** The indexes of the settings that edits which know no sections have added between a place and the next heading. */
export function plainLinesBelow({ lines, places }: Layout, place: Place, members: readonly Member[]): Set<number> {
  const body = bodyBelow(lines, place);
  const plain = new Set(members.filter(({ edit }) => !isScoped(edit)).map(({ key }) => key));
  const isPlain = (one: Place) =>
    one.at < body.at + body.length &&
    isMade(one) &&
    startsWithSetting(lines.slice(one.at, one.length)) &&
    [...one.uses].some(([key, { role }]) => role === "wrote" && plain.has(key));
  return indexesOf(places.slice(places.indexOf(place) + 1).filter(isPlain));
}

/**
 * The headings that the stack made, with their blank lines, that must stay for text which would change section without
 * them. Someone's setting holds its heading for good, and so does one of `keepers` that cannot make it again. A comment holds it for as long as an edit needs that.
 */
export function occupiedHeadings(layout: Layout, staying: readonly Member[], keepers: readonly Member[]): Place[] {
  const { lines, places } = layout;
  const headings = places.filter((place) => place.length > 0 && !place.drift && opensSection(place));
  const ours = indexesOf(headings.length > 0 ? places.filter(isMade) : []);
  const occupied = headings.filter((heading) => {
    const span = bodyBelow(lines, heading);
    const [start, body] = [span.at, lines.slice(span.at, span.length)];
    const theirs = body.map((line, offset) => (ours.has(start + offset) ? "" : line));
    const holds = (keeper: Member) => !isScoped(keeper.edit) && hasSettingIn(layout, span, keeper);
    if (theirs.some(isLive) || keepers.some(holds)) return true;
    const lastOwn = body.findLastIndex((line, offset) => line !== theirs[offset]);
    const isCommented = lastOwn > 0 && !isBlank(theirs.slice(0, lastOwn));
    return isCommented && staying.some((member) => placeOfHeading(lines, [heading], member));
  });
  return withBlanksAbove(lines, places, occupied);
}

/**
 * The heading that the stack has made for an edit, with its blank line, if the original has an equal one and the edit
 * still adds a line. Its record describes that line under ours, and could not make ours again.
 */
export function headingLeftBehind({ lines, places }: Layout, after: Layout, { key, edit }: Member): Place[] {
  const isKnown = ({ uses }: Place) => uses.has(key) && !uses.get(key)?.isStale;
  const isSecond = ({ at }: Place) => Outline.of(after.original).countHeadings(lines.hash(at)) > 0;
  const made = places.filter((place) => place.length > 0 && opensSection(place) && isKnown(place) && isSecond(place));
  const isAdded = (place: Place) => isMade(place) && place.length > 0 && place.uses.get(key)?.role === "wrote";
  if (made.length === 0 || !after.places.some(isAdded)) return [];
  // A range goes by the first heading, so there the text would leave ours.
  return [...withBlanksAbove(lines, places, made), ...(edit?.syntax ? [] : places.filter(isAdded))];
}

/** The places of an edit whose heading has gone, and left them under another. */
export function evictedPlaces(before: Layout, after: Layout, { key, edit }: Member): Place[] {
  const headingOf = ({ lines }: Layout, place: Place) => Outline.of(lines).sectionOf(place)[1];
  const isText = ({ length, uses }: Place) => length > 0 && uses.get(key)?.role === "wrote";
  const was = new Map(before.places.filter(isText).map((place) => [place.ids[0], headingOf(before, place)]));
  const hasGone = (heading: number) =>
    Outline.of(after.lines).countHeadings(heading) < Outline.of(before.lines).countHeadings(heading);
  const isEvicted = (place: Place, heading = was.get(place.ids[0])) =>
    heading !== undefined && heading !== headingOf(after, place) && hasGone(heading);
  const hasSection = !edit?.rewrites && isScoped(edit);
  return hasSection ? after.places.filter((place) => isText(place) && isEvicted(place)) : [];
}

/** Takes out a made heading that only one edit uses, and that it has left with nothing below. */
export function withoutEmptySection(layout: Layout, member: Member, step: object): Layout {
  const { lines, places } = layout;
  const isOwn = ({ uses }: Place) => uses.size === 1 && uses.has(member.key);
  const headings = places.filter(
    (place) => place.length === 1 && opensSection(place) && isOwn(place) && Outline.of(lines).isEmptySection(place.at),
  );
  const ids = new Set(
    withBlanksAbove(lines, places, headings)
      .filter(isOwn)
      .map((place) => place.ids[0]),
  );
  if (ids.size === 0) return layout;
  const isChosen = (place: Place) => ids.has(place.ids[0]);
  return layout
    .with(places.map((place) => (isChosen(place) ? withUse(place, member.key, undefined) : place)))
    .putBack(isChosen, step);
}

function withBlanksAbove(lines: Lines, places: readonly Place[], headings: readonly Place[]): Place[] {
  const isBlankAbove = (place: Place) =>
    isMade(place) && place.length === 1 && lines.at(place.at) === "" && headings.some(({ at }) => at === place.at + 1);
  return headings.length > 0 ? [...headings, ...places.filter(isBlankAbove)] : [];
}

/** Whether an edit's heading will go with a block, and no record has a place for another. Two would be mistaken for each other. */
export function needsOwnHeading({ lines, places }: Layout, member: Member, heading: readonly string[]): boolean {
  const isSameHeading = ({ opens, isStale, alone = [] }: Use) => opens && !isStale && areEqual(alone, heading);
  return (
    placeOfHeading(lines, places.filter(isBlock), member) !== undefined &&
    !places.some(({ uses }) => [...uses.values()].some(isSameHeading))
  );
}

/** Ties edits to their heading if that is being taken back, so that their text never outlasts it. No record need know of it. */
export function leaningOnHeadings(layout: Layout, chosen: Iterable<Place>, staying: readonly Member[]): Layout {
  const going = [...chosen].filter((place) => isBlock(place) || opensSection(place));
  if (going.length === 0) return layout;
  const leans = staying
    .map((member) => ({ key: member.key, on: placeOfHeading(layout.lines, going, member) }))
    .filter(({ key, on }) => on && !on.uses.has(key));
  if (leans.length === 0) return layout;
  // With a text of its own, though an empty one, the edit does not hold the heading in the file.
  const withLeans = (place: Place) =>
    leans
      .filter(({ on }) => on === place)
      .reduce((leant, { key }) => withUse(leant, key, { role: "leans", alone: [], isStale: true }), place);
  return layout.with(layout.places.map(withLeans));
}

/**
 * An edit that this run has not met has no known place in the program. If its heading is in a block, it goes after
 * the block. Before it, it would make a second heading for itself.
 */
export function afterTheirBlocks({ lines, places }: Layout, order: readonly Member[]): readonly Member[] {
  const blocks = places.filter(isBlock);
  if (blocks.length === 0) return order;
  const rankOf = (member: Member, index: number) => {
    const block = member.turn === undefined ? placeOfHeading(lines, blocks, member) : undefined;
    const isWriter = ({ key, edit }: Member) => edit?.marker !== undefined && block?.uses.get(key)?.role === "wrote";
    return block ? Math.max(index, order.findIndex(isWriter) + 0.5) : index;
  };
  const ranked = order.map((member, index) => ({ member, rank: rankOf(member, index) }));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ member }) => member);
}

export function placeOfHeading(lines: Lines, places: readonly Place[], { edit }: Member): Place | undefined {
  const heading = places.length > 0 && !edit?.removes ? unlessRefused(() => edit?.heading?.(lines)) : undefined;
  return heading === undefined ? undefined : spanAt(places, heading);
}

function isBlock(place: Place): boolean {
  return isMade(place) && place.length > 1;
}
