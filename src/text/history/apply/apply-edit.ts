import { type Change, detached, type Lines } from "../../content/lines";
import type { Plan } from "../../edits/edit";
import type { Edit } from "../../edits/kinds";
import { isMisfit, LineInFileError, lineNumbers } from "../../error";
import type { Layout } from "../layout/layout";
import { areEqual, isMade, NO_TEXT, type Place, type Use, withUse } from "../layout/place";
import { type Cluster, joined, originalOf, regroup } from "../layout/regroup";
import { withLender } from "./borrowed-spots";
import { spotInOrder } from "./declared-order";
import { deletedFormer, withDeletedSpots } from "./deleted-spots";
import { firstOriginal, firstPlaceOf } from "./drift";
import { abandonedSpot, formerBlock, spotBeside } from "./former-spots";
import { withApartness } from "./kept-headings";
import { withFreshText } from "./later-headings";
import { spotBelowScoped } from "./parted-lines";
import { noteRemarks } from "./remarks";
import { returnWarnings } from "./repaired-headings";
import { memoryOf, movesOf, type PlannedMove } from "./spots";
import type { Active, Step } from "./step";
import { strandedPlaces, withoutStranded } from "./stranded";
import { displaced } from "./warnings";

export interface Edited {
  layout: Layout;
  /** How many lines matched. */
  found: number;
  /** It needs a heading that no record has a place for, so it has done nothing. */
  isHomeless: boolean;
  /** It would change lines that no record has, and so has done only a part of its work, or none. */
  isThwarted: boolean;
}

/** Applies one edit to the file as it stands, and keeps track of the original. */
export function applyEdit(given: Layout, member: Active, step: Step): Edited {
  const { key, edit } = member;
  const isSubject = step.subjects.has(key);
  const deleted = isSubject ? deletedFormer(given, member, step) : undefined;
  const layout = deleted ? withDeletedSpots(given, member, deleted, step) : given;
  const memory = memoryOf(layout, member, step);
  let plan = edit.plan(layout.lines, memory);
  const isUnplaced = isSubject && !memory.place;
  const former = isUnplaced
    ? (abandonedSpot(layout, member, plan.changes) ?? formerBlock(layout, member, plan.changes, step))
    : undefined;
  const place = former
    ? spotBeside(layout, former, member, step)
    : isUnplaced && spotInOrder(layout, member, plan.changes, step);
  if (place) plan = edit.plan(layout.lines, { ...memory, place });
  const lower = isUnplaced && !former && spotBelowScoped(layout, member, plan.changes, step);
  if (lower) plan = edit.plan(layout.lines, { ...memory, place: lower });

  const all = movesOf(layout, member, changesOf(layout, plan), step, former);
  const allowed = isSubject ? all : all.filter(isRecorded(layout, member, step));
  // Without its heading, the text would count in another section.
  const isHomeless = all.some((move) => move.change.opens && !allowed.includes(move));
  const moves = isHomeless ? [] : allowed;
  const changes = moves.map(({ change }) => change);
  const lines = layout.lines.splice(changes, moves.length === all.length ? plan.open : undefined);
  if (isSubject && lines !== layout.lines) checkSettled(lines, edit, step);
  step.afterEdit?.();
  let carried = withApartness(carryOver(layout, lines, moves, member, step), member, former);
  const lender = edit.marker && (deleted ?? (former && step.leaving.find((one) => former.uses.has(one.key))));
  if (lender) carried = withLender(given, carried, member, lender, step);
  else if (isUnplaced && !former && !step.repairing.has(key)) carried = withFreshText(layout, carried, member);
  const from = changes.find(({ displacedFrom }) => displacedFrom)?.displacedFrom;
  const remarks = [
    ...(plan.remarks ?? []),
    ...(from ? [displaced(from)] : []),
    ...(isSubject ? returnWarnings(layout, carried, member) : []),
  ];
  if (isSubject) noteRemarks(layout, member, remarks, lines !== layout.lines, step);
  const after = isSubject ? withoutStranded(carried, member, strandedPlaces(layout, member, changes), step) : carried;
  // Text that an edit has made anew elsewhere goes from its old spot, which no record would know.
  const isOrphan = (place: Place) => place.uses.size === 0 && place.length > 0 && isMade(place);
  return {
    layout: moves.some(({ heirOf }) => heirOf) ? after.putBack(isOrphan, step) : after,
    found: plan.found,
    isHomeless,
    isThwarted: moves.length < all.length,
  };
}

function changesOf({ lines, places }: Layout, { changes, open = lines.open }: Plan): Change[] {
  // A blank line that the stack has made is claimed by each block that needs it.
  const all = changes.map((change, index) => {
    if (change.remove + change.insert.length > 0) return change;
    const at = index === 0 ? change.at - 1 : change.at;
    const isOurs = places.some((place) => place.at === at && place.length === 1 && isMade(place));
    return isOurs ? { at, remove: 1, insert: [""] } : change;
  });
  // An edit that changes only the final newline claims the last line.
  const [last, end] = [all.at(-1), lines.length - 1];
  if (open !== lines.open && end >= 0 && !(last && last.at + last.remove > end))
    all.push({ at: end, remove: 1, insert: [lines.at(end)] });
  // A file with no line ending left goes by the original's.
  const ending = lines.ending(0) ? undefined : places.flatMap(({ old }) => old.endings).find(Boolean);
  return ending ? all.map((change) => ({ ...change, endings: change.insert.map(() => ending) })) : all;
}

