import { hashLine } from "../../content/hash";
import type { Layout } from "../layout/layout";
import { indexesOf, type Member } from "../layout/place";
import type { FileRecord } from "../record/record";
import { isTelling } from "../recover/likeness";

/** How many lines someone may have put among ours. */
const SLACK = 4;

/** A spot where an edit's text is missing. */
export interface Gap {
  at: number;
  ours: readonly string[];
  /** The hashes of its old neighbours. */
  known: number[];
  /** The new lines that stand between them. */
  strangers: number[];
}

export function gapsOf({ lines, places }: Layout, { key, name }: Member, saved: FileRecord | undefined): Gap[] {
  const marks = saved?.entries.find((entry) => entry.name === name)?.marks ?? [];
  const gaps = places.filter(({ drift, length }) => length === 0 && drift?.keys.includes(key));
  const taken = indexesOf(gaps.length > 0 ? places : []);
  return gaps.map(({ at, ids, uses }) => {
    const ours = uses.get(key)?.alone ?? [];
    const { above = [], below = [] } = marks.find((mark) => mark.ids[0] === ids[0]) ?? {};
    const known = [...above, ...below].filter(isTelling);
    const isNew = (index: number) =>
      index >= 0 && index < lines.length && !taken.has(index) && !known.includes(hashLine(lines.at(index)));
    let [start, end] = [at, at];
    while (at - start < ours.length + SLACK && isNew(start - 1)) start--;
    while (end - at < ours.length + SLACK && isNew(end)) end++;
    return { at, ours, known, strangers: Array.from({ length: end - start }, (_, offset) => start + offset) };
  });
}
