// That a new block is a former one under another name is a guess. Where it keeps the block from its anchor, the user is told.
import type { Layout } from "../layout/layout";
import { isBlank, isLive, type Member, type Place, textDue } from "../layout/place";
import { isCopy } from "./former-spots";
import { type Active, planAgain, type Step } from "./step";
import { mistakenHeir, takenForRename, type Warning } from "./warnings";

/** Notes on a block, which `after` has at the spot of `lender`, whether other settings lie between that and its anchor. */
export function withLender(before: Layout, after: Layout, { key, edit }: Active, lender: Member, step: Step): Layout {
  const own = after.places.find((place) => place.uses.has(key) && place.length > 1);
  const anchored = planAgain(edit, before.lines, step)?.changes.find(({ insert }) => !isBlank(insert))?.at;
  if (!own || anchored === undefined) return after;
  const [start, end] = [Math.min(own.at, anchored), Math.max(own.at, anchored)];
  const isDue = (place: Place) =>
    place.vacancy && start <= place.at && place.at <= end && !place.vacancy.formers.has(lender);
  const due = before.places.filter(isDue).flatMap((place) => textDue(before.lines, place));
  if (![...before.lines.slice(start, end - start), ...due].some(isLive)) return after;
  return after.with(after.places.map((place) => (place === own ? { ...own, lender } : place)));
}

/** What a block's step says of such guesses: of its own, and of those that it proves wrong, by staying or by being the true heir. */
export function borrowedSpots(before: Layout, after: Layout, { key, edit }: Active, step: Step): Warning[] {
  if (edit.marker === undefined) return [];
  const { lender } = after.places.find((place) => place.step === step && place.uses.has(key) && place.lender) ?? {};
  const isNew = !before.places.some(({ uses }) => uses.has(key));
  const isWrong = ({ lender: one, uses }: Place, other: Member) =>
    one !== undefined &&
    uses.has(other.key) &&
    other.key !== key &&
    (one.key === key || (isNew && isCopy(edit, one.edit) && !(other.edit && isCopy(other.edit, one.edit))));
  const lent = before.places.filter((place) => place.lender);
  const mistaken = lent.length > 0 ? step.members.filter((other) => lent.some((place) => isWrong(place, other))) : [];
  return [...(lender && !isCopy(edit, lender.edit) ? [takenForRename(lender)] : []), ...mistaken.map(mistakenHeir)];
}
