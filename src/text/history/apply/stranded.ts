import type { Change } from "../../content/lines";
import type { Layout } from "../layout/layout";
import { areEqual, isBlank, isMade, type Place, withUse } from "../layout/place";
import { type Active, planAgain, type Step } from "./step";

/**
 * An edit adds its text again if a heading of the original has come back above it. Takes out the old copy, provided
 * that the edit holds without it. `changes` are the edit's, and have been made.
 */
export function withoutStranded(layout: Layout, { key, edit }: Active, changes: readonly Change[], step: Step): Layout {
  const added = changes.filter(({ remove, insert, opens }) => remove === 0 && !opens && !isBlank(insert));
  if (edit.rewrites || added.length === 0) return layout;
  const trimmed = (text: readonly string[]) => text.map((line) => line.trim());
  const isStranded = (place: Place) =>
    place.uses.get(key)?.role === "wrote" &&
    place.uses.size === 1 &&
    place.step !== step &&
    !place.isRehoused &&
    isMade(place) &&
    added.some(({ insert }) => areEqual(trimmed(insert), trimmed(layout.lines.slice(place.at, place.length))));
  const ids = new Set(layout.places.filter(isStranded).map((place) => place.ids[0]));
  if (ids.size === 0) return layout;

  const isChosen = (place: Place) => ids.has(place.ids[0]);
  const released = layout.places.map((place) => (isChosen(place) ? withUse(place, key, undefined) : place));
  const without = layout.with(released).putBack(isChosen, step);
  const holds = planAgain(edit, without.lines, step)?.changes.every((change) => without.lines.isClaim(change));
  return holds ? without : layout;
}
