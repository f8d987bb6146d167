// In one resource, a new edit's text goes where it would be if the later edits had come after it.
import { type Change, encloses, type Range } from "../../content/lines";
import type { Memory } from "../../edits/edit";
import type { Edit } from "../../edits/kinds";
import type { Layout } from "../layout/layout";
import { isBlank, isMade, isScoped, isUsedBy, opensSection, type Place, spanAt } from "../layout/place";
import { isFlatHeading, Outline } from "../record/outline";
import { mayContinue } from "./former-spots";
import type { Active, Step } from "./step";

/** Gives the test of whether another edit's text would go where the changes of an edit do. */
export function rivalTest(
  { lines }: Layout,
  edit: Edit,
  changes: readonly Change[],
): (other: Edit | undefined) => boolean {
  // Text whose anchor matches nothing is appended, and so is a new section.
  const isAstray = !isScoped(edit) && changes.some((change) => change.isAstray);
  const misses = (other: Edit) => !isScoped(other) && other.anchor?.pattern.search(lines, lines.all).length === 0;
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
  const { places } = layout;
  const [change, second] = member.edit.pads ? changes.filter(({ insert }) => !isBlank(insert)) : changes;
  if (step.declared.length < 2 || !change || second || change.remove > 0) return undefined;
  if (places.some(({ uses }) => uses.has(member.key))) return undefined;
  const keys = laterKeys(layout, member, changes, step);
  if (keys.size === 0) return undefined;
  const isTheirs = (place: Place) =>
    isMade(place) &&
    // An edit that changes has been taken back, and will return to its spot.
    (place.length > 0 || (place.step === step && place.was !== undefined)) &&
    !place.drift &&
    (member.edit.appends || change.isAstray === true || !opensSection(place)) &&
    isUsedBy(place, keys) &&
    [...place.uses.keys()].every((key) => keys.has(key));
  const plain = new Set(step.members.flatMap(({ key, edit }) => (keys.has(key) && !edit?.syntax ? key : [])));
  const isAnchored = (place: Place) => isTheirs(place) && isUsedBy(place, plain);
  // Other text may have come between theirs and the anchor, but neither a heading of the original is crossed, nor an earlier edit's text.
  const order = step.declared.map(({ key }) => key);
  const earlier = new Set(order.slice(0, order.indexOf(member.key)));
  const isInReach = (place: Place) => {
    const [start, end] = [Math.min(place.at, change.at), Math.max(place.at, change.at)];
    const isBar = (one: Place) => start <= one.at && one.at < end && isMade(one) && isUsedBy(one, earlier);
    return !places.some(isBar) && !hasHeadingIn(layout, { start, end });
  };
  const theirs = places.filter((place) => isAnchored(place) && place.at < change.at === !change.clings);
  const furthest = change.clings ? theirs.findLast(isInReach) : theirs.find(isInReach);
  let at = furthest ? furthest.at + (change.clings ? furthest.length : 0) : change.at;
  // Each new line goes next to the anchor, so theirs are the nearer.
  if (change.clings) for (const place of places) at += place.at === at && isTheirs(place) ? place.length : 0;
  else
    for (const place of places.toReversed()) at -= place.at + place.length === at && isTheirs(place) ? place.length : 0;
  return at === change.at ? undefined : { at, remove: 0, clings: change.clings };
}

function hasHeadingIn({ lines, places }: Layout, range: Range): boolean {
  const made = places.filter(isMade);
  return Outline.of(lines).headings.some((at) => encloses(range, at, 1) && !spanAt(made, at));
}
