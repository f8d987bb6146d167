// A line with no pattern cannot match someone's version of it, which then counts as theirs.
import type { Lines } from "../../content/lines";
import { lineNumbers } from "../../error";
import { isLive } from "../layout/place";
import { Outline } from "../record/outline";
import type { Situation } from "../situation";
import { deletedFormer } from "./deleted-spots";
import { gapsOf } from "./gaps";
import type { Active, Step } from "./step";
import type { Warning } from "./warnings";

/** For a line with no pattern that is written again, perhaps under a new name: whether its place holds one that starts alike. */
export function changedLine(
  { layout: before, resources }: Situation,
  after: Lines,
  member: Active,
  step: Step,
): Warning[] {
  if (!member.edit.adopts) return [];
  const owner = step.repairing.has(member.key) ? member : deletedFormer(before, member, step);
  const gaps = owner ? gapsOf(before, owner, resources.get(owner.resource)?.record) : [];
  const versions = gaps.flatMap(({ ours, strangers }) => {
    const isVersion = (index: number) =>
      ours.some((line) => isLive(line) && isLikest(before.lines, index, line, strangers));
    return strangers.filter(isVersion).flatMap((index) => indexAfter(before.lines, after, index) ?? []);
  });
  const message = `The line had gone, so it is written again. Another one like it stands in its place, now on ${lineNumbers(versions)}, and this edit leaves it alone. If that is a changed version of it, take it out, and give the edit a regexp that matches both.`;
  return versions.length > 0 ? [{ message }] : [];
}

/** Where a line stands after a step, if it still does. */
function indexAfter(before: Lines, after: Lines, index: number): number | undefined {
  const text = before.slice(index, 1);
  return after.find(text, after.all)[before.find(text, before.all).indexOf(index)];
}

/** Whether the line at an index starts with as many of our words as any of its section does, `strangers` apart. One word counts only if it is rare. */
function isLikest(lines: Lines, index: number, ours: string, strangers: readonly number[]): boolean {
  const wordsOf = (line: string) => line.toLowerCase().match(/[^\s=:!]+/g) ?? [];
  const words = wordsOf(ours);
  const likenessAt = (at: number) => {
    const theirs = wordsOf(lines.at(at));
    return [...words, undefined].findIndex((word, nth) => word === undefined || word !== theirs[nth]);
  };
  const own = likenessAt(index);
  if (own === 0 || own === words.length) return own > 0;
  const { start, end } = Outline.of(lines).sectionRange(index);
  for (let at = start; at < end - 1; at++)
    if (!strangers.includes(at) && likenessAt(at) >= own + Number(own > 1)) return false;
  return true;
}
