// Lets text that has been taken back return to the spot that it had.
import type { Change } from "../../content/lines";
import type { Memory } from "../../edits/edit";
import type { Layout } from "../layout/layout";
import { areEqual, isBlank, isChanged, isMade, isScoped, isUsedBy, opensSection, type Place } from "../layout/place";
import type { Move } from "../layout/regroup";
import { isSpare } from "../layout/spare";
import { hasLostHeading } from "../record/lost-heading";
import { isFlatHeading, startsWithSetting } from "../record/outline";
import { addedAt } from "./added-text";
import { isReturning, laterKeys, rivalTest } from "./declared-order";
import { plainLinesBelow } from "./headings";
import { lastHeadingOf } from "./last-heading";
import type { Active, Step } from "./step";

export interface PlannedMove extends Move {
  change: Change;
  /** A made place elsewhere, whose ids the new one takes over. */
  heirOf?: Place;
}

export function memoryOf(layout: Layout, { key, edit }: Active, step: Step): Memory {
  const { lines, places } = layout;
  const own = places.filter(
    (place) => place.uses.has(key) && !place.uses.get(key)?.isMisplaced && !isAstray(layout, place, edit),
  );
  const previous = own.flatMap(({ at, was, length, step: last }) =>
    last === step && length > 0 && was ? [[at, was.lines.join("\n")] as const] : [],
  );
  const adopted =
    edit.adopts && own.find((place) => place.uses.get(key)?.adopted && !isChanged(lines, place) && !place.drift);
  const isInside = own.some((place) => place.step === step && hadInside(place, edit));
  const made = own
    .filter((place) => isMade(place) && isOwnedBy(place, key) && (edit.kind === "line" || !isPadding(place, key)))
    .filter((place) => !(isInside && isSpare(place)));
  const empty = made.filter(({ length }) => length === 0);
  // The spot that its text had goes before one that it would have, and that before one that it only shared.
  const alone = empty.filter(({ uses }) => uses.get(key)?.alone);
  const had = (edit.addition?.length ?? 0) > 1 && edit.kind === "setting" ? empty.find(({ was }) => was) : undefined;
  // If another edit has just filled the spot, ours is right below.
  const spot = alone.find((one) => one.vacancy) ?? had ?? alone[0] ?? empty[0] ?? made.find((one) => one.step === step);
  // A heading that was never written may have its spot above a comment that someone has added since.
  const vacated = (spot && opensSection(spot) && !spot.was && empty.find(({ was }) => was)) || spot;
  const place = adopted
    ? { at: adopted.at, remove: adopted.length }
    : vacated && { at: vacated.at + vacated.length, remove: 0, endings: vacated.was?.endings, clings: true };
  const heading = own.find((one) => opensSection(one) && one.length === 0 && one.step === step && one.was);
  const line = empty.find((one) => !opensSection(one) && one.was);
  const left = vacated && opensSection(vacated) ? line : vacated;
  // Of a block that has left, the record knows only what the edit would write.
  const written = left?.was && left.was.lines.length > 1 ? left.uses.get(key)?.alone : left?.was?.lines;
  const isGuess = !adopted && vacated?.vacancy !== undefined && !vacated.was;
  return {
    heading: heading && { at: heading.at, line: heading.was?.lines[0], ownAt: line?.at },
    isDone: () => own.some((one) => isChanged(lines, one) && !one.uses.get(key)?.isStale),
    markers: step.markers,
    addedAt: (index) => addedAt(layout, index, (one) => isOwnedBy(one, key)),
    place,
    isGuess,
    headed: isGuess && opensSection(vacated) ? plainLinesBelow(layout, vacated, step.members) : undefined,
    spelling: written?.length === 1 && !step.subjects.has(key) ? written[0] : undefined,
    previous: new Map(previous),
    successors: step.successors,
  };
}

/** Whether an edit had added its text among the lines of a place, which another edit would match as one. Its anchor is there too. */
function hadInside({ old, was, length }: Place, { addition: [line] = [] }: Active["edit"]): boolean {
  if (line === undefined || !was || length < 2 || old.lines.includes(line)) return false;
  const added = was.lines.indexOf(line);
  return added > 0 && added < was.lines.length - 1 && was.lines.length > length;
}

/** A setting's spare place is no use in a section that is commented out. */
function isAstray(layout: Layout, place: Place, { syntax }: Active["edit"]): boolean {
  return syntax !== undefined && isSpare(place) && hasLostHeading(layout, place);
}

