// Someone can put our text where no record follows it. It then counts as theirs, and outlives the edit.
import type { Lines } from "../../content/lines";
import { lineNumbers, unlessRefused } from "../../error";
import type { Edit } from "../../edits/kinds";
import type { Layout } from "../layout/layout";
import { areEqual, isChanged, isLive, type Member, type Place } from "../layout/place";
import { isOverKept } from "../record/kept";
import { Outline } from "../record/outline";
import type { FileRecord } from "../record/record";
import { listIn } from "../layout/items";
import { formerBlock } from "./former-spots";
import { type Active, planAgain, type Step } from "./step";
import type { Warning } from "./warnings";

/** For a new block: whether it may be a kept one under another name, which will not make way for it. */
export function keptTwin(before: Layout, member: Active, step: Step): Warning[] {
  const keepers = member.edit.marker === undefined ? [] : step.leaving.filter(({ keeps }) => keeps);
  const changes = keepers.length > 0 ? (planAgain(member.edit, before.lines, step)?.changes ?? []) : [];
  const twin = formerBlock(before, member, changes, { ...step, leaving: keepers });
  const keeper = keepers.find(({ key }) => twin?.length && twin.uses.has(key));
  const message = `${keeper?.label} keeps a block like this one, even if it leaves the program. If this is its new name, add an alias or give it the old marker. Otherwise both stay.`;
  return keeper ? [{ message }] : [];
}

/** Whether a step has brought back a line with a keeper's text, which that keeper had added elsewhere too. */
export function doubledKept(before: Lines, after: Lines, record: FileRecord | undefined): Warning[] {
  const marks = before === after ? [] : (record?.entries.flatMap((entry) => entry.marks) ?? []);
  const kept = marks
    .filter((mark) => isOverKept(mark) && mark.old.length === 1)
    .flatMap(({ old }) => old.filter(isLive));
  if (kept.length === 0) return [];
  const was = copiesOf(kept, before);
  const doubled = [...copiesOf(kept, after)].find(([line, now]) => now.length === 2 && was.get(line)?.length === 1);
  if (!doubled) return [];
  const message = `A kept line now stands twice, on ${lineNumbers(doubled[1])}. Take out the one that you do not need.`;
  return [{ message }];
}

/** Where each of some lines stands, in one pass. */
function copiesOf(wanted: readonly string[], lines: Lines): Map<string, number[]> {
  const copies = new Map(wanted.map((line): [string, number[]] => [line, []]));
  for (let index = 0; index < lines.length; index++) copies.get(lines.at(index))?.push(index);
  return copies;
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
    before.places.some(
      (place) => place.at <= at && at < place.at + place.length && (place === first || isChanged(before.lines, place)),
    );
  const holds = (at: number) =>
    listIn(list.syntax, before.lines.slice(at, 1))?.items.some((item) => list.wanted.includes(item) && isOrphan(item));
  const { start, end } = Outline.of(before.lines).sectionRange(first.at);
  const range = { start, end: Math.min(end, before.lines.length) };
  const strays = list.syntax.search(before.lines, range).filter((at) => !isOwn(at) && holds(at));
  const message = `Another line of the key has the item too, on ${lineNumbers(strays)}, and stays. If the item must go, take it out there.`;
  return strays.length > 0 ? [{ message }] : [];
}
