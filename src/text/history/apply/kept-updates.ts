// Only a delete leaves kept work in the file. An update takes it back, which may bring a revoked line back unasked.
import { compare, size } from "../../content/compare";
import type { Lines } from "../../content/lines";
import type { Layout } from "../layout/layout";
import { isLive, type Member } from "../layout/place";
import { upset } from "./fights";
import { type Active, isActive, type Step } from "./step";
import { KEPT_UNDONE, type Warning } from "./warnings";

/** `undone` are the former edits that a keeper's update has taken back. */
export function undoneKeeping(before: Layout, after: Lines, undone: readonly Member[], step: Step): Warning[] {
  const kept = undone.filter(isActive).filter(({ keeps }) => keeps);
  const gone = new Set(upset(kept, before.lines, after, step).flatMap((member) => wordsTakenBy(member, before)));
  if (gone.size === 0) return [];
  const setters = step.declared.filter(({ edit }) => !edit.removes && !edit.rewrites && !edit.list);
  const isUnasked = (line: string) => !setters.some(({ edit }) => edit.concerns(line));
  const added = compare(before.lines, after).flatMap((one) => after.slice(one.after.start, size(one.after)));
  return wordsOf(added.filter(isUnasked)).some((word) => gone.has(word)) ? [KEPT_UNDONE] : [];
}

/** The words of the original that are missing from an edit's places. A replacement or an item takes only a part of a line. */
function wordsTakenBy({ key }: Active, { lines, places }: Layout): string[] {
  return places
    .filter(({ uses }) => uses.has(key))
    .flatMap(({ old, at, length }) => {
      const left = new Set(wordsOf(lines.slice(at, length)));
      return wordsOf(old.lines).filter((word) => !left.has(word));
    });
}

function wordsOf(lines: readonly string[]): string[] {
  return lines.filter(isLive).flatMap((line) => line.match(/[^\s,;:="']+/g) ?? []);
}
