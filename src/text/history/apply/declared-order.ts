// In one resource, a new edit's text goes where it would be if the later edits had come after it.
import { type Change, encloses, type Lines, type Range } from "../../content/lines";
import type { Memory } from "../../edits/edit";
import type { Edit } from "../../edits/kinds";
import type { Layout } from "../layout/layout";
import {
  indexesOf,
  isBlank,
  isLive,
  isMade,
  isScoped,
  isUsedBy,
  opensSection,
  type Place,
  spanAt,
} from "../layout/place";
import { isFlatHeading, isHeading, startsWithSetting } from "../record/outline";
import { mayContinue } from "./former-spots";
import { bodyBelow } from "./headings";
import { headingAbove, lastHeadingOf } from "./last-heading";
import type { Active, Step } from "./step";

/** Gives the test of whether another edit's text would go where the changes of an edit do. */
export function rivalTest(
  { lines }: Layout,
  edit: Edit,
  changes: readonly Change[],
): (other: Edit | undefined) => boolean {
  // Text whose anchor matches nothing is appended, and so is a new section.
  const isAstray = !isScoped(edit) && changes.some((change) => change.isAstray);
  const misses = (other: Edit) =>
    !isScoped(other) &&
    other.anchor?.pattern.search(lines, lines.all).length === 0 &&
    !(other.anchor.isAbove && edit.literal?.some((line) => other.anchor?.pattern.testLine(line)));
  const isAppended = (other: Edit) =>
    other.appends
      ? isAstray || other.kind === edit.kind || other.literal?.some(isFlatHeading) === true
      : other.syntax !== undefined || misses(other);
  return (other) =>
    other !== undefined && (other.anchoring === edit.anchoring || ((edit.appends || isAstray) && isAppended(other)));
}

/** The later edits whose text would go to the same spot, and the edits of other resources that those may continue. */
export function laterKeys(layout: Layout, { key, edit }: Active, changes: readonly Change[], step: Step): Set<string> {
  const { declared, subjects, unmet } = step;
  const rest = subjects.has(key) ? declared.slice(declared.findIndex((one) => one.key === key) + 1) : [];
  const placed = new Set(rest.length > 0 ? layout.places.flatMap(({ uses }) => [...uses.keys()]) : []);
  const isRival = rivalTest(layout, edit, changes);
  return new Set(
    rest.flatMap((next) => {
      const owners = [next, ...unmet.filter((one) => mayContinue(next.edit, one.edit))];
      return owners.some((one) => placed.has(one.key)) && isRival(next.edit) ? owners.map((one) => one.key) : [];
    }),
  );
}

export function spotInOrder(layout: Layout, member: Active, changes: readonly Change[], step: Step): Memory["place"] {
  const { key, edit } = member;
  const { places } = layout;
  const [change, second] = edit.pads ? changes.filter(({ insert }) => !isBlank(insert)) : changes;
  if (step.declared.length < 2 || !change || second || change.remove > 0) return undefined;
  if (places.some(({ uses }) => uses.has(key))) return undefined;
  const keys = laterKeys(layout, member, changes, step);
  if (keys.size === 0) return undefined;
  const isTheirs = (place: Place) =>
    isMade(place) &&
    (place.length > 0 || isReturning(place, step)) &&
    !place.drift &&
    (edit.appends || change.isAstray === true || !opensSection(place)) &&
    isUsedBy(place, keys) &&
    [...place.uses.keys()].every((one) => keys.has(one));

  // Other text may have come between theirs and the anchor, but neither a heading of the original is crossed, nor an earlier edit's text.
  const order = step.declared.map((one) => one.key);
  const earlier = new Set(order.slice(0, order.indexOf(key)));
  const made = indexesOf(places.filter(isMade));
  const isInReach = (place: Place) => {
    const range = { start: Math.min(place.at, change.at), end: Math.max(place.at, change.at) };
    const isBar = (one: Place) => encloses(range, one.at, 1) && isMade(one) && isUsedBy(one, earlier);
    const edits = step.members.flatMap((one) => (place.uses.has(one.key) && !one.edit?.syntax ? (one.edit ?? []) : []));
    const passed = originalIn(layout.lines, made, range);
    // An anchor that matches nothing now may have put its text anywhere.
    const wasHere = edits.some((one) => one.appends || one.anchoring === edit.anchoring) || !passed.some(isLive);
    return edits.length > 0 && wasHere && !passed.some(isHeading) && !places.some(isBar);
  };
  const theirs = places.filter((place) => isTheirs(place) && place.at < change.at === !change.clings);
  const furthest = change.clings ? theirs.findLast(isInReach) : theirs.find(isInReach);
  let at = furthest ? furthest.at + (change.clings ? furthest.length : 0) : change.at;
  // Each new line goes next to the anchor, so theirs are the nearer.
  if (change.clings) for (const place of places) at += place.at === at && isTheirs(place) ? place.length : 0;
  else
    for (const place of places.toReversed()) at -= place.at + place.length === at && isTheirs(place) ? place.length : 0;
  const hasHeading = lastHeadingOf(edit, layout.lines) !== undefined;
  if (at === change.at || (hasHeading && takesSettings(layout, made, { start: at, end: change.at }, keys)))
    return undefined;
  return { at, remove: 0, clings: change.clings };
}

/** Whether a place's edit changes in this step, and so has been taken back to be written there again. */
export function isReturning({ step: last, was, uses }: Place, step: Step): boolean {
  return last === step && was !== undefined && ![...uses.values()].some(({ isMisplaced }) => isMisplaced);
}

/** Whether a heading that moves up over a range would take in settings of the original, or of a later edit's section. */
function takesSettings(
  { lines, places }: Layout,
  made: ReadonlySet<number>,
  { start, end }: Range,
  later: ReadonlySet<string>,
): boolean {
  const body = { start, end: Math.min(end, start + bodyBelow(lines, { at: start, length: 0 }).length) };
  if (places.some(({ at, old }) => start < at && at <= body.end && startsWithSetting(old.lines))) return true;
  if (body.end <= start || !lines.slice(start, body.end - start).some(isLive)) return false;
  const holder = spanAt(places.filter(isMade), headingAbove(lines, start)?.at ?? -1);
  return (holder !== undefined && isUsedBy(holder, later)) || originalIn(lines, made, body).some(isLive);
}

/** The lines of a range, less the `made` ones. */
function originalIn(lines: Lines, made: ReadonlySet<number>, { start, end }: Range): string[] {
  return lines.slice(start, end - start).filter((_, offset) => !made.has(start + offset));
}
