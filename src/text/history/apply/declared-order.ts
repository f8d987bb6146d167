// In one resource, a new edit's text goes where it would be if the later edits had come after it.
import { type Change, encloses, type Range } from "../../content/lines";
import type { Memory } from "../../edits/edit";
import type { Edit } from "../../edits/kinds";
import type { Layout } from "../layout/layout";
import { isBlank, isMade, isUsedBy, opensSection, type Place, spanAt } from "../layout/place";
import { isFlatHeading, Outline } from "../record/outline";
import { mayContinue } from "./former-spots";
import type { Active, Step } from "./step";

/** What decides where an edit's text goes. */
type Aim = Pick<Edit, "kind" | "anchoring" | "appends">;

/** Text whose anchor matches nothing is appended. */
export function aimOf({ kind, anchoring, appends, scope, syntax }: Edit, changes: readonly Change[]): Aim {
  return { kind, anchoring, appends: appends || (!scope.source && !syntax && changes.some((one) => one.isAstray)) };
}

/** Whether another edit's text would go where an edit's does. A new section goes to the end, as appended text does. */
export function goesToSpotOf(edit: Aim, other: Edit | undefined): boolean {
  if (!other) return false;
  const isAppended = other.appends && (other.kind === edit.kind || other.literal?.some(isFlatHeading) === true);
  return other.anchoring === edit.anchoring || (edit.appends && (isAppended || other.syntax !== undefined));
}

/** The later edits whose text would go to the same spot, and the edits of other resources that those may continue. */
export function laterKeys({ key }: Active, aim: Aim, { declared, subjects, unmet }: Step): Set<string> {
  const rest = subjects.has(key) ? declared.slice(declared.findIndex((one) => one.key === key) + 1) : [];
  const later = rest.filter((one) => goesToSpotOf(aim, one.edit));
  const formers = unmet.filter((one) => later.some((next) => mayContinue(next.edit, one.edit)));
  return new Set([...later, ...formers].map((one) => one.key));
}

export function spotInOrder(layout: Layout, member: Active, changes: readonly Change[], step: Step): Memory["place"] {
  const { places } = layout;
  const [change, second] = member.edit.pads ? changes.filter(({ insert }) => !isBlank(insert)) : changes;
  if (step.declared.length < 2 || !change || second || change.remove > 0) return undefined;
  if (places.some(({ uses }) => uses.has(member.key))) return undefined;
  const aim = aimOf(member.edit, changes);
  const keys = laterKeys(member, aim, step);
  if (keys.size === 0) return undefined;
  const isTheirs = (place: Place) =>
    isMade(place) &&
    place.length > 0 &&
    !place.drift &&
    (aim.appends || !opensSection(place)) &&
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
