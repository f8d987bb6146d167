// Someone has deleted an edit's text, and the same run renames or moves that edit. Its successor repairs it.
import type { Lines } from "../../content/lines";
import type { Layout } from "../layout/layout";
import { isBlank, isLive, isMade, type Member, type Place, type Use, withUse, withVacancy } from "../layout/place";
import { addsAlike, isSpokenFor } from "./former-spots";
import { endInOneSection, lastHeadingIn } from "./last-heading";
import { type Active, planAgain, type Step } from "./step";

/** For a new edit: the one whose deleted text is like its own, and that has left the program, or may have. */
export function deletedFormer({ lines, places }: Layout, { key, edit }: Active, step: Step): Member | undefined {
  const texts = places
    .flatMap(({ vacancy }) => (vacancy ? [...vacancy.formers] : []))
    .flatMap(([former, { alone = [] }]) =>
      former.edit?.placement === edit.placement && !isBlank(alone) ? { former, text: alone } : [],
    );
  if (texts.length === 0 || edit.removes || places.some(({ uses }) => uses.has(key))) return undefined;

  const staying = new Set(step.members.flatMap((one) => (one.turn === undefined ? [] : one.key)));
  const free = texts.filter(({ former }) => !staying.has(former.key) && !isSpokenFor(former, edit, step));
  const changes = planAgain(edit, lines, step)?.changes.filter(({ remove, opens }) => remove === 0 && !opens) ?? [];
  const isKin = (text: readonly string[]) =>
    edit.marker === undefined
      ? changes.length > 0 && text.some((line) => (edit.list ? edit.list.syntax.parse(line) : edit.targets(line)))
      : changes.some(({ insert }) => areMostlyEqual(insert, text, lines));
  return (free.find(({ text }) => addsAlike(edit, changes, text)) ?? free.find(({ text }) => isKin(text)))?.former;
}

/** Whether two blocks share most of their settings, and end in the same section. */
function areMostlyEqual(a: readonly string[], b: readonly string[], file: Lines): boolean {
  const [first = [], second = []] = [a, b].map((block) => block.slice(1, -1).filter(isLive));
  const shared = first.filter((line) => second.includes(line)).length;
  const isOneSection = lastHeadingIn(a, file) === lastHeadingIn(b, file) && endInOneSection(a, b, file);
  return 2 * shared > Math.max(first.length, second.length) && isOneSection;
}

/** Gives the new edit that one's spots. */
export function withDeletedSpots(layout: Layout, { key, edit }: Active, former: Member, step: Step): Layout {
  const shared = (place: Place, use: Use) => [withUse(place, key, use)];
  // A former block may stay after all. It then returns below the new one, and so keeps the lines that follow it.
  const beside = (place: Place, use: Use): Place[] => {
    if (!place.vacancy || isBlank(use.alone ?? [])) return [place];
    const fresh = { ids: [step.newId()], uses: new Map([[key, use]]), drift: undefined };
    return [withVacancy({ ...place, ...fresh }, { formers: new Map() }), place];
  };
  return layout.with(
    layout.places.flatMap((place) => {
      const use = place.uses.get(former.key) ?? place.vacancy?.formers.get(former);
      if (!use || !isMade(place) || place.length > 0) return place;
      return (edit.marker === undefined ? shared : beside)(place, { ...use, isStale: true });
    }),
  );
}
