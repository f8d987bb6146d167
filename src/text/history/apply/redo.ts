import type { Layout } from "../layout/layout";
import { isBlankText, isMade, opensSection, type Place } from "../layout/place";
import { applyEdit } from "./apply-edit";
import { entangled, rebuild } from "./rebuild";
import type { Active, Step } from "./step";

interface Work {
  /** The edit would add its text a second time. */
  addsAgain: boolean;
  /** All the edits that a step has left with work to do. */
  losers: readonly Active[];
}

/** Applies an edit once more. Text that it adds anew goes from where it no longer counts. */
export function redo(layout: Layout, member: Active, { addsAgain, losers }: Work, step: Step): Layout {
  const { lines, places } = layout;
  const isSubject = step.subjects.has(member.key);
  const isAdded = (place: Place) => isMade(place) && place.uses.get(member.key)?.role === "wrote";
  const hasBlank = places.some((place) => isAdded(place) && isBlankText(lines, place));
  if (addsAgain ? !isSubject : isSubject || !hasBlank) return applyEdit(layout, member, step).layout;
  // Those that share its text have lost theirs too, and start afresh with it.
  const { involved } = entangled(layout, [member], new Set());
  const movers = losers.filter(
    (one) => one === member || (isSubject && involved.has(one.key) && step.subjects.has(one.key)),
  );
  if (movers.length === involved.size) return rebuild(layout, { undone: movers, order: movers }, step).layout;
  // A heading that others need stays.
  const isLeft = (place: Place) =>
    addsAgain && isAdded(place) && place.uses.size === 1 && !opensSection(place) && !isBlankText(lines, place);
  return applyEdit(layout.putBack(isLeft, step), member, step).layout;
}
