import type { Lines, Range } from "../content/lines";
import { ListSyntax } from "../edits/item-list";
import { Scope } from "../edits/scope";
import { Context, findRuns, groupBy } from "./context";
import { type Hunk, isClaim, keyOf, signature, type Trace } from "./trace";

/** Where hunks stand now. A hunk in neither collection is lost: someone has changed or removed its text. */
export interface Located {
  /** The index of a hunk's new lines, of the gap that its removal left, or of the changed line that has its list. */
  places: Map<Hunk, number>;
  /** Removals that someone has already put back. */
  returned: Set<Hunk>;
}

/** Bounds the work on a file of many equal lines. */
const NEAREST = 50;

/** Finds hunks again in a file that others may have edited: by their text, then their neighbours, then their index. */
export function locate(lines: Lines, trace: Trace, hunks: readonly Hunk[] = trace.hunks): Located {
  const section = new Scope(trace.within).range(lines);
  const range = section ?? lines.all;
  const context = new Context(lines);
  const runs = findRuns(lines, range, hunks.map(signature));
  const located: Located = { places: new Map(), returned: new Set() };
  const taken = new Set<number>();

  const alike = groupBy(hunks, (hunk) => keyOf(hunk.new));
  const runsOf = (hunk: Hunk) => runs.get(keyOf(signature(hunk))) ?? [];
  const gapsNear = gapFinder(context, hunks, range);

  function candidates(hunk: Hunk, expected: number): number[] {
    const length = hunk.new.length;
    const isFree = (at: number) => hunk.new.every((_, offset) => !taken.has(at + offset));
    const fitsExactly = expected >= range.start && expected + length <= range.end && context.fit(hunk, expected) === 1;
    if (fitsExactly && lines.holds(hunk.new, expected) && isFree(expected)) return [expected];

    // When a copy of our text has gone and others stood elsewhere, only the neighbours tell whose is left.
    const isScarce = hunk.twins > 0 && runsOf(hunk).length < hunk.twins + (alike.get(keyOf(hunk.new))?.length ?? 0);
    // Blank lines come and go with other edits, and one is as good as another.
    const needed = length > 0 && isScarce ? (keyOf(hunk.new) === "\n" ? 1 : 2) : Number(!section);
    const all = length > 0 ? nearest(runsOf(hunk), expected) : gapsNear(hunk, expected);
    return all.filter((at) => isFree(at) && context.touching(hunk, at) >= needed);
  }

  function settle(open: readonly Hunk[], options: (hunk: Hunk, expected: number) => number[]): void {
    let shift = 0;
    const ranked = open.map((hunk) => {
      const expected = hunk.at + shift;
      const at = best(context, hunk, options(hunk, expected), expected);
      if (at !== undefined && context.touching(hunk, at) > 0) shift = at - hunk.at;
      return { hunk, expected, fit: at === undefined ? 0 : context.fit(hunk, at) };
    });
    // The surest hunks choose first, so that a lost one cannot take its sibling's lines.
    for (const { hunk, expected } of ranked.sort((a, b) => b.fit - a.fit)) {
      const at = best(context, hunk, options(hunk, expected), expected);
      if (at === undefined) continue;
      located.places.set(hunk, at);
      hunk.new.forEach((_, offset) => taken.add(at + offset));
    }
  }

  settle(hunks, candidates);
  if (trace.list && section) {
    const lists = new ListSyntax(trace.list).search(lines, range);
    const changed = hunks.filter((hunk) => hunk.new.length === 1 && !located.places.has(hunk));
    settle(changed, (hunk, expected) =>
      nearest(lists, expected).filter((at) => !taken.has(at) && (lists.length === 1 || context.fit(hunk, at) > 0)),
    );
  }
  for (const removals of groupBy(alike.get("") ?? [], (hunk) => keyOf(hunk.old)).values()) {
    markReturned(lines, located, removals, runsOf);
  }
  return located;
}

/** Whether any of an edit's changes still stands. */
export function stillStands(lines: Lines, trace: Trace): boolean {
  return [...locate(lines, trace).places.keys()].some((hunk) => !isClaim(hunk));
}

/** As many removals count as put back as there are new copies of their text, first those with a copy in place. */
function markReturned(lines: Lines, located: Located, removals: Hunk[], runsOf: (hunk: Hunk) => number[]): void {
  const isInPlace = (hunk: Hunk) => {
    const at = located.places.get(hunk) ?? -1;
    return Number(lines.holds(hunk.old, at) || lines.holds(hunk.old, at - hunk.old.length));
  };
  for (const [nth, hunk] of removals.toSorted((a, b) => isInPlace(b) - isInPlace(a)).entries()) {
    if (nth >= runsOf(hunk).length - hunk.twins) return;
    located.places.delete(hunk);
    located.returned.add(hunk);
  }
}

/** Gives the function that lists the gaps beside a removal's former neighbours. */
function gapFinder(context: Context, hunks: readonly Hunk[], range: Range) {
  let index: Map<number, number[]> | undefined;
  return (hunk: Hunk, expected: number): number[] => {
    const places = (index ??= context.index(hunks.flatMap(({ above, below }) => [...above, ...below])));
    const near = (hash: number) => nearest(places.get(hash) ?? [], expected);
    return [
      ...hunk.above.flatMap((hash, distance) => near(hash).map((at) => at + 1 + distance)),
      ...hunk.below.flatMap((hash, distance) => near(hash).map((at) => at - distance)),
      Math.min(Math.max(expected, range.start), range.end),
    ].filter((at) => at >= range.start && at <= range.end);
  };
}

function best(context: Context, hunk: Hunk, candidates: number[], expected: number): number | undefined {
  let [chosen, chosenFit] = [-1, -1];
  for (const at of candidates) {
    const fit = context.fit(hunk, at);
    const isNearer = Math.abs(at - expected) < Math.abs(chosen - expected);
    if (fit > chosenFit || (fit === chosenFit && isNearer)) [chosen, chosenFit] = [at, fit];
  }
  return chosen < 0 ? undefined : chosen;
}

function nearest(sorted: number[], target: number): number[] {
  const middle = countBelow(sorted, target);
  return sorted.slice(Math.max(middle - NEAREST, 0), middle + NEAREST);
}

/** How many of some ascending numbers are less than `target`. */
export function countBelow(sorted: readonly number[], target: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] ?? 0) < target) low = middle + 1;
    else high = middle;
  }
  return low;
}
