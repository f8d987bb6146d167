// Someone has deleted an edit's text, and the same run renames or moves that edit. Its successor repairs it.
import type { Layout } from "../layout/layout";
import { isBlank, isMade, type Member, NO_TEXT, type Place, type Use, withUse } from "../layout/place";
import { addsAlike, addsKin } from "./former-spots";
import { lastHeadingOf } from "./last-heading";
import { type Active, planAgain, type Step } from "./step";

/** Gives a new edit the spots of the deleted text that is like its own, and whose edit may be leaving. */
export function withDeletedSpots(layout: Layout, member: Active, step: Step): Layout {
  const { lines, places } = layout;
  const { key, edit } = member;
  const spots = places.filter(({ isVacated }) => isVacated);
  if (spots.length === 0 || edit.removes || places.some(({ uses }) => uses.has(key))) return layout;

  const changes = planAgain(edit, lines, step)?.changes.filter(({ remove, opens }) => remove === 0 && !opens) ?? [];
  const isLike = (former: Member, text: readonly string[]) =>
    addsAlike(edit, changes, text) ||
    (former.edit?.marker === undefined
      ? changes.length > 0 && text.some((line) => (edit.list ? edit.concerns(line) : edit.targets(line)))
      : addsKin(changes, text) && lastHeadingOf(former.edit, lines) === lastHeadingOf(edit, lines));
  const textsOf = (former: Member) =>
    spots.map(({ uses }) => uses.get(former.key)?.alone ?? []).filter((text) => !isBlank(text));
  const formers = [...step.unmet, ...step.leaving].filter((one) => one.edit?.placement === edit.placement);
  const former =
    formers.find((one) => textsOf(one).some((text) => addsAlike(edit, changes, text))) ??
    formers.find((one) => textsOf(one).some((text) => isLike(one, text)));
  if (!former) return layout;

  const inherited = (use: Use): Use => ({ ...use, isStale: true });
  if (edit.marker === undefined) {
    const shared = (place: Place, use = place.uses.get(former.key)) =>
      use && isMade(place) && place.length === 0 ? withUse(place, key, inherited(use)) : place;
    return layout.with(places.map((place) => shared(place)));
  }
  // The former block may stay after all. It then returns below the new one, and so keeps the lines that follow it.
  const beside = (place: Place, use = place.uses.get(former.key)): Place[] => {
    if (!use || !place.isVacated || isBlank(use.alone ?? [])) return [place];
    const { at, isCrowded } = place;
    const uses = new Map([[key, inherited(use)]]);
    return [{ at, length: 0, old: NO_TEXT, ids: [step.newId()], uses, isVacated: true, isCrowded }, place];
  };
  return layout.with(places.flatMap((place) => beside(place)));
}
