// The search decides one place at a time. The audit looks at the whole reading, and counts what does not add up.
import { detached, type Lines } from "../../content/lines";
import { areEqual, isChanged, type Loss, type Place, spanAt } from "../layout/place";
import { isPlainLine, type Written, writtenLines } from "../record/mark";
import { Outline } from "../record/outline";
import type { Mark } from "../record/record";
import type { Copies } from "./copies";
import { setsLines } from "./groups";
import type { Recovered } from "./moves";
import type { Sharing } from "./sharing";
import type { Recorded } from "./witness";

/** The result for one member. */
export interface Verdict {
  key: string;
  /** How many things do not add up. */
  flaws: number;
  /** What is left wrong in the file if the reading stands, beyond what the search has said. */
  losses: Loss[];
}

/** One edit, with what a reading has found of it. */
interface Account extends Recorded {
  own: readonly Place[];
  /** The lines that its record says it wrote. */
  due: readonly Written[];
  /** The marks of what it only would do, where no record has written. Whatever was in its way has left, or is a heading. */
  open: readonly Mark[];
}

export function audit(
  lines: Lines,
  { places, losses }: Recovered,
  edits: readonly Recorded[],
  copies: Copies,
  sharing: Sharing,
): Verdict[] {
  const byUser = new Map<string, Place[]>();
  for (const place of places)
    for (const key of place.uses.keys()) if (!byUser.get(key)?.push(place)) byUser.set(key, [place]);
  const told = new Set(losses.flatMap(({ ids }) => ids));
  const isOriginal = (at: number, place = spanAt(places, at)) => !place || place.drift !== undefined;

  return edits.flatMap((edit): Verdict[] => {
    const { member, entry, record } = edit;
    if (record.isLayered || entry.list) return [];
    const { key } = member;
    const open = entry.marks.filter((mark) => mark.role === "would" && isPlainLine(mark) && !sharing.isWritten(mark));
    const account = { ...edit, own: byUser.get(key) ?? [], due: writtenLines(entry), open };
    const missing = missingOf(account, lines);
    const straysOf = ({ mark, line }: Written) =>
      copies
        .atHome(mark, line)
        .filter((at) => isOriginal(at))
        .slice(mark.twins ?? 0)
        .slice(-1);
    const parted = optionalOf(account)
      .flatMap(straysOf)
      .filter((at) => isParted(at, account, lines));
    const strays = [...missing.flatMap(straysOf), ...parted];
    const dropped = droppedOf(account, sharing).filter(({ ids }) => !ids.some((id) => told.has(id)));
    // While all of an edit's lines are there, no other is someone's version of one, and nobody has deleted one.
    const drifted = account.due.length > 0 && missing.length === 0 ? driftOf(account) : [];
    // An original that is still in the file has not been overwritten, if the edit may have taken another instead.
    const doubled = (open.some(isExposed) ? entry.marks : open).filter(
      (mark) =>
        placesOf(mark, account).some((place) => isChanged(lines, place)) &&
        mark.old.some((line) => copies.atHome(mark, line).some((at) => !spanAt(places, at))),
    );
    const strayed = [...new Set(strays)].map((at) => strayLoss(at, account, places, lines));
    const flaws = strayed.length + drifted.length + doubled.length + (missing.length === 0 ? dropped.length : 0);
    const more = [...strayed, ...dropped.map(({ ids, at, old }) => ({ ids, keys: [key], at, old }))];
    return flaws + more.length > 0 ? [{ key, flaws, losses: more }] : [];
  });
}

function placesOf({ ids: [id = ""] }: Mark, { own }: Account): Place[] {
  return own.filter(({ ids }) => ids.includes(id));
}

/** No heading hides it. */
function isExposed({ old, under }: Mark): boolean {
  return old.length > 0 && !under;
}

function wouldWrite(mark: Mark): Written[] {
  const [line, ...more] = mark.alone ?? [];
  return line === undefined || more.length > 0 || mark.old.includes(line) ? [] : [{ mark, line }];
}

