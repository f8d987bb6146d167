// Written text never moves. So a new line can come to stand under a heading that a first apply would write after it.
// That heading's own step shows that its resource stays in the program, and so it is the one to warn. If it has no step,
// the program's end does.
import type { Layout } from "../layout/layout";
import { isMade, isUsedBy, type Member, type Place } from "../layout/place";
import { mayContinue } from "./former-spots";
import { plainLinesBelow } from "./headings";
import { headingIn } from "./kept-headings";
import { Section } from "./section";
import { type Active, isActive, type Step } from "./step";
import { underLaterHeading, underSparedHeading, type Warning } from "./warnings";

/** Marks the text that an edit has added. */
export function withFreshText(before: Layout, after: Layout, { key }: Member): Layout {
  const isText = (place: Place) => place.length > 0 && isMade(place);
  const isNew = (place: Place) =>
    place.uses.has(key) && isText(place) && !before.places.some((one) => one.ids[0] === place.ids[0] && isText(one));
  return after.with(after.places.map((place) => (isNew(place) ? { ...place, isFresh: true } : place)));
}

/** Warns of each earlier edit whose fresh text stands under a member's older heading, with no anchor there. */
export function laterHeadings(layout: Layout, member: Active, step: Step): Warning[] {
  if (!hasFreshText(layout) || olderHeadings(layout, [member]).length === 0) return [];
  const formers = step.repairing.has(member.key) ? [] : step.unmet.filter(({ edit }) => mayContinue(member.edit, edit));
  const earlier = step.members.filter((one) => precedes(one, member));
  return freshTextsUnder(layout, [member, ...formers], earlier).map((text) => underLaterHeading(text, member));
}

/** Likewise for a member that has no step. `earlier` are those that are declared before it: all, if it has left the program. */
export function skippedHeadings(
  layout: Layout,
  member: Member,
  earlier: readonly Member[],
  hasLeft: boolean,
): Warning[] {
  const warningOf = hasLeft ? underSparedHeading : underLaterHeading;
  return hasFreshText(layout) ? freshTextsUnder(layout, [member], earlier).map((text) => warningOf(text, member)) : [];
}

/** Likewise for fresh text that a delete has left in a section. By then, all that stay have been met. */
export function laterHeadingOf(section: Section, text: Active, { members }: Step): Warning | undefined {
  const users = members.filter(({ key }) => section.holder?.uses.has(key));
  const isLater = users.every((one) => precedes(text, one)) && !section.hasAnchorOf(text.edit);
  return isLater && users[0] ? underLaterHeading(text, users[0]) : undefined;
}

function hasFreshText({ places }: Layout): boolean {
  return places.some(({ isFresh }) => isFresh);
}

function olderHeadings({ lines, places }: Layout, owners: readonly Member[]): Place[] {
  const keys = new Set(owners.map(({ key }) => key));
  return places.filter(
    (one) => isUsedBy(one, keys) && isMade(one) && !one.isFresh && headingIn(lines, one) !== undefined,
  );
}

function freshTextsUnder(layout: Layout, owners: readonly Member[], earlier: readonly Member[]): Active[] {
  const headings = olderHeadings(layout, owners).filter(({ uses }) => !earlier.some(({ key }) => uses.has(key)));
  const below = new Set(headings.flatMap((place) => [...plainLinesBelow(layout, place, earlier)]));
  const fresh = layout.places.filter(({ at, isFresh }) => isFresh && below.has(at));
  const isAstray = ({ key, edit }: Active, place: Place) => {
    const section = place.uses.has(key) ? new Section(layout, place) : undefined;
    return section?.isAdded && !section.hasAnchorOf(edit);
  };
  return earlier.filter(isActive).filter((one) => fresh.some((place) => isAstray(one, place)));
}

function precedes({ turn = Infinity }: Member, other: Member): boolean {
  return turn < (other.turn ?? -Infinity);
}
