// In one resource, a new edit's text goes where it would be if the later edits had come after it.
import type { Change } from "../../content/lines";
import type { Memory } from "../../edits/edit";
import type { Layout } from "../layout/layout";
import { isBlank, isMade, isUsedBy, opensSection, type Place } from "../layout/place";
import { isCopy } from "./former-spots";
import type { Active, Step } from "./step";

/** The later edits whose text would go to the same spot, and the edits of other resources that those repeat. */
export function laterKeys({ key, edit }: Active, { declared, subjects, unmet }: Step): Set<string> {
  const rest = subjects.has(key) ? declared.slice(declared.findIndex((one) => one.key === key) + 1) : [];
  // A new section goes to the end too.
  const later = rest.filter((one) => one.edit.anchoring === edit.anchoring || (edit.appends && one.edit.syntax));
  const formers = unmet.filter((one) =>
    later.some((next) => next.edit.key === one.edit?.key || isCopy(next.edit, one.edit)),
  );
  return new Set([...later, ...formers].map((one) => one.key));
}

export function spotInOrder(
  { places }: Layout,
  member: Active,
  changes: readonly Change[],
  step: Step,
): Memory["place"] {
  const [change, second] = member.edit.pads ? changes.filter(({ insert }) => !isBlank(insert)) : changes;
  if (step.declared.length < 2 || !change || second || change.remove > 0) return undefined;
  if (places.some(({ uses }) => uses.has(member.key))) return undefined;
  const keys = laterKeys(member, step);
  const isTheirs = (place: Place) =>
    isMade(place) &&
    place.length > 0 &&
    !place.drift &&
    (member.edit.appends || !opensSection(place)) &&
    isUsedBy(place, keys) &&
    [...place.uses.keys()].every((key) => keys.has(key));
  let { at } = change;
  // Each new line goes next to the anchor, so theirs are the nearer.
  if (change.clings) for (const place of places) at += place.at === at && isTheirs(place) ? place.length : 0;
  else
    for (const place of places.toReversed()) at -= place.at + place.length === at && isTheirs(place) ? place.length : 0;
  return at === change.at ? undefined : { at, remove: 0, clings: change.clings };
}
