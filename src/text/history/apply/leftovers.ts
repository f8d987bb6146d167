// Someone can put our text where no record follows it. It then counts as theirs, and outlives the edit.
import { hashLine } from "../../content/hash";
import { lineNumbers, unlessRefused } from "../../error";
import type { Edit } from "../../edits/kinds";
import type { Layout } from "../layout/layout";
import {
  areEqual,
  indexesOf,
  isBlank,
  isChanged,
  isLive,
  isMade,
  type Member,
  type Place,
  type Span,
  spanAt,
  textDue,
} from "../layout/place";
import { Outline } from "../record/outline";
import type { FileRecord } from "../record/record";
import { listIn } from "../recover/items";
import { isTelling } from "../recover/likeness";
import { formerBlock } from "./former-spots";
import { type Active, planAgain, type Step } from "./step";
import type { Warning } from "./warnings";

/** How many lines someone may have put among ours. */
const SLACK = 4;

/** For a block that is written again: whether some of its lines are still in its place, without their markers. */
export function unmarkedBlock(before: Layout, member: Active, saved: FileRecord | undefined): Warning[] {
  if (member.edit.marker === undefined) return [];
  const starts = gapsOf(before, member, saved).flatMap((gap) => remnantsIn(before, gap));
  const message = `The block's markers have gone, so it is written again. Its former text, from ${lineNumbers(starts.slice(0, 1))}, counts as someone's and will stay. Take that out.`;
  return starts.length > 0 ? [{ message }] : [];
}

/** Where a block's lines stand at its spot: first as a whole, and then one by one. */
function remnantsIn(layout: Layout, { at, ours, strangers }: Gap): number[] {
  const { lines, places } = layout;
  const live = ours
    .slice(1, -1)
    .filter(isLive)
    .map((line) => line.trim());
  const singles = strangers.filter((index) => live.includes(lines.at(index).trim()));
  const wholes = bareCopiesOf(layout, ours);
  if (wholes.length + singles.length === 0) return [];

  // Several blocks may have lost their markers, and then each one's spot is anywhere among their lines.
  const vacant = places.filter(({ vacancy }) => vacancy);
  const bare = indexesOf(vacant.flatMap((place) => bareCopiesOf(layout, textDue(lines, place))));
  const passed = new Set([...bare, ...indexesOf(places.filter(isMade)), ...strangers]);
  const isNear = (copy: number, start = Math.min(at, copy)) =>
    lines.slice(start, Math.abs(at - copy)).every((line, offset) => passed.has(start + offset) || isBlank([line]));
  return [...wholes.map((copy) => copy.at).filter((copy) => isNear(copy)), ...singles.filter((one) => !bare.has(one))];
}

/** Where the original has all the lines that a block has between its markers. */
function bareCopiesOf({ lines, places }: Layout, block: readonly string[]): Span[] {
  const body = block.slice(1, -1);
  const starts = isBlank(body) ? [] : lines.find(body, lines.all);
  return starts.filter((at) => !spanAt(places, at)).map((at) => ({ at, length: body.length }));
}

/** For a line that is written again: whether it is still in its place, with more words than the edit can match. */
export function lengthenedLine(before: Layout, member: Active, saved: FileRecord | undefined): Warning[] {
  if (!member.edit.adopts) return [];
  const longer = gapsOf(before, member, saved).flatMap(({ ours, strangers }) => {
    const startsOurs = (text: string) =>
      ours.some((line) => isLive(line) && text.startsWith(line) && /^\s/.test(text.slice(line.length)));
    return strangers.filter((index) => startsOurs(before.lines.at(index)));
  });
  const message = `Someone has added to the line, so it is written again. Their version, on ${lineNumbers(longer)}, will stay. Take that out, and give the edit a regexp that matches both.`;
  return longer.length > 0 ? [{ message }] : [];
}

/** A spot where an edit's text is missing. */
interface Gap {
  at: number;
  ours: readonly string[];
  /** The new lines that stand between its old neighbours. */
  strangers: number[];
}

function gapsOf({ lines, places }: Layout, { key, name }: Member, saved: FileRecord | undefined): Gap[] {
  const marks = saved?.entries.find((entry) => entry.name === name)?.marks ?? [];
  const gaps = places.filter(({ drift, length }) => length === 0 && drift?.keys.includes(key));
  return gaps.map(({ at, ids, uses }) => {
    const ours = uses.get(key)?.alone ?? [];
    const { above = [], below = [] } = marks.find((mark) => mark.ids[0] === ids[0]) ?? {};
    const [known, taken] = [[...above, ...below].filter(isTelling), indexesOf(places)];
    const isNew = (index: number) =>
      index >= 0 && index < lines.length && !taken.has(index) && !known.includes(hashLine(lines.at(index)));
    let [start, end] = [at, at];
    while (at - start < ours.length + SLACK && isNew(start - 1)) start--;
    while (end - at < ours.length + SLACK && isNew(end)) end++;
    return { at, ours, strangers: Array.from({ length: end - start }, (_, offset) => start + offset) };
  });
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