/** The lines that must be in the edit's places, and are not. Of equal ones, it is one whose own place lacks it. */
function missingOf({ entry, own, due, open }: Account, lines: Lines): Written[] {
  // A replacement reworks every match. Any other edit has its lines either where it wrote them or where it would.
  const more = due.length === 0 || entry.kind === "replace" ? open.filter(isExposed).flatMap(wouldWrite) : [];
  const all = [...due, ...more];
  const held = own.filter(({ drift }) => !drift);
  const counts = new Map<string, number>();
  const count = (line: string, change: number) => counts.set(line, (counts.get(line) ?? 0) + change);
  for (const { at, length } of held) for (const line of lines.slice(at, length)) count(line, 1);
  for (const { line } of all) count(line, -1);
  const byId = new Map(held.flatMap((place) => place.ids.map((id) => [id, place])));
  return all.filter(({ mark, line }) => {
    const place = byId.get(mark.ids[0] ?? "");
    return (counts.get(line) ?? 0) < 0 && !(place && lines.slice(place.at, place.length).includes(line));
  });
}

/** A heading can give an edit a second line in a step that does not save its record. So a spare copy may be ours too. */
function optionalOf({ entry, due, open }: Account): Written[] {
  // Beside a section that the edit has made, equal lines are those of other such sections.
  const hasSeveral = setsLines(entry) && entry.marks.filter(isPlainLine).length > 1;
  return hasSeveral && !entry.marks.some(({ opens }) => opens) ? [...due, ...open.flatMap(wouldWrite)] : [];
}

/** Whether a heading stands between a line and each equal one in the edit's places. */
function isParted(index: number, { own }: Account, lines: Lines): boolean {
  const { start, end } = Outline.of(lines).sectionRange(index);
  return !own.some(({ at, length }) => start <= at && at < end && lines.slice(at, length).includes(lines.at(index)));
}

/** The places with drift, other than an original that is back, or an added line that has gone. */
function driftOf({ member, entry, own }: Account): Place[] {
  const isBack = ({ ids, old }: Place) =>
    entry.marks.some((mark) => mark.ids.some((id) => ids.includes(id)) && areEqual(mark.old, old.lines));
  const drifted = own.filter(({ drift }) => drift?.keys.includes(member.key));
  const back = new Set(drifted.filter((place) => place.length > 0 && isBack(place)).flatMap(({ ids }) => ids));
  return drifted.filter(
    ({ length, drift, ids }) => !ids.some((id) => back.has(id)) && (length > 0 || drift?.first.lines.length !== 0),
  );
}

/**
 * The originals that the reading lacks, though no record says that it wrote there. A setting takes every match, and of
 * two edits that would take one, either has. So nobody else can have changed it.
 */
function droppedOf(account: Account, sharing: Sharing): Mark[] {
  const { entry, open } = account;
  const isTaken = (mark: Mark) => isExposed(mark) && (entry.kind === "setting" || sharing.isShared(mark));
  const isRecovered = (mark: Mark) =>
    placesOf(mark, account).some(({ drift, old }) => !drift || areEqual(old.lines, mark.old));
  return setsLines(entry) ? open.filter((mark) => isTaken(mark) && !isRecovered(mark)) : [];
}

/** It is also for the edits that share a place with the owner: their steps apply that again, and may use the line up. */
function strayLoss(index: number, { member, own }: Account, places: readonly Place[], lines: Lines): Loss {
  const above = places.filter(({ at, length }) => at + length <= index);
  return {
    ids: spanAt(places, index)?.ids ?? [],
    keys: [...new Set([member.key, ...own.flatMap(({ uses }) => [...uses.keys()])])],
    at: above.reduce((sum, { length, old }) => sum + old.lines.length - length, index),
    old: [],
    stray: { owner: member.label, line: detached(lines.at(index)) },
  };
}
