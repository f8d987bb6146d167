// Someone can put our text where no record follows it. It then counts as theirs, and outlives the edit.
import type { Lines } from "../../content/lines";
import { lineNumbers, unlessRefused } from "../../error";
import type { Edit } from "../../edits/kinds";
import type { Layout } from "../layout/layout";
import { areEqual, isChanged, isLive, type Member, type Place } from "../layout/place";
import { Outline } from "../record/outline";
import { listIn } from "../recover/items";
import type { Situation } from "../situation";
import { deletedFormer } from "./deleted-spots";
import { formerBlock } from "./former-spots";
import { gapsOf } from "./gaps";
import { type Active, planAgain, type Step } from "./step";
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
      ours.some((line) => isLive(line) && isLikest(before.lines, index, line, strangers)) &&
      after.find(before.lines.slice(index, 1), after.all).length > 0;
    return strangers.filter(isVersion);
  });
  const message = `The line had gone, so it is written again. Another one like it stands in its place, on ${lineNumbers(versions)}, and will stay. If that is a changed version of it, take it out, and give the edit a regexp that matches both.`;
  return versions.length > 0 ? [{ message }] : [];
}

/** Whether the line at an index starts with as many of our words as any does, `strangers` apart. One word counts only if it is rare. */
function isLikest(lines: Lines, index: number, ours: string, strangers: readonly number[]): boolean {
  const wordsOf = (line: string) => line.toLowerCase().match(/[^\s=:]+/g) ?? [];
  const words = wordsOf(ours);
  const likenessAt = (at: number) => {
    const theirs = wordsOf(lines.at(at));
    return [...words, undefined].findIndex((word, nth) => word === undefined || word !== theirs[nth]);
  };
  const own = likenessAt(index);
  if (own === 0) return false;
  for (let at = 0; at < lines.length; at++)
    if (!strangers.includes(at) && likenessAt(at) >= own + Number(own > 1)) return false;
  return true;
}

/** For a new block: whether it may be a kept one under another name, which will not make way for it. */
export function keptTwin(before: Layout, member: Active, step: Step): Warning[] {
  const keepers = member.edit.marker === undefined ? [] : step.leaving.filter(({ keeps }) => keeps);
  const changes = keepers.length > 0 ? (planAgain(member.edit, before.lines, step)?.changes ?? []) : [];
  const twin = formerBlock(before, member, changes, { ...step, leaving: keepers });
  const keeper = keepers.find(({ key }) => twin?.length && twin.uses.has(key));
  const message = `${keeper?.label} keeps a block like this one, even if it leaves the program. If this is its new name, add an alias or give it the old marker. Otherwise both stay.`;
  return keeper ? [{ message }] : [];
}

/** For an edit that takes its items back: whether another line of the key in its section has one that no edit looks after. */
export function strayItems(before: Layout, { key, edit }: Member, staying: readonly Member[]): Warning[] {
  const list = edit?.list;
  if (!list || !edit.syntax || edit.removes) return [];
  const isWork = ({ uses, old }: Place, use = uses.get(key)) =>
    use?.role === "wrote" && !areEqual(use.alone ?? [], old.lines);
  const first = before.places.find((place) => isWork(place));
  if (!first) return [];

  const homeOf = (one: Edit) =>
    JSON.stringify([one.list?.syntax.source, unlessRefused(() => one.heading?.(before.lines))]);
  const heirs = staying.flatMap(({ edit: other }) => (other?.list && homeOf(other) === homeOf(edit) ? other.list : []));
  const isOrphan = (item: string) => !heirs.some((heir) => heir.wanted.includes(item) || heir.rejects(item));
  const isOwn = (at: number) =>
    before.places.some((place) => place.at <= at && at < place.at + place.length && isChanged(before.lines, place));
  const holds = (at: number) =>
    listIn(list.syntax, before.lines.slice(at, 1))?.items.some((item) => list.wanted.includes(item) && isOrphan(item));
  const { start, end } = Outline.of(before.lines).sectionRange(first.at);
  const range = { start, end: Math.min(end, before.lines.length) };
  const strays = list.syntax.search(before.lines, range).filter((at) => !isOwn(at) && holds(at));
  const message = `Another line of the key has the item too, on ${lineNumbers(strays)}, and stays. If the item must go, take it out there.`;
  return strays.length > 0 ? [{ message }] : [];
}
