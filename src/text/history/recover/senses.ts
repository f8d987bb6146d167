// A record is not saved when a neighbour leaves, so by default its marks are read in two senses at once. Where that does
// not add up, they are read again in one sense, or in any.
import type { Lines } from "../../content/lines";
import { areEqual, isBlank, isChanged, type Place } from "../layout/place";
import { writtenLines } from "../record/mark";
import type { Mark } from "../record/record";
import type { Copies } from "./copies";
import { setsLines } from "./groups";
import type { Sharing } from "./sharing";
import type { Recorded } from "./witness";

/** The edits, with some members and all that share a place with them taken as they are saved. */
export function asSaved(
  edits: readonly Recorded[],
  keys: ReadonlySet<string>,
  copies: Copies,
  sharing: Sharing,
): readonly Recorded[] {
  const idsOf = ({ entry }: Recorded) => entry.marks.flatMap(({ ids }) => ids);
  const concerned = new Set(edits.filter(({ member }) => keys.has(member.key)).flatMap(idsOf));
  return edits.map((one): Recorded => {
    if (!idsOf(one).some((id) => concerned.has(id))) return one;
    // An edit that has its lines elsewhere leaves a place to whichever else has a mark there.
    const hasLines = one.entry.kind !== "replace" && writtenLines(one.entry).length > 0;
    const isCovered = (mark: Mark) => (hasLines ? sharing.isShared(mark) : sharing.isWritten(mark));
    // If none covers it, and the original has gone, it has passed to the edit from one that has left.
    const has = (mark: Mark, text: readonly string[], twins = 0) =>
      text.length > 0 && text.every((line) => copies.atHome(mark, line).length > twins);
    const shows = (mark: Mark) => has(mark, mark.old) && (hasLines || !has(mark, mark.alone ?? [], mark.twins));
    const isIdle = (mark: Mark) => (mark.old.length > 0 ? isCovered(mark) || shows(mark) : !isBlank(mark.alone ?? []));
    const idle = one.entry.marks.filter((mark) => mark.role === "would" && !mark.opens && isIdle(mark));
    return { ...one, sense: "saved", idle: new Set(idle) };
  });
}

/**
 * A neighbour's step may make an edit with several places deal its lines out in a way that no mark has.
 * One that lacks a line is not loosened, or that drift would pass unseen.
 */
export function loosened(edits: readonly Recorded[], copies: Copies): readonly Recorded[] {
  const isLoose = ({ entry, record }: Recorded) => {
    if (record.isLayered || !setsLines(entry)) return false;
    const lines = new Set(writtenLines(entry).map(({ line }) => line));
    const hasChoice = lines.size > 1 || entry.marks.some(({ role }) => role === "would");
    return hasChoice && [...lines].every((line) => copies.anywhere(line).length > 0);
  };
  return edits.map((one): Recorded => (isLoose(one) ? { ...one, sense: "loose" } : one));
}

/** Whether each loosened edit has been given its lines as often as it wrote them, and so no copy of someone's. */
export function isDealtFairly(lines: Lines, places: readonly Place[], edits: readonly Recorded[]): boolean {
  return edits.every(({ sense, member, entry }) => {
    if (sense !== "loose") return true;
    const due = writtenLines(entry).map(({ line }) => line);
    const own = places.filter((place) => place.uses.has(member.key) && !place.drift && isChanged(lines, place));
    const held = own.flatMap(({ at, length }) => lines.slice(at, length)).filter((line) => due.includes(line));
    return areEqual(held.toSorted(), due.toSorted());
  });
}
