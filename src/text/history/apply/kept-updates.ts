// Only a delete leaves kept work in the file. An update takes it back, which may bring a revoked line back unasked.
import { compare, size } from "../../content/compare";
import type { Layout } from "../layout/layout";
import { indexesOf, isLive, type Member, spanAt } from "../layout/place";
import { upset } from "./fights";
import { type Active, isActive, type Step } from "./step";
import { KEPT_UNDONE, type Warning } from "./warnings";

/** A line of the original that an edit has removed or overwritten, and those of its words that have gone. */
interface Taken {
  original: string;
  words: string[];
}

/** `undone` are the former edits that a keeper's update has taken back. */
export function undoneKeeping(before: Layout, after: Layout, undone: readonly Member[], step: Step): Warning[] {
  const kept = undone.filter(isActive).filter(({ keeps }) => keeps);
  const taken = upset(kept, before.lines, after.lines, step).flatMap((member) => takenBy(member, before));
  if (taken.length === 0) return [];
  const setters = step.declared.filter(({ edit }) => !edit.removes && !edit.rewrites && !edit.list);
  const asked = indexesOf(
    after.places.filter(({ uses }) => setters.some(({ key }) => uses.get(key)?.role === "wrote")),
  );
  const added = compare(before.lines, after.lines).map((one) => ({ at: one.after.start, length: size(one.after) }));
  const isBack = (index: number) => {
    const line = after.lines.at(index);
    const present = wordsOf([line]);
    const old = spanAt(after.places, index)?.old.lines ?? [];
    return taken.some(
      ({ original, words }) =>
        line === original || (old.includes(original) && words.some((word) => present.includes(word))),
    );
  };
  return [...indexesOf(added)].some((index) => !asked.has(index) && isBack(index)) ? [KEPT_UNDONE] : [];
}

/** A replacement or an item takes only some words of a line. An item that is added takes nothing. */
function takenBy({ key, edit }: Active, { lines, places }: Layout): Taken[] {
  return places
    .filter(({ uses }) => uses.has(key))
    .flatMap(({ old, at, length }) => {
      const present = lines.slice(at, length);
      const left = new Set(wordsOf(present));
      return old.lines
        .filter((original) => isLive(original) && !present.includes(original))
        .map((original) => ({ original, words: wordsOf([original]).filter((word) => !left.has(word)) }))
        .filter(({ words }) => words.length > 0 || !edit.list);
    });
}

function wordsOf(lines: readonly string[]): string[] {
  return lines.filter(isLive).flatMap((line) => line.match(/[^\s,;:="']+/g) ?? []);
}
