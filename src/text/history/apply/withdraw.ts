import { unlessRefused } from "../../error";
import type { Layout } from "../layout/layout";
import { isMade, type Member, type Place, type Use, withUse, withVacancy } from "../layout/place";
import { applyEdit } from "./apply-edit";
import { changedSections } from "./changed-sections";
import { upset } from "./fights";
import { evictedPlaces } from "./headings";
import { keepersUnder } from "./kept-headings";
import { type Leaver, prepareToLeave, undoing, withoutStale } from "./leave";
import { leaningOnParted } from "./parted-lines";
import { rebuild } from "./rebuild";
import { isActive, type Step } from "./step";
import { keptInVain, perhapsUnfinished, stillNeeded, unfinished } from "./warnings";

/** Takes edits out of a file for good. `others` stay, and get what the leavers had covered. The run may have `skipped` some of them. */
export function withdraw(
  start: Layout,
  leavers: readonly Leaver[],
  others: readonly Member[],
  skipped: readonly Member[],
  step: Step,
) {
  const early = keepersUnder(start, undoing(leavers), others);
  const all = [...early.map((member): Leaver => ({ member, onDrop: "keep" })), ...leavers];
  const [undone, order] = [all.map(({ member }) => member), others.filter((member) => !early.includes(member))];
  const rebuilt = rebuild(
    leaningOnParted(leaningOnBlanks(prepareToLeave(start, all), undone), undone, order),
    { undone, order },
    step,
  );
  const met = others.filter(isActive).filter(({ turn }) => turn !== undefined);
  const losers = upset(met, start.lines, rebuilt.layout.lines, step);
  const layout = losers.reduce(
    (current, member) => unlessRefused(() => applyEdit(current, member, step).layout) ?? current,
    withoutStale(rebuilt.layout),
  );
  const restless = upset(met, start.lines, layout.lines, step);
  const keepers = others.filter(isActive).filter(({ turn, keeps }) => keeps && turn === undefined);
  const spoilt = upset(keepers, start.lines, layout.lines, step);
  const passedOver = skipped.filter(isActive).filter(({ keeps }) => !keeps);
  // A line must not count in another section until the next run.
  const isOwn = (place: Place) =>
    isMade(place) && [...place.uses.keys()].every((key) => restless.some((one) => one.key === key));
  const evicted = new Set(restless.flatMap((member) => evictedPlaces(start, layout, member)).filter(isOwn));
  return {
    layout: withoutFormers(layout, undone).putBack((place) => evicted.has(place), step),
    warnings: [
      ...[...early, ...rebuilt.dependants].map(stillNeeded),
      ...restless.map(unfinished),
      ...upset(passedOver, start.lines, layout.lines, step).map(perhapsUnfinished),
      ...spoilt.map(keptInVain),
      ...changedSections(start, layout, [...met, ...keepers, ...passedOver], step),
    ],
  };
}

/** A blank line that was made above the file's last text may be there only for its sake, whoever first caused it. */
function leaningOnBlanks(layout: Layout, leavers: readonly Member[]): Layout {
  const { lines, places } = layout;
  const last = places.findLast(({ length }) => length > 0);
  const leaning = places.map((place) => {
    const isMadeBlank = isMade(place) && place.length === 1 && lines.at(place.at) === "";
    const isLast = last?.at === place.at + 1 && last.at + last.length === lines.length;
    const cause = isMadeBlank && isLast ? leavers.find(({ key }) => last.uses.has(key)) : undefined;
    return cause && !place.uses.has(cause.key) ? withUse(place, cause.key, { role: "leans" }) : place;
  });
  return layout.with(leaning);
}

/** Only a replacement can follow a delete, and that starts afresh. */
function withoutFormers(layout: Layout, leavers: readonly Member[]): Layout {
  const stays = ([former]: [Member, Use]) => !leavers.some(({ key }) => key === former.key);
  const without = (place: Place) =>
    place.vacancy ? withVacancy(place, { formers: new Map([...place.vacancy.formers].filter(stays)) }) : place;
  return layout.with(layout.places.map(without));
}
