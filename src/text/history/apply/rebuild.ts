import { isMisfit, LineInFileError } from "../../error";
import type { Layout } from "../layout/layout";
import { isBlank, isChanged, isMade, isUsedBy, type Member, NO_TEXT, type Place, withUse } from "../layout/place";
import { withSparePlaces } from "../layout/spare";
import { isRevokedBy } from "../record/kept";
import { applyEdit } from "./apply-edit";
import { afterTheirBlocks, headingLeftBehind, leaningOnHeadings, occupiedHeadings } from "./headings";
import { withoutShares } from "./shares";
import { type Active, isActive, isSettled, type Step } from "./step";

export interface Job {
  /** The members whose work is taken back, with all that shares a place with it. They may be leaving, or have changed. */
  undone: readonly Member[];
  /** The members that stay, in the order in which they apply. */
  order: readonly Member[];
}

export interface Rebuilt {
  layout: Layout;
  /** How many lines each subject matched. */
  found: Map<string, number>;
  /** The members that were taken back or applied again. */
  involved: Set<string>;
  /** Those for whose sake a place was not taken back. */
  dependants: Set<Member>;
}

/** The one operation: gives places their original, and applies the edits that remain, in order. */
export function rebuild(given: Layout, { undone, order }: Job, step: Step): Rebuilt {
  const { tied, concerned } = tiedToHeadings(given, { undone, order });
  const start = tied.with(
    withSparePlaces(
      tied.places,
      order.filter(({ key }) => concerned.has(key) && !step.subjects.has(key)),
    ),
  );
  // An edit that reworks what it finds owns no line, so it brings none back.
  const owners = order.filter(({ key, edit }) => step.subjects.has(key) && !edit?.rewrites);
  // A new edit may be a former one under another name.
  const fresh = owners.filter(({ key }) => !step.repairing.has(key));
  const isOwnDeleted = ({ drift, length }: Place) =>
    length === 0 &&
    drift !== undefined &&
    (owners.some(({ key }) => drift.keys.includes(key)) ||
      fresh.some(({ edit }) => drift.first.lines.some((line) => edit?.targets(line) || edit?.literal?.includes(line))));
  const revived = new Set(start.places.filter(isOwnDeleted));
  const unknown = order.filter((member) => !member.edit).map(({ key }) => key);
  const pinned = new Set(start.places.filter(({ uses }) => unknown.some((key) => uses.has(key))));
  // In a delete, one that the run has not met has left the program.
  const leftBehind = step.subjects.size === 0 ? step.unmet.filter(({ keeps }) => keeps) : [];
  for (const place of occupiedHeadings(start, order, leftBehind)) pinned.add(place);
  const keepers = order.filter(({ key, keeps }) => keeps && (!step.subjects.has(key) || step.repairing.has(key)));
  for (const place of keepers.length > 0 ? start.places : [])
    if (keepers.some((keeper) => isRevokedBy(place, keeper))) pinned.add(place);
  const dependants = new Set<Member>();

  attempts: for (;;) {
    const { involved, chosen } = entangled(start, undone, pinned);
    let layout = takeBack(start, { chosen, revived, pinned, undone, order }, step);
    const found = new Map<string, number>();
    const due = order.filter(({ key }) => step.subjects.has(key) || involved.has(key));
    for (const member of afterTheirBlocks(given, due).filter(isActive)) {
      const isSubject = step.subjects.has(member.key);
      try {
        const applied = applyEdit(layout, member, step);
        if (applied.isHomeless) throw new LineInFileError("SECTION_MISSING", "The edit's section has gone.");
        const isNew = isSubject && !step.repairing.has(member.key);
        const left = [
          ...(isNew ? [] : headingLeftBehind(start, applied.layout, member)),
          ...(applied.isThwarted ? linesToHold(start, member, undone, step) : []),
        ].filter((one) => chosen.has(one));
        if (left.length > 0) {
          for (const place of left) pinned.add(place);
          continue attempts;
        }
        layout = applied.layout;
        if (isSubject) found.set(member.key, applied.found);
      } catch (error) {
        if (!isMisfit(error)) throw error;
        // What an edit cannot do without stays for as long as that edit does.
        const needed = [...chosen].filter((place) => isChanged(start.lines, place) && buildsOn(place, member.key));
        // Blank lines alone give no setting its section.
        if (needed.some(({ at, length }) => !member.edit.syntax || !isBlank(start.lines.slice(at, length)))) {
          for (const place of needed) pinned.add(place);
          dependants.add(member);
          continue attempts;
        }
        if (isSubject) throw named(error, member);
      }
    }
    // A line that someone has deleted comes back only to be overwritten, or for an edit that was to remove or move it.
    const removes = (key: string, { uses }: Place) =>
      [...uses.values()].some((use) => use.removes) || owners.some((one) => one.key === key && one.edit?.removes);
    const isIdle = (place: Place) =>
      layout.places.some(
        (now) =>
          now.ids[0] === place.ids[0] &&
          !isMade(now) &&
          ![...now.uses].some(
            ([key, use]) => step.subjects.has(key) && !use.isStale && (now.length > 0 || removes(key, place)),
          ),
      );
    const idle = [...revived].filter(isIdle);
    if (idle.length === 0) return { layout, found, involved, dependants };
    for (const place of idle) revived.delete(place);
  }
}

