import { type Change, encloses } from "../../content/lines";
import type { Layout } from "../layout/layout";
import { areEqualTrimmed, isBlank, isMade, type Place, withUse } from "../layout/place";
import { withoutEmptySection } from "./headings";
import { headingAbove } from "./last-heading";
import { type Active, planAgain, type Step } from "./step";

/**
 * An edit adds its text again if a heading of the original has come back above it, or finds that an edit which shared
 * the text has. Gives up the old copy, provided that the edit holds without it. That goes with its last user.
 * `changes` are the edit's, and have been made.
 */
export function withoutStranded(layout: Layout, member: Active, changes: readonly Change[], step: Step): Layout {
  const { key, edit } = member;
  const added = changes.filter(({ remove, insert, opens }) => remove === 0 && !opens && !isBlank(insert));
  const isAgain = (place: Place) =>
    (added.length > 0 ? added : sharedCopies(layout, member, changes, place)).some(({ insert }) =>
      areEqualTrimmed(insert, layout.lines.slice(place.at, place.length)),
    );
  // A list holds the items of others too, so its text tells nothing.
  const headingOf = ({ at }: { at: number }) => headingAbove(layout.lines, at)?.at;
  const isLeftBehind = (place: Place) =>
    isAgain(place) ||
    (edit.syntax !== undefined &&
      edit.list?.syntax.parse(layout.lines.at(place.at)) !== undefined &&
      place.length > 0 &&
      changes.length > 0 &&
      changes.every((change) => headingOf(change) !== headingOf(place)));
  const isStranded = (place: Place) =>
    place.uses.get(key)?.role === "wrote" &&
    place.step !== step &&
    !place.isRehoused &&
    isMade(place) &&
    (edit.list ? isLeftBehind(place) : isAgain(place));
  const ids = new Set(edit.rewrites ? [] : layout.places.filter(isStranded).map((place) => place.ids[0]));
  if (ids.size === 0) return layout;

  const isChosen = (place: Place) => ids.has(place.ids[0]);
  const released = layout.with(
    layout.places.map((place) => (isChosen(place) ? withUse(place, key, undefined) : place)),
  );
  const { lines } = released.putBack(isChosen, step);
  const holds = planAgain(edit, lines, step)?.changes.every((change) => lines.isClaim(change));
  if (!holds) return layout;
  return withoutEmptySection(
    released.putBack((place) => isChosen(place) && place.uses.size === 0, step),
    member,
    step,
  );
}

/** The text of other edits that an edit has claimed, if a place of its own is out of its sight. */
function sharedCopies(layout: Layout, { edit }: Active, changes: readonly Change[], own: Place): Change[] {
  const { lines, places } = layout;
  if (changes.some((change) => change.at === own.at || !lines.isClaim(change))) return [];
  const range = edit.syntax ? undefined : edit.scope.range(lines);
  if (range && encloses(range, own.at, own.length)) return [];
  const isShared = ({ at }: Change) => places.some((place) => place.at === at && isMade(place) && place.uses.size > 1);
  return changes.filter((change) => !isBlank(change.insert) && isShared(change));
}
