// A new heading may come between a section and a line that an edit has written for that section.
import type { Change } from "../../content/lines";
import type { Memory } from "../../edits/edit";
import type { Layout } from "../layout/layout";
import {
  areEqualTrimmed,
  isBlank,
  isMade,
  isScoped,
  isUsedBy,
  type Member,
  type Place,
  spanAt,
  withUse,
} from "../layout/place";
import { isFlatHeading } from "../record/outline";
import { headingIn } from "./kept-headings";
import { headingAbove, lastHeadingOf } from "./last-heading";
import { type Active, isActive, isSettled, type Step } from "./step";
import { LIST_PARTED, type Warning } from "./warnings";

/** If such lines directly follow its `insertAfter` anchor, the heading goes below them, so that they need not move. */
export function spotBelowScoped(
  layout: Layout,
  { edit }: Active,
  changes: readonly Change[],
  step: Step,
): Memory["place"] {
  const { lines, places } = layout;
  const [change, second] = changes.filter(({ insert }) => !isBlank(insert));
  if (!change || second || change.remove > 0 || edit.anchor?.isAbove !== false) return undefined;
  if (lastHeadingOf(edit, lines) === undefined) return undefined;

  const isParted = (member: Active) =>
    isScoped(member.edit) && isSettled(lines, member, step) && !isSettled(lines.splice(changes), member, step);
  let at = change.at;
  // Any other line there may be meant for the heading.
  for (const { uses, ...span } of places) {
    if (span.at !== at || span.length === 0 || lines.slice(at, span.length).some(isFlatHeading)) continue;
    if (step.members.some((one) => uses.get(one.key)?.role === "wrote" && isActive(one) && isParted(one)))
      at += span.length;
  }
  return at > change.at ? { at, remove: 0, clings: true } : undefined;
}

/** For an edit that has had no step: whether its line is under a heading that the run has written, and no longer counts. */
export function isPartedInRun({ lines, places }: Layout, member: Member, step: Step): boolean {
  if (!isActive(member) || !isScoped(member.edit)) return false;
  const isParted = ({ at, length, uses }: Place) =>
    length > 0 &&
    uses.get(member.key)?.role === "wrote" &&
    spanAt(places, headingAbove(lines, at)?.at ?? -1)?.step !== undefined;
  return places.some(isParted) && !isSettled(lines, member, step);
}

/** For an unchanged item edit: whether it has left a list with other items behind, and added a line of its own. */
export function partedList(before: Layout, after: Layout, { key, edit }: Active): Warning[] {
  if (!edit.list || !edit.syntax || edit.removes || before.lines.text === after.lines.text) return [];
  const ownIn = ({ places }: Layout) =>
    places.filter(({ uses, length }) => length > 0 && uses.get(key)?.role === "wrote");
  const [was, now] = [ownIn(before).filter((place) => !isMade(place)), ownIn(after)];
  const isLeft = ({ old }: Place) => after.lines.find(old.lines, after.lines.all).length > 0;
  return now.length > 0 && now.every(isMade) && was.some(isLeft) ? [LIST_PARTED] : [];
}

/** Whether an edit has added its own line, and the one that it would set is still there, below a heading. */
export function hasPartedMatch({ lines, places }: Layout, { key, edit }: Member): boolean {
  const own = isScoped(edit) && !edit?.list ? places.filter(({ uses, length }) => length === 1 && uses.has(key)) : [];
  const isInstead = (added: Place, match: Place) =>
    areEqualTrimmed(lines.slice(added.at, 1), match.uses.get(key)?.alone ?? []) &&
    headingAbove(lines, added.at)?.at !== headingAbove(lines, match.at)?.at;
  const matches = own.filter((place) => !isMade(place) && edit?.targets(lines.at(place.at)));
  return own.filter(isMade).some((added) => matches.some((match) => isInstead(added, match)));
}

/**
 * An edit starts afresh when a heading goes that had hidden some of its matches, so the heading's edit leans on those. One
 * with several values waits for its own step: an earlier release's record has no place for all of them there.
 */
export function leaningOnParted(layout: Layout, leavers: readonly Member[], staying: readonly Member[]): Layout {
  const { lines, places } = layout;
  const writerOf = ({ uses }: Place) => leavers.find(({ key }) => uses.get(key)?.role === "wrote");
  const going = places.filter((place) => isMade(place) && writerOf(place) && headingIn(lines, place) !== undefined);
  if (going.length === 0) return layout;
  const isSingle = ({ edit }: Member) => isScoped(edit) && !edit?.list && edit?.addition?.length === 1;
  const scoped = new Set(staying.filter(isSingle).map(({ key }) => key));
  const leaning = (place: Place) => {
    const isMatch = place.length > 0 && !isMade(place) && isUsedBy(place, scoped);
    const holder = isMatch ? spanAt(going, headingAbove(lines, place.at)?.at ?? -1) : undefined;
    const cause = holder && writerOf(holder);
    return cause && !place.uses.has(cause.key) ? withUse(place, cause.key, { role: "leans" }) : place;
  };
  return layout.with(places.map(leaning));
}