/** Says where among the empty places each change goes, and which of them it fills. Text that has a `former` keeps to that, whatever the declared order. */
export function movesOf(
  layout: Layout,
  member: Active,
  changes: readonly Change[],
  step: Step,
  former?: Place,
): PlannedMove[] {
  const { key, edit } = member;
  const { places } = layout;
  const moves = changes.map((change): PlannedMove => ({
    change,
    at: change.at,
    remove: change.remove,
    length: change.insert.length,
  }));
  const insertions = moves.filter(({ remove }) => remove === 0);
  if (insertions.length === 0) return moves;
  const heading = step.subjects.has(key) ? changes.find(({ opens }) => opens)?.insert : undefined;
  const free = new Map<Place, number>();
  const firstAt = new Map<number, number>();
  // The text that has just left a spot, or is still to be repaired, belongs to a later edit, so new text goes above it.
  const firstDue = new Map<number, number>();
  const isLeft = (place: Place) =>
    place.vacancy !== undefined || (place.length === 0 && place.step === step && isMade(place));
  const later = !former && places.some(isLeft) ? laterKeys(layout, member, changes, step) : new Set<string>();
  const isRival = rivalTest(layout, edit, changes);
  const isFollower = ({ vacancy }: Place) =>
    !former && vacancy !== undefined && [...vacancy.formers.keys()].some((one) => isRival(one.edit));
  // A new heading must not take in a setting that is only being written again, unless it is declared above that.
  const isNewHeading = lastHeadingOf(edit, layout.lines) !== undefined && !places.some(({ uses }) => uses.has(key));
  const isHeld = (place: Place) =>
    isNewHeading && isReturning(place, step) && startsWithSetting(place.was?.lines ?? []) && !isUsedBy(place, later);
  for (const [index, place] of places.entries()) {
    if (!firstAt.has(place.at) && !(place.length === 0 && isUsedBy(place, later))) firstAt.set(place.at, index);
    const isDue =
      (place.step === step || isFollower(place)) && place.length === 0 && isMade(place) && place.uses.size > 0;
    if (isDue && !firstDue.has(place.at)) firstDue.set(place.at, index);
    if (isDue && isHeld(place)) firstDue.delete(place.at);
    // Above a removed line, it could part that from its section. No text has left a spot that never had any.
    if (place.length === 0 && !isMade(place) && !places[firstDue.get(place.at) ?? -1]?.was) firstDue.delete(place.at);
    const isOurs =
      (place === former && place.length === 0) ||
      (isOwnedBy(place, key) && !isAstray(layout, place, edit)) ||
      isOpenedBy(place, heading) ||
      isBlankOf(place, places[index + 1], heading);
    if (isOurs && isMade(place) && (place.length === 0 || place.step === step) && !place.drift?.first.lines.length)
      free.set(place, index);
  }
  const take = (move: PlannedMove, test: (place: Place, index: number) => boolean) => {
    for (const [place, index] of free) {
      if (
        isPadding(place, key) !== isBlank(move.change.insert) ||
        opensSection(place) !== (move.change.opens ?? false) ||
        !test(place, index)
      )
        continue;
      free.delete(place);
      return { place, index };
    }
    return undefined;
  };

  // A line for a section stays in it when the next one, which an edit has removed, comes back. So it does when a
  // block with a heading returns to its spot from another resource.
  const isInSection = isScoped(edit) && !changes.some(({ opens }) => opens);
  const above = (slot: number | undefined, at: number) => {
    const isAbandoned = ({ uses, was }: Place) => uses.size === 0 && was?.lines.some(isFlatHeading);
    const isSection = (place: Place) =>
      place.at === at && place.length === 0 && (isFlatHeading(place.old.lines[0] ?? "") || isAbandoned(place));
    const next = isInSection ? places.findIndex(isSection) : -1;
    return next < 0 ? slot : Math.min(next, slot ?? next);
  };
  // A block goes first, so that its blank lines stay on their sides of it. A heading with no spot goes right above its line.
  const hasSpot = (at: number) => [...free.keys()].some((one) => opensSection(one) && one.at === at && !one.length);
  const turnOf = ({ at, insert, opens }: Change) => (isBlank(insert) ? 2 : Number(opens === true && !hasSpot(at)));
  for (const move of insertions.toSorted((a, b) => turnOf(a.change) - turnOf(b.change))) {
    const nth = insertions.indexOf(move);
    const [before, after] = [insertions[nth - 1], insertions[nth + 1]].map((other) =>
      other?.at === move.at ? other.slot : undefined,
    );
    const own = take(
      move,
      ({ at, length }, index) =>
        at === move.at && length === 0 && index >= (before ?? 0) && index < (after ?? Infinity),
    );
    if (own) Object.assign(move, { slot: own.index, fills: true });
    else move.slot = after ?? before ?? above((move.change.clings ? firstAt : firstDue).get(move.at), move.at);
  }
  const isSubject = step.subjects.has(key);
  for (const move of insertions.filter(({ fills }) => !fills)) {
    // The subject saves a new id. Any other member's record has the old one, which must follow its text.
    const isOthers = ({ uses }: Place) => [...uses.keys()].some((other) => other !== key && !step.subjects.has(other));
    const isFree = (place: Place) =>
      isSubject ? place.length === 0 && !isOthers(place) : place.length === 0 || !isOthers(place);
    // A spare place is known only by where it stands.
    move.heirOf = take(
      move,
      (place) => isFree(place) && !(isSpare(place) && place.length === 0 && move.change.at !== place.at),
    )?.place;
  }
  return moves;
}

/** A place that an edit only leans on is for another's text, unless it is a heading that either may open. */
function isOwnedBy({ uses }: Place, key: string): boolean {
  const use = uses.get(key);
  return use !== undefined && (use.role !== "leans" || use.opens === true);
}

/** A subject that makes a heading again takes its place, which the other records know. */
function isOpenedBy(place: Place, heading: readonly string[] | undefined): boolean {
  return (
    heading !== undefined && place.length === 0 && opensSection(place) && areEqual(place.was?.lines ?? [], heading)
  );
}

/** So it does with the blank line above that. */
function isBlankOf(
  { at, length, was }: Place,
  next: Place | undefined,
  heading: readonly string[] | undefined,
): boolean {
  return length === 0 && next?.at === at && isOpenedBy(next, heading) && areEqual(was?.lines ?? [], [""]);
}

function isPadding({ uses, was }: Place, key: string): boolean {
  const use = uses.get(key);
  const text = (use?.role === "leans" ? undefined : use?.alone) ?? was?.lines;
  return text !== undefined && isBlank(text);
}
