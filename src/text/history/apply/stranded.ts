// An edit adds its text again if a heading has come above it, or finds that an edit which shared the text has.
import { type Change, encloses } from "../../content/lines";
import type { Layout } from "../layout/layout";
import { areEqualTrimmed, isBlank, isMade, isScoped, type Member, type Place, withUse } from "../layout/place";
import { withoutEmptySection } from "./headings";
import { headingAbove } from "./last-heading";
import { Section } from "./section";
import { withoutShares } from "./shares";
import { type Active, planAgain, type Step } from "./step";

/** The places of an edit that no longer count for it, by the changes that it has planned for `layout`. */
export function strandedPlaces(layout: Layout, member: Active, changes: readonly Change[]): Place[] {
  const { key, edit } = member;
  const { lines, places } = layout;
  if (edit.rewrites) return [];
  const added = changes.filter(({ remove, insert, opens }) => remove === 0 && !opens && !isBlank(insert));
  const isAgain = (place: Place) =>
    (added.length > 0 ? added : sharedCopies(layout, member, changes, place)).some(({ insert }) =>
      areEqualTrimmed(insert, lines.slice(place.at, place.length)),
    );
  // A list holds the items of others too, so its text tells nothing.
  const isListElsewhere = (place: Place) =>
    edit.syntax !== undefined &&
    !edit.removes &&
    edit.list?.syntax.parse(lines.at(place.at)) !== undefined &&
    changes.length > 0 &&
    changes.every(({ at }) => headingAbove(lines, at)?.at !== headingAbove(lines, place.at)?.at);
  return places.filter(
    (place) =>
      place.length > 0 &&
      place.uses.get(key)?.role === "wrote" &&
      ((isMade(place) && isAgain(place)) || isListElsewhere(place)) &&
      (!place.isRehoused || new Section(layout, place).isAdded),
  );
}

/** Gives up those places, now that the changes have been made, provided that the edit holds without them. Each goes with its last user. */
export function withoutStranded(layout: Layout, member: Active, stranded: readonly Place[], step: Step): Layout {
  if (stranded.length === 0) return layout;
  const ids = new Set(stranded.map((place) => place.ids[0]));
  const isChosen = (place: Place) => ids.has(place.ids[0]);
  const { lines } = layout.putBack(isChosen, step);
  const holds = planAgain(member.edit, lines, step)?.changes.every((change) => lines.isClaim(change));
  if (!holds) return layout;

  const { places, lines: lessened } = layout.places
    .filter(isChosen)
    .reduce((rest, place) => withoutShares(rest, [place], soleShareIn(place, member, step)), layout);
  const released = layout.with(
    places.map((place) => (isChosen(place) ? withUse(place, member.key, undefined) : place)),
    lessened,
  );
  return withoutEmptySection(
    released.putBack((place) => isChosen(place) && place.uses.size === 0, step),
    member,
    step,
  );
}

/** Whether an edit is content, but has left a copy that its next step will take out. */
export function hasStrandedCopy(layout: Layout, member: Active, step: Step): boolean {
  const changes = isScoped(member.edit) ? planAgain(member.edit, layout.lines, step)?.changes : undefined;
  if (!changes?.every((change) => layout.lines.isClaim(change))) return false;
  return withoutStranded(layout, member, strandedPlaces(layout, member, changes), step) !== layout;
}

/** An item edit, with only those of its items that the other users of a list can do without. */
function soleShareIn({ uses }: Place, member: Active, { members }: Step): Member[] {
  const { list } = member.edit;
  const others = members.filter(({ key }) => key !== member.key && uses.has(key));
  if (!list || others.length === 0) return [];
  const wanted = list.wanted.filter((item) =>
    others.every(({ edit }) => edit?.list && !edit.list.wanted.includes(item)),
  );
  return [{ ...member, edit: { ...member.edit, list: { ...list, wanted } } }];
}

/** The text of other edits that an edit has claimed, if a place of its own is out of its sight. */
function sharedCopies(layout: Layout, { key, edit }: Active, changes: readonly Change[], own: Place): Change[] {
  const { lines, places } = layout;
  if (changes.some((change) => change.at === own.at || !lines.isClaim(change))) return [];
  const range = edit.syntax ? undefined : edit.scope.range(lines);
  if (range && encloses(range, own.at, own.length)) return [];
  const isShared = ({ at }: Change) =>
    places.some((place) => place.at === at && isMade(place) && [...place.uses.keys()].some((other) => other !== key));
  return changes.filter((change) => !isBlank(change.insert) && isShared(change));
}
