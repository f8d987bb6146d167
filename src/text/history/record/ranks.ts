// Texts that were added in one gap of the original have the same neighbours, so each gets a number for its order there.
// A new one takes a number between those of the others, whose records need not be saved again.
import { isMade, type Place } from "../layout/place";
import type { Flipped } from "../layout/regroup";
import { NEIGHBOURS } from "./outline";
import type { FileRecord, Mark } from "./record";

/** A text that an edit only would add has no known order. */
export function rankOf({ old, role, rank = 0 }: Mark): number | undefined {
  return old.length === 0 && role !== "would" ? rank : undefined;
}

/** Ranks those of the made places that `isOwn`. A saved rank stays if it still fits. */
export function ranksOf(
  spans: readonly Flipped[],
  { isOwn, isText }: Record<"isOwn" | "isText", (place: Place) => boolean>,
  records: readonly FileRecord[],
): Map<Place, number> {
  // Someone's new lines may part the texts of a gap, so those that are within sight of each other are ranked together.
  const groups: Place[][] = [];
  let last = -Infinity;
  for (const { at, place } of spans.filter((span) => isMade(span.place))) {
    if (at - last >= NEIGHBOURS.length) groups.push([]);
    groups.at(-1)?.push(place);
    last = at;
  }
  const due = groups.filter((group) => group.some(isOwn));
  const saved = savedRanks(due.length > 0 ? records : []);
  const ranks = new Map<Place, number>();
  for (const group of due) {
    const known = group.map(({ ids }) => ids.map((id) => saved.get(id)).find((rank) => rank !== undefined));
    const others = group.flatMap((place, index) => {
      const rank = isOwn(place) ? undefined : known[index];
      return rank === undefined ? [] : { index, rank, isText: isText(place) };
    });
    const texts = others.filter((one) => one.isText);
    // Blank lines are all alike, so one may have been given another's rank.
    const fits = ({ index, rank }: (typeof others)[number]) =>
      texts.every((text) => text.index < index === text.rank < rank);
    const doubtful = new Set(others.filter((one) => !one.isText && !fits(one)).map(({ index }) => index));
    const sure = others.filter(({ index }) => !doubtful.has(index));
    let low = -Infinity;
    for (const [index, place] of group.entries()) {
      if (isOwn(place)) {
        const bounds = sure.filter((one) => one.index > index && one.rank >= low).map(({ rank }) => rank);
        ranks.set(place, (known[index] = between(low, Math.min(...bounds), known[index])));
      }
      if ((place.length > 0 || place.vacancy) && !doubtful.has(index)) low = Math.max(low, known[index] ?? low);
    }
  }
  return ranks;
}

function between(low: number, high: number, saved = 0): number {
  if (low < saved && saved < high) return saved;
  if (low === -Infinity) return high - 1;
  return high === Infinity ? low + 1 : (low + high) / 2;
}

function savedRanks(records: readonly FileRecord[]): Map<string, number> {
  const ranks = new Map<string, number>();
  for (const { entries } of records.toSorted((a, b) => a.time - b.time)) {
    for (const { marks } of entries) {
      for (const mark of marks) {
        const rank = rankOf(mark);
        if (rank !== undefined) for (const id of mark.ids) ranks.set(id, rank);
      }
    }
  }
  return ranks;
}
