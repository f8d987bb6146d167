// A new edit may be a former one under another name, or in another resource. It then takes that one's spot.
import type { Change } from "../../content/lines";
import type { Memory } from "../../edits/edit";
import type { Edit } from "../../edits/kinds";
import type { Layout } from "../layout/layout";
import { areEqual, isBlank, type Member, type Place } from "../layout/place";
import { isFlatHeading, startsWithSetting } from "../record/outline";
import { plainLinesBelow } from "./headings";
import { isOccupied } from "./kept-headings";
import { endInOneSection, lastHeadingIn, lastHeadingOf } from "./last-heading";
import type { Active, Step } from "./step";

/** The spot that an equal text has just left, as when an edit moves to another resource. */
export function abandonedSpot({ places }: Layout, { edit }: Active, changes: readonly Change[]): Place | undefined {
  const isFor = ({ was }: Place) => was?.placement === edit.placement && addsAlike(edit, changes, was.lines);
  return places.find((place) => place.uses.size === 0 && place.length === 0 && isFor(place));
}

/** A default marker holds the resource's name. So a renamed block is a new one, which goes beside the one that is to leave. */
export function formerBlock(
  layout: Layout,
  { edit }: Active,
  changes: readonly Change[],
  step: Step,
): Place | undefined {
  if (edit.marker === undefined) return undefined;
  const formers = step.leaving.filter((one) => one.edit?.placement === edit.placement && !isSpokenFor(one, edit, step));
  const isLike = (text: readonly string[]) =>
    addsAlike(edit, changes, text) || changes.some(({ remove, insert }) => remove === 0 && areKin(insert, text));
  const formerAt = ({ uses }: Place) => formers.find(({ key }) => uses.has(key));
  const candidates = layout.places.filter((place) => {
    const former = formerAt(place);
    if (!former) return false;
    // A heading that stays has left only a part of the block to take back.
    const was = isBlank(place.was?.lines ?? []) ? [] : (former.edit?.literal ?? []);
    const text = place.length > 0 ? layout.lines.slice(place.at, place.length) : was;
    if (!isOccupied(layout, place)) return isLike(text) && (addsAlike(edit, changes, text) || !hasHeir(layout, place));
    // That one may stay after all, and the settings below it must keep their section.
    const heading = lastHeadingIn(text, layout.lines);
    if (heading === lastHeadingOf(edit, layout.lines))
      return heading === undefined ? isLike(text) : endInOneSection(text, edit.literal ?? [], layout.lines);
    return isLike(text) && place.length > 0 && heading !== undefined && !startsWithSetting(text);
  });
  // Sibling blocks are often alike. The likest is ours, by its headings above all, and of equals the first.
  const own = new Set(edit.literal);
  const weightOf = (line: string) => (isFlatHeading(line) ? own.size * 2 : 1);
  const likeness = (place: Place) =>
    (formerAt(place)?.edit?.literal ?? []).reduce((sum, line) => sum + (own.has(line) ? 1 : -1) * weightOf(line), 0);
  return candidates.toSorted((a, b) => likeness(b) - likeness(a))[0];
}

/**
 * Below the former block, unless the settings there would then count in another section. Above it, a line of the stack
 * that follows stays with the former if that stays, and else passes to the new one.
 */
export function spotBeside(layout: Layout, former: Place, { edit }: Active, { members }: Step): Memory["place"] {
  const { at, length, was } = former;
  if (length === 0) return { at, remove: 0, endings: was?.endings, clings: false };
  const isOtherSection =
    lastHeadingIn(layout.lines.slice(at, length), layout.lines) !== lastHeadingOf(edit, layout.lines);
  const isAbove = isOccupied(layout, former)
    ? isOtherSection
    : lastHeadingOf(edit, layout.lines) !== undefined && plainLinesBelow(layout, former, members).size > 0;
  return isAbove ? { at, remove: 0 } : { at: at + length, remove: 0, clings: true };
}

/** Whether this run has put a block with the same lines directly above one. */
function hasHeir({ lines, places }: Layout, former: Place): boolean {
  const bodyOf = ({ at, length }: Place) => lines.slice(at + 1, length - 2);
  const above = places.find(({ at, length, step }) => step && length > 2 && at + length === former.at);
  return above !== undefined && former.length > 2 && areEqual(bodyOf(above), bodyOf(former));
}

/** Whether two blocks share at least half of the shorter one's lines. */
function areKin(...blocks: [readonly string[], readonly string[]]): boolean {
  const [body = [], old = []] = blocks.map((lines) => lines.slice(1, -1).filter((line) => !isBlank([line])));
  const shared = body.filter((line) => old.includes(line)).length;
  return shared > 0 && 2 * shared >= Math.min(body.length, old.length);
}

/** The new blocks of a step go first to the former ones that they repeat. */
export function isSpokenFor(former: Member, edit: Edit, { declared }: Step): boolean {
  return !isCopy(edit, former.edit) && declared.some((other) => isCopy(other.edit, former.edit));
}

/** Whether two blocks differ at most in their markers. */
export function isCopy({ marker, placement, literal = [] }: Edit, other: Edit | undefined): boolean {
  const isBeside = marker !== undefined && placement === other?.placement;
  return isBeside && areEqual(literal.slice(1, -1), other.literal?.slice(1, -1) ?? []);
}

/** Whether an edit is another under a new name. */
export function repeats(edit: Edit, other: Edit | undefined): boolean {
  return edit.key === other?.key || isCopy(edit, other);
}

/** Likewise, though its text may have changed. */
export function mayContinue(edit: Edit, other: Edit | undefined): boolean {
  if (other?.placement !== edit.placement) return false;
  if (repeats(edit, other)) return true;
  return edit.marker === undefined
    ? (other.addition ?? []).some((line) => edit.targets(line))
    : areKin(edit.literal ?? [], other.literal ?? []);
}

export function addsAlike({ marker }: Active["edit"], changes: readonly Change[], text: readonly string[]): boolean {
  const bodyOf = (lines: readonly string[]) => (marker !== undefined && lines.length > 2 ? lines.slice(1, -1) : lines);
  // A block's blank line does not show where the block was.
  if (marker !== undefined && isBlank(text)) return false;
  return changes.some(
    ({ remove, insert }) => remove === 0 && insert.length === text.length && areEqual(bodyOf(insert), bodyOf(text)),
  );
}
