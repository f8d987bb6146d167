// Someone has deleted an edit's text, and the same run renames or moves that edit. Its successor repairs it.
import type { Edit } from "../../edits/kinds";
import type { Layout } from "../layout/layout";
import { isBlank, isMade, type Member, type Place, type Use, withUse } from "../layout/place";
import { addsAlike, addsKin } from "./former-spots";
import { lastHeadingOf } from "./last-heading";
import { type Active, planAgain, type Step } from "./step";

/** For a new edit: the one whose deleted text is like its own, and that has left the program, or may have. */
export function deletedFormer({ lines, places }: Layout, { key, edit }: Active, step: Step): Member | undefined {
  const texts = places
    .flatMap(({ isVacated, formers }) => (isVacated && formers ? [...formers] : []))
    .flatMap(([former, { alone = [] }]) =>
      former.edit?.placement === edit.placement && !isBlank(alone) ? { former, text: alone } : [],
    );
  if (texts.length === 0 || edit.removes || places.some(({ uses }) => uses.has(key))) return undefined;

  const staying = new Set(step.members.flatMap((one) => (one.turn === undefined ? [] : one.key)));
  const free = texts.filter(({ former }) => !staying.has(former.key));
  const changes = planAgain(edit, lines, step)?.changes.filter(({ remove, opens }) => remove === 0 && !opens) ?? [];
  const isKin = (former: Edit | undefined, text: readonly string[]) =>
    former?.marker === undefined
      ? changes.length > 0 && text.some((line) => (edit.list ? edit.concerns(line) : edit.targets(line)))
      : addsKin(changes, text, (shared, lengths) => 2 * shared > Math.max(...lengths)) &&
        lastHeadingOf(former, lines) === lastHeadingOf(edit, lines);
  const found =
    free.find(({ text }) => addsAlike(edit, changes, text)) ??
    free.find(({ former, text }) => isKin(former.edit, text));
  return found?.former;
}

/** Gives the new edit that one's spots. */
export function withDeletedSpots(layout: Layout, member: Active, step: Step): Layout {
  const former = deletedFormer(layout, member, step);
  if (!former) return layout;
  const { key, edit } = member;
  const shared = (place: Place, use: Use) => [withUse(place, key, use)];
  // A former block may stay after all. It then returns below the new one, and so keeps the lines that follow it.
  const beside = (place: Place, use: Use): Place[] => {
    if (!place.isVacated || isBlank(use.alone ?? [])) return [place];
    const fresh = {
      ids: [step.newId()],
      uses: new Map([[key, use]]),
      drift: undefined,
      formers: undefined,
      lenders: [former.key],
    };
    return [{ ...place, ...fresh }, place];
  };
  return layout.with(
    layout.places.flatMap((place) => {
      const use = place.uses.get(former.key) ?? place.formers?.get(former);
      if (!use || !isMade(place) || place.length > 0) return place;
      return (edit.marker === undefined ? shared : beside)(place, { ...use, isStale: true });
    }),
  );
}