/** An edit that is tied to one heading may bring another in. */
function tiedToHeadings(layout: Layout, job: Job): { tied: Layout; concerned: Set<string> } {
  const { involved, chosen } = entangled(layout, job.undone, new Set());
  const tied = leaningOnHeadings(layout, chosen, job.order);
  return tied === layout ? { tied, concerned: involved } : tiedToHeadings(tied, job);
}

/** The places of some members, and all the members and places that are linked to them by sharing one. */
export function entangled({ places }: Layout, undone: readonly Member[], pinned: ReadonlySet<Place>) {
  const involved = new Set(undone.map(({ key }) => key));
  const chosen = new Set<Place>();
  for (let size = 0; size !== involved.size;) {
    size = involved.size;
    for (const place of places) {
      if (!isUsedBy(place, involved) || chosen.has(place) || pinned.has(place)) continue;
      chosen.add(place);
      for (const key of place.uses.keys()) involved.add(key);
    }
  }
  return { involved, chosen };
}

interface Selection extends Job {
  chosen: ReadonlySet<Place>;
  revived: ReadonlySet<Place>;
  pinned: ReadonlySet<Place>;
}

/** Every use that has to be confirmed anew becomes stale. */
function takeBack(start: Layout, { chosen, revived, pinned, undone, order }: Selection, step: Step): Layout {
  const undoneKeys = new Set(undone.map(({ key }) => key));
  // Another resource's edit that is only applied again is as unchanged as one that repairs.
  const isUnchanged = (key: string) =>
    step.subjects.has(key) ? step.repairing.has(key) : order.some((member) => member.key === key);
  const targets = new Set<Place>();
  const places = start.places.map((original) => {
    let place = original;
    const isTaken = chosen.has(original) || revived.has(original);
    for (const [key, use] of original.uses) {
      const isOpen =
        step.subjects.has(key) &&
        (isTaken || (use.role === "would" && !isMade(original)) || original.drift?.keys.includes(key));
      const isHeld = pinned.has(original) && (original.length === 0 || isMade(original)) && isUnchanged(key);
      if (isOpen || (undoneKeys.has(key) && !isHeld)) place = withUse(place, key, { ...use, isStale: true });
    }
    // A later resource may take the spot over. After a delete that can only be a replacement, which is to start afresh.
    const writer =
      isTaken && step.subjects.size > 0
        ? undone.find(({ key }) => original.uses.get(key)?.role === "wrote")
        : undefined;
    if (writer && isMade(place) && place.length > 0) {
      const { took } = original.uses.get(writer.key) ?? {};
      place = { ...place, was: { ...NO_TEXT, placement: writer.edit?.placement, took } };
    }
    if (revived.has(original) && place.drift) place = { ...place, old: place.drift.first, drift: undefined };
    if (isTaken) targets.add(place);
    return place;
  });
  const ids = new Set(
    [...revived].flatMap((place) => (isMade({ ...place, old: place.drift?.first ?? place.old }) ? [] : place.ids)),
  );
  const losses = start.losses.filter((loss) => !loss.ids.some((id) => ids.has(id)));
  const layout = (revived.size > 0 ? start.withOriginal(places, losses) : start.with(places)).putBack(
    (place) => targets.has(place),
    step,
  );
  return pinned.size > 0 ? withoutShares(layout, pinned, undone) : layout;
}

/** An edit that cannot start afresh in this step keeps the lines that it has, but for those that one which is taken back has reworked. */
function linesToHold({ lines, places }: Layout, member: Active, undone: readonly Member[], step: Step): Place[] {
  const { key, edit, turn } = member;
  if (turn === undefined || !edit.addition || edit.list || !isSettled(lines, member, step)) return [];
  const own = places.filter((place) => place.length > 0 && place.uses.get(key)?.role === "wrote");
  const isReworked = ({ uses }: Place) =>
    undone.some((one) => one.edit?.rewrites && uses.get(one.key)?.role === "wrote");
  return own.filter((place) => !isReworked(place));
}

function buildsOn({ uses }: Place, key: string): boolean {
  const use = uses.get(key);
  return use !== undefined && !use.alone;
}

function named(error: LineInFileError, { name }: Member): LineInFileError {
  return name === "" ? error : new LineInFileError(error.code, `edits.${name}: ${error.message}`);
}
