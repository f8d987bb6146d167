import type { Lines, Range } from "../content/lines";
import { type Hunk, keyOf } from "./trace";

/** Stands for the top or the end of the file among a hunk's neighbours. */
const EDGE = 0;
const WEIGHTS = [8, 4, 2];

/** FNV-1a, folded to 24 bits and never `EDGE`. Hashes are saved in state, so this must not change. */
export function hashLine(line: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < line.length; index++) hash = Math.imul(hash ^ line.charCodeAt(index), 0x01000193);
  return ((hash >>> 24) ^ (hash & 0xffffff)) + 1;
}

/** Describes places in a file by their neighbours, and recognises them again. */
export class Context {
  private readonly hashes: Uint32Array;

  constructor(private readonly lines: Lines) {
    this.hashes = new Uint32Array(lines.length);
  }

  hash(index: number): number | undefined {
    if (index === -1 || index === this.lines.length) return EDGE;
    if (index < 0 || index > this.lines.length) return undefined;
    return (this.hashes[index] ||= hashLine(this.lines.at(index)));
  }

  around(at: number, length: number): Pick<Hunk, "above" | "below"> {
    return {
      above: WEIGHTS.flatMap((_, distance) => this.hash(at - 1 - distance) ?? []),
      below: WEIGHTS.flatMap((_, distance) => this.hash(at + length + distance) ?? []),
    };
  }

  /** How well a hunk's neighbours fit at a place, from 0 to 1. Near ones count most, and an edge counts half. */
  fit(hunk: Hunk, at: number): number {
    let [score, total] = [0, 0];
    const weigh = (hash: number, distance: number, index: number) => {
      const weight = (WEIGHTS[distance] ?? 0) / (hash === EDGE ? 2 : 1);
      total += weight;
      if (this.hash(index) === hash) score += weight;
    };
    hunk.above.forEach((hash, distance) => weigh(hash, distance, at - 1 - distance));
    hunk.below.forEach((hash, distance) => weigh(hash, distance, at + hunk.new.length + distance));
    return score / total;
  }

  /** How many of a hunk's two direct neighbours are in place. */
  touching(hunk: Hunk, at: number): number {
    return Number(this.hash(at - 1) === hunk.above[0]) + Number(this.hash(at + hunk.new.length) === hunk.below[0]);
  }

  /** Where the lines with each of `wanted` hashes stand. */
  index(wanted: Iterable<number>): Map<number, number[]> {
    const places = new Map([...wanted].map((hash) => [hash, [] as number[]]));
    for (let index = -1; index <= this.lines.length; index++) places.get(this.hash(index) ?? EDGE)?.push(index);
    return places;
  }
}

/** Where each run of lines stands, by its `keyOf`, in one pass however many there are. */
export function findRuns(lines: Lines, range: Range, runs: readonly string[][]): Map<string, number[]> {
  const distinct = new Map(runs.map((run) => [keyOf(run), run]));
  if (distinct.size <= 4) return new Map([...distinct].map(([key, run]) => [key, lines.find(run, range)]));

  const found = new Map<string, number[]>();
  const byFirstLine = new Map<string | undefined, { run: string[]; places: number[] }[]>();
  for (const [key, run] of distinct) {
    const places: number[] = [];
    found.set(key, places);
    append(byFirstLine, run[0], { run, places });
  }
  for (let index = range.start; index < range.end; index++) {
    for (const { run, places } of byFirstLine.get(lines.at(index)) ?? []) {
      const isFree = index >= (places.at(-1) ?? -Infinity) + run.length && index + run.length <= range.end;
      if (isFree && lines.holds(run, index)) places.push(index);
    }
  }
  return found;
}

export function append<K, V>(groups: Map<K, V[]>, key: K, value: V): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}

export function groupBy<K, V>(values: Iterable<V>, keyFor: (value: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const value of values) append(groups, keyFor(value), value);
  return groups;
}
