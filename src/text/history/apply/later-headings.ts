// Written text never moves. So a new line can come to stand under a heading that a first apply would write after it.
// Only that heading's own step shows that its resource stays in the program, and so it is the one to warn.
import type { Layout } from "../layout/layout";
import { isMade, isUsedBy, type Member, type Place } from "../layout/place";
import { mayContinue } from "./former-spots";
import { plainLinesBelow } from "./headings";
import { headingIn } from "./kept-headings";
import { Section } from "./section";
import { type Active, isActive, type Step } from "./step";
import { underLaterHeading, type Warning } from "./warnings";

/** Marks the text that an edit has added. */
export function withFreshText(before: Layout, after: Layout, { key }: Member): Layout {
  const isText = (place: Place) => place.length > 0 && isMade(place);
  const isNew = (place: Place) =>
    place.uses.has(key) && isText(place) && !before.places.some((one) => one.ids[0] === place.ids[0] && isText(one));
  return after.with(after.places.map((place) => (isNew(place) ? { ...place, isFresh: true } : place)));
}

/** Warns of each earlier edit whose fresh text stands under a member's older heading, with no anchor there. */
export function laterHeadings(layout: Layout, member: Active, step: Step): Warning[] {
  const { lines, places } = layout;
  const fresh = places.filter(({ isFresh }) => isFresh);
  const hasHeading = (place: Place) => isMade(place) && !place.isFresh && headingIn(lines, place) !== undefined;
  if (fresh.length === 0 || !places.some((place) => place.uses.has(member.key) && hasHeading(place))) return [];

  const formers = step.repairing.has(member.key) ? [] : step.unmet.filter(({ edit }) => mayContinue(member.edit, edit));
  const keys = new Set([member, ...formers].map(({ key }) => key));
  const earlier = step.members.filter(isActive).filter((one) => precedes(one, member));
  const isOwn = (place: Place) =>
    isUsedBy(place, keys) && hasHeading(place) && !earlier.some(({ key }) => place.uses.has(key));
  const below = new Set(places.filter(isOwn).flatMap((place) => [...plainLinesBelow(layout, place, earlier)]));
  const isAstray = ({ key, edit }: Active, place: Place) => {
    const section = place.uses.has(key) && below.has(place.at) ? new Section(layout, place) : undefined;
    return section?.isAdded && !section.hasAnchorOf(edit);
  };
  return earlier
    .filter((one) => fresh.some((place) => isAstray(one, place)))
    .map((one) => underLaterHeading(one, member));
}

/** Likewise for fresh text that a delete has left in a section. By then, all that stay have been met. */
export function laterHeadingOf(section: Section, text: Active, { members }: Step): Warning | undefined {
  const users = members.filter(({ key }) => section.holder?.uses.has(key));
  const isLater = users.every((one) => precedes(text, one)) && !section.hasAnchorOf(text.edit);
  return isLater && users[0] ? underLaterHeading(text, users[0]) : undefined;
}

function precedes({ turn = Infinity }: Member, other: Member): boolean {
  return turn < (other.turn ?? -Infinity);
}
