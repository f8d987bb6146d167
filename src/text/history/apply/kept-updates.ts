// Only a delete leaves kept work in the file. An update takes it back, which may bring a revoked line back unasked.
import { compare, size } from "../../content/compare";
import type { Layout } from "../layout/layout";
import { indexesOf, isLive, type Member } from "../layout/place";
import { upset } from "./fights";
import { type Active, isActive, type Step } from "./step";
import { KEPT_UNDONE, type Warning } from "./warnings";

/** `undone` are the former edits that a keeper's update has taken back. */
export function undoneKeeping(before: Layout, after: Layout, undone: readonly Member[], step: Step): Warning[] {
  const kept = undone.filter(isActive).filter(({ keeps }) => keeps);
  const tests = upset(kept, before.lines, after.lines, step).flatMap((member) => testsForReturns(member, before));
  if (tests.length === 0) return [];
  const setters = step.declared.filter(({ edit }) => !edit.removes && !edit.rewrites && !edit.list);
  const asked = indexesOf(
    after.places.filter(({ uses }) => setters.some(({ key }) => uses.get(key)?.role === "wrote")),
  );
  const added = compare(before.lines, after.lines).map((one) => ({ at: one.after.start, length: size(one.after) }));
  const unasked = [...indexesOf(added)].filter((index) => !asked.has(index)).map((index) => after.lines.at(index));
  return unasked.some((line) => tests.some((isBack) => isBack(line))) ? [KEPT_UNDONE] : [];
}

/** For each line that an edit has taken, whether another line brings it back. A replacement or an item takes only some words. */
function testsForReturns({ key, edit }: Active, { lines, places }: Layout): ((line: string) => boolean)[] {
  return places
    .filter(({ uses }) => uses.has(key))
    .flatMap(({ old, at, length }) => {
      const present = lines.slice(at, length);
      const left = new Set(wordsOf(present));
      return old.lines
        .filter((original) => isLive(original) && !present.includes(original))
        .map((original) => {
          const gone = wordsOf([original]).filter((word) => !left.has(word));
          return (line: string) => {
            const words = wordsOf([line]);
            const back = gone.filter((word) => words.includes(word)).length;
            return back > 0 ? back === gone.length || edit.list !== undefined : line === original && !edit.list;
          };
        });
    });
}

function wordsOf(lines: readonly string[]): string[] {
  return lines.filter(isLive).flatMap((line) => line.match(/[^\s,;:="']+/g) ?? []);
}
