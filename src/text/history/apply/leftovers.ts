// Someone can put our text where no record follows it. It then counts as theirs, and outlives the edit.
import { lineNumbers } from "../../error";
import type { Layout } from "../layout/layout";
import { areEqual, isBlank, isChanged, type Member, type Place } from "../layout/place";
import { Outline } from "../record/outline";
import { listIn } from "../recover/items";
import type { Leaver } from "./leave";
import type { Warning } from "./warnings";

/** For a block that is written again: whether its lines are still in its place, without their markers. */
export function unmarkedBlock({ lines, places }: Layout, { key, edit }: Member): Warning[] {
  const gaps =
    edit?.marker === undefined ? [] : places.filter(({ drift, length }) => length === 0 && drift?.keys.includes(key));
  const starts = gaps.flatMap(({ at, uses }) => {
    const body = uses.get(key)?.alone?.slice(1, -1) ?? [];
    return isBlank(body) ? [] : [at, at - body.length].filter((start) => lines.holds(body, start));
  });
  const message = `The block's markers have gone, so it is written again. Its former text, from ${lineNumbers(starts.slice(0, 1))}, counts as someone's and will stay. Take that out.`;
  return starts.length > 0 ? [{ message }] : [];
}

/** For an edit that takes its items back: whether another line of the key in its section has one too. */
export function strayItems(before: Layout, { member: { key, edit }, onDrop }: Leaver): Warning[] {
  const list = edit?.list;
  if (!list || !edit.syntax || edit.removes || onDrop === "keep") return [];
  const isWork = ({ uses, old }: Place, use = uses.get(key)) =>
    use?.role === "wrote" && !areEqual(use.alone ?? [], old.lines);
  const first = before.places.find((place) => isWork(place));
  const isOwn = (at: number) =>
    before.places.some((place) => place.at <= at && at < place.at + place.length && isChanged(before.lines, place));
  const holds = (at: number) =>
    listIn(list.syntax, before.lines.slice(at, 1))?.items.some((item) => list.wanted.includes(item)) === true;
  if (!first) return [];
  const { start, end } = Outline.of(before.lines).sectionRange(first.at);
  const range = { start, end: Math.min(end, before.lines.length) };
  const strays = list.syntax.search(before.lines, range).filter((at) => !isOwn(at) && holds(at));
  const message = `Another line of the key has the item too, on ${lineNumbers(strays)}, and stays. If the item must go, take it out there.`;
  return strays.length > 0 ? [{ message }] : [];
}
