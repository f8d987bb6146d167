// A record is not saved when a neighbour leaves, so by default its marks are read in two senses at once. Where that does
// not add up, they are read again in one sense, or in any.
import { isBlank } from "../layout/place";
import { writtenLines } from "../record/mark";
import type { Mark } from "../record/record";
import type { Copies } from "./copies";
import { setsLines } from "./groups";
import { Sharing } from "./sharing";
import type { Recorded } from "./witness";

/** The edits, with some members and all that share a place with them taken as they are saved. */
export function asSaved(edits: readonly Recorded[], keys: ReadonlySet<string>, copies: Copies): readonly Recorded[] {
  const idsOf = ({ entry }: Recorded) => entry.marks.flatMap(({ ids }) => ids);
  const concerned = new Set(edits.filter(({ member }) => keys.has(member.key)).flatMap(idsOf));
  const sharing = new Sharing(edits);
  return edits.map((one): Recorded => {
    if (!idsOf(one).some((id) => concerned.has(id))) return one;
    // An edit that has its lines elsewhere leaves a place to whichever else has a mark there.
    const hasLines = one.entry.kind !== "replace" && writtenLines(one.entry).length > 0;
    const isCovered = (mark: Mark) => (hasLines ? sharing.isShared(mark) : sharing.isWritten(mark));
    // If none covers it, and the original has gone, it has passed to the edit from one that has left.
    const shows = (mark: Mark) => mark.old.every((line) => copies.atHome(mark, line).length > 0);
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
  const isLoose = ({ entry, record }: Recorded) =>
    !record.isLayered && setsLines(entry) && writtenLines(entry).every(({ line }) => copies.anywhere(line).length > 0);
  return edits.map((one): Recorded => (isLoose(one) ? { ...one, sense: "loose" } : one));
}
