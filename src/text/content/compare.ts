import { diffArrays } from "diff";
import type { Range } from "./lines";

/** Lines that differ between two texts. Either range may be empty. */
export interface Difference {
  before: Range;
  after: Range;
}

/** Lines by index, so that a large file needs no array of them. */
export interface Sequence {
  length: number;
  at(index: number): string | undefined;
}

const MINIMAL_LINES = 20_000;
const MINIMAL_EDITS = 400;

/** The differences between two texts: the fewest where that is cheap to find, and always in linear time. */
export function compare(a: Sequence, b: Sequence): Difference[] {
  const shortest = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shortest && a.at(head) === b.at(head)) head++;
  while (head + tail < shortest && a.at(a.length - tail - 1) === b.at(b.length - tail - 1)) tail++;
  const middle = { before: { start: head, end: a.length - tail }, after: { start: head, end: b.length - tail } };
  const [removed, added] = [size(middle.before), size(middle.after)];
  if (removed + added === 0) return [];
  if (removed * added <= 1) return [middle];
  return (removed + added <= MINIMAL_LINES && minimal(a, b, middle)) || greedy(a, b, middle);
}

export function size({ start, end }: Range): number {
  return end - start;
}

function minimal(a: Sequence, b: Sequence, { before, after }: Difference): Difference[] | undefined {
  const list = (lines: Sequence, range: Range) =>
    Array.from({ length: size(range) }, (_, offset) => lines.at(range.start + offset));
  const parts = diffArrays(list(a, before), list(b, after), { maxEditLength: MINIMAL_EDITS });
  if (!parts) return undefined;
  const differences: Difference[] = [];
  let [i, j] = [before.start, after.start];
  let current: Difference | undefined;
  for (const { added, removed, count } of parts) {
    if (!added && !removed) current = undefined;
    else if (!current) differences.push((current = { before: { start: i, end: i }, after: { start: j, end: j } }));
    if (!added) i += count;
    if (!removed) j += count;
    if (current) [current.before.end, current.after.end] = [i, j];
  }
  return differences;
}

function greedy(a: Sequence, b: Sequence, { before, after }: Difference): Difference[] {
  const differences: Difference[] = [];
  let [i, j] = [before.start, after.start];
  while (i < before.end || j < after.end) {
    if (i < before.end && j < after.end && a.at(i) === b.at(j)) {
      [i, j] = [i + 1, j + 1];
      continue;
    }
    const [endA, endB] = nextCommonLine(a, b, {
      before: { start: i, end: before.end },
      after: { start: j, end: after.end },
    });
    differences.push({ before: { start: i, end: endA }, after: { start: j, end: endB } });
    [i, j] = [endA, endB];
  }
  return differences;
}

/** Looks ahead in both texts at the same pace, so the work is in step with the size of the difference. */
function nextCommonLine(a: Sequence, b: Sequence, { before, after }: Difference): [number, number] {
  const seenInA = new Map<string | undefined, number>();
  const seenInB = new Map<string | undefined, number>();
  for (let [i, j] = [before.start, after.start]; i < before.end || j < after.end; i++, j++) {
    if (j < after.end) {
      const line = b.at(j);
      const twin = seenInA.get(line);
      if (twin !== undefined) return [twin, j];
      if (!seenInB.has(line)) seenInB.set(line, j);
    }
    if (i < before.end) {
      const line = a.at(i);
      const twin = seenInB.get(line);
      if (twin !== undefined) return [i, twin];
      if (!seenInA.has(line)) seenInA.set(line, i);
    }
  }
  return [before.end, after.end];
}
