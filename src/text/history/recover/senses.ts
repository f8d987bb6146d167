// A record is not saved when a neighbour leaves, so by default its marks are read in two senses at once. Where that does
// not add up, they are read again in one sense or in any.
import type { Lines } from "../../content/lines";
import { writtenLines } from "../record/mark";
import { setsLines } from "./groups";
import type { Recorded } from "./witness";

/** The edits, with some members and all that share a place with them taken as they are saved. */
export function asSaved(edits: readonly Recorded[], keys: ReadonlySet<string>): readonly Recorded[] {
  const idsOf = ({ entry }: Recorded) => entry.marks.flatMap(({ ids }) => ids);
  const ids = new Set(edits.filter(({ member }) => keys.has(member.key)).flatMap(idsOf));
  return edits.map((one) => (idsOf(one).some((id) => ids.has(id)) ? { ...one, sense: "saved" } : one));
}

/**
 * A neighbour's step may make an edit with several places deal its lines out in a way that no mark has.
 * One that lacks a line is not loosened, or that drift would pass unseen. Undefined if none is.
 */
export function loosened(lines: Lines, edits: readonly Recorded[]): readonly Recorded[] | undefined {
  const isLoose = ({ entry, record }: Recorded) =>
    !record.isLayered &&
    setsLines(entry) &&
    writtenLines(entry).every(({ line }) => lines.find([line], lines.all).length > 0);
  const all = edits.map((one): Recorded => (isLoose(one) ? { ...one, sense: "loose" } : one));
  return all.some(({ sense }) => sense === "loose") ? all : undefined;
}