/** Another resource's edit may change only what some record has. If it may be leaving, only what this step has touched. */
function isRecorded({ places }: Layout, { key, turn }: Active, step: Step): (move: PlannedMove) => boolean {
  const owners = new Map<number, Place>();
  for (const place of places)
    for (let offset = 0; offset < place.length; offset++) owners.set(place.at + offset, place);
  const isOpen = (place: Place | undefined) =>
    place !== undefined && !place.drift?.keys.includes(key) && (place.step === step || turn !== undefined);
  return ({ at, remove, slot = -1, fills, heirOf, change }) => {
    // Text among the lines of another edit's match has no place of its own.
    const around = owners.get(at - 1) === owners.get(at) && owners.get(at)?.uses.has(key) ? owners.get(at) : undefined;
    if (remove === 0) return isOpen(fills ? places[slot] : (heirOf ?? around));
    const covered = Array.from({ length: remove }, (_, offset) => owners.get(at + offset));
    if (change.insert.length === 0 && covered.some((place) => place && isOnlyRewritten(place))) return false;
    return covered.every((place) => isOpen(place) && [...(place?.uses.values() ?? [])].some((use) => !use.isStale));
  };
}

/** Whether no record expects a place of the original to lose a line, which then would never return. */
function isOnlyRewritten({ old, uses }: Place): boolean {
  const { length } = old.lines;
  return length > 0 && [...uses.values()].every(({ removes, alone = [] }) => !removes && alone.length >= length);
}

function carryOver(layout: Layout, lines: Lines, moves: readonly PlannedMove[], member: Active, step: Step): Layout {
  const { key } = member;
  const cured = new Set<string>();
  let isOriginalChanged = false;

  const merge = (cluster: Cluster<Place, PlannedMove>): Place => {
    const { at, length, spans } = cluster;
    const now = lines.slice(at, length).map(detached);
    const isClaim = cluster.moves.every(({ change }) => layout.lines.isClaim(change));
    const heirOf = cluster.moves[0]?.heirOf;
    const known = heirOf ? { ids: heirOf.ids, uses: new Map<string, Use>() } : joined(spans);
    let place: Place = { ...known, at, length, old: originalOf(layout.lines, cluster) };
    if (length > 0) place.vacancy = undefined;
    if (place.ids.length === 0) place.ids = [step.newId()];
    if (spans.length === 0 && !isMade(place) && !isClaim && step.repairing.has(key)) place.byRepair = true;

    // A removed line that someone has put back elsewhere is forgotten there, once it is both back in its place and gone.
    const home = firstPlaceOf(place, layout);
    if (home && !home.drift && length === 0) {
      isOriginalChanged = true;
      return { at, length, old: NO_TEXT, ids: [step.newId()], uses: new Map() };
    }
    const first = home ? undefined : firstOriginal(place, member, now);
    if (first) {
      for (const id of place.ids) cured.add(id);
      place = { ...place, old: first, drift: undefined };
      isOriginalChanged = true;
    } else if (place.drift && !member.edit.list) {
      if (isClaim) return place;
      // The records of this place describe an original that has gone for good.
      place = { at, length, old: place.old, ids: [step.newId()], uses: new Map() };
    }

    const earlier = place.uses.get(key) ?? heirOf?.uses.get(key);
    const isEmpty = cluster.moves.every(({ remove, length }) => remove + length === 0);
    if (isEmpty) return withUse(place, key, { role: "would", alone: [""] });
    const adopted =
      earlier?.adopted ??
      (isClaim && (areEqual(now, place.old.lines) || [...place.uses.values()].some((use) => use.adopted)));
    const ends = lines.open !== layout.lines.open && at + length === lines.length;
    const use: Use = {
      role: "wrote",
      alone: now,
      ...(cluster.moves.some(({ change }) => change.opens) && { opens: true }),
      ...(now.length === 0 && { removes: true }),
      ...(adopted && member.edit.adopts && { adopted: true }),
      ...((ends || (earlier?.ends && !earlier.isStale)) && { ends: true }),
      ...(earlier && !earlier.isMisplaced && !heirOf && { apart: earlier.apart, took: earlier.took }),
    };
    const was = { lines: now, endings: [], ...place.was, placement: member.edit.placement };
    return withUse({ ...place, ...(isMade(place) && { was }), ...(!isClaim && { step }) }, key, use);
  };

  const heirs = new Set(moves.flatMap(({ heirOf }) => heirOf?.ids ?? []));
  const disinherit = (place: Place) =>
    place.ids.some((id) => heirs.has(id)) ? withUse({ ...place, ids: [step.newId()] }, key, undefined) : place;
  const places = regroup(heirs.size > 0 ? layout.places.map(disinherit) : layout.places, moves, merge);
  if (!isOriginalChanged) return layout.with(places, lines);
  return layout.withOriginal(
    places,
    layout.losses.filter(({ ids }) => !ids.some((id) => cured.has(id))),
    lines,
  );
}

/** Proves that once is enough. */
function checkSettled(lines: Lines, edit: Edit, { markers }: Step): void {
  const refusal = (how: string) =>
    new LineInFileError("NOT_IDEMPOTENT", `The edit would ${how} when applied a second time. ${edit.cure}`);
  let again;
  try {
    again = edit.plan(lines, { isDone: () => true, markers });
  } catch (error) {
    throw isMisfit(error) ? refusal(`fail (${error.message})`) : error;
  }
  if (lines.splice(again.changes, again.open).text === lines.text) return;
  const places = again.changes.filter((change) => !lines.isClaim(change)).map(({ at }) => at);
  throw refusal(`change the file again${places.length > 0 ? `, at ${lineNumbers(places)},` : ""}`);
}
