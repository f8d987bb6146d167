import type { Lines } from "../../content/lines";
import { isMisfit, unlessRefused } from "../../error";
import type { Layout } from "../layout/layout";
import { areEqual, isBlank, isChanged, isMade, isUsedBy, type Member, type Place, withUse } from "../layout/place";
import { appease, concerned, eviction, fight, upset } from "./fights";
import { evictedPlaces } from "./headings";
import { lastHeadingOf } from "./last-heading";
import { withoutStale } from "./leave";
import { rebuild, type Rebuilt } from "./rebuild";
import { noteStakes } from "./stakes";
import { type Active, isActive, isSettled, planAgain, type Step } from "./step";
import { hasStrandedCopy } from "./stranded";
import { forgotten, perhapsUnfinished, unfinished, type Warning } from "./warnings";

export interface Turn {
  /** The resource's edits, in order. */
  subjects: readonly Active[];
  /** Its former edits that have changed or been dropped. */
  undone: readonly Member[];
  /** The edits of the other resources, the ones that this run has not met first. */
  others: readonly Member[];
}

export interface Turned {
  layout: Layout;
  found: number;
  /** How many lines of the original each subject matches. */
  matches: Map<string, number>;
  involved: Set<string>;
  warnings: Warning[];
}

/** Brings a file in line with one resource's edits: a create, an update and a repair are all this. */
export function takeTurn(start: Layout, turn: Turn, step: Step): Turned {
  const turned = inBestOrder(start, turn, step);
  return { ...turned, layout: leanOnWork(start, turned.layout, turn, step) };
}

function inBestOrder(start: Layout, turn: Turn, step: Step): Turned {
  const { subjects, others } = turn;
  const onTop = [...others, ...subjects];
  const stamp = Math.min(...[...subjects, ...turn.undone].map((member) => member.stamp));
  // A resource that this run has not met may be leaving. It stays on top only if it gets in nobody's way.
  const later = others.filter((other) => other.turn === undefined && other.stamp > stamp);
  const unmet = others.filter((other) => other.turn === undefined);
  const below = (above: readonly Member[]) => [
    ...others.filter((other) => !above.includes(other)),
    ...subjects,
    ...above,
  ];

  if (later.length > 0 && turn.undone.length > 0) {
    const asSaved = unlessRefused(() => inOrder(start, turn, below(later), step));
    if (asSaved && subjects.every((member) => isSettled(asSaved.layout.lines, member, step)))
      return finish(start, asSaved, turn, step);
  }
  // What the edit needs may have been used up by one that is leaving.
  const beneath = () => {
    const staked = subjects.reduce((layout, member) => noteStakes(layout, member, step).layout, start);
    const turned = unlessRefused(() =>
      inOrder(staked, { ...turn, undone: [...turn.undone, ...subjects] }, below(unmet), step),
    );
    const isRight = turned && subjects.every((member) => isSettled(turned.layout.lines, member, step));
    return isRight ? finish(start, turned, turn, step) : undefined;
  };
  const isHidden = unmet.length > 0 && subjects.some((member) => hasHiddenAnchor(start, member, step));
  try {
    return (isHidden && unlessRefused(beneath)) || finish(start, inOrder(start, turn, onTop, step), turn, step);
  } catch (error) {
    const turned = isMisfit(error) && unmet.length > 0 ? beneath() : undefined;
    if (!turned) throw error;
    return turned;
  }
}

/** Whether an edit that has no text in the file yet would find its anchor only in the original. */
function hasHiddenAnchor(layout: Layout, { key, edit }: Active, step: Step): boolean {
  const isAstray = (lines: Lines) => planAgain(edit, lines, step)?.changes.some((one) => one.isAstray);
  return (
    !layout.places.some(({ uses }) => uses.has(key)) &&
    isAstray(layout.lines) === true &&
    isAstray(layout.original) === false
  );
}

function inOrder(start: Layout, turn: Turn, order: readonly Member[], step: Step): Turned {
  const first = rebuild(start, { undone: turn.undone, order }, step);
  const matches = new Map(first.found);
  const staked = (layout: Layout) =>
    withoutStale(
      turn.subjects.reduce((current, member) => {
        const noted = noteStakes(current, member, step);
        if (noted.matches !== undefined) matches.set(member.key, noted.matches);
        return noted.layout;
      }, layout),
    );
  const bounded = forgetRepairs(start, staked(first.layout), order, step);
  let { layout } = bounded;

  const due = new Set(outOfOrder(layout, turn, step));
  // Every subject is applied again. One that has work to do starts afresh, or its text would be doubled.
  const isUndone = (member: Active) => due.has(member) || !isSettled(layout.lines, member, step);
  const again = (members: readonly Member[]) =>
    rebuild(layout, { undone: turn.subjects.filter(isUndone), order: members }, step);
  const second =
    due.size > 0 && !hasSwallowed(start, layout, step)
      ? (withUnmetLast(again, order, step) ?? again(order))
      : undefined;
  if (second) layout = staked(second.layout);
  const found = [...first.found.values()].reduce((sum, count) => sum + count, 0);
  return {
    layout,
    found,
    matches,
    involved: new Set([...first.involved, ...(second?.involved ?? [])]),
    warnings: bounded.warnings,
  };
}

/**
 * The resources that this run has not met go last, unless they get in the way of one that it has: if they stay, that is their
 * place. Put first, they would change the file, and change it back in their own steps.
 */
function withUnmetLast(
  again: (order: readonly Member[]) => Rebuilt,
  order: readonly Member[],
  step: Step,
): Rebuilt | undefined {
  const unmet = order.filter(({ turn }) => turn === undefined);
  if (unmet.length === 0) return undefined;
  const rebuilt = unlessRefused(() => again([...order.filter(({ turn }) => turn !== undefined), ...unmet]));
  const met = order
    .filter(isActive)
    .filter(({ key, turn }) => turn !== undefined && (step.subjects.has(key) || rebuilt?.involved.has(key)));
  return rebuilt && met.every((member) => isSettled(rebuilt.layout.lines, member, step)) ? rebuilt : undefined;
}

/** Whether a line that another resource added has been joined to the file's own text. Taking that back would lose its spot. */
function hasSwallowed(start: Layout, { places }: Layout, step: Step): boolean {
  const isOthers = ({ uses }: Place) => [...uses.keys()].some((key) => !step.subjects.has(key));
  const joined = places.filter((place) => place.step === step && !isMade(place));
  const ids = new Set(joined.filter(isOthers).flatMap((place) => place.ids));
  return start.places.some(
    (place) => ids.has(place.ids[0] ?? "") && place.length > 0 && isMade(place) && isOthers(place),
  );
}

/**
 * The subjects whose result may depend on the order of the program, now that all that they share a place with have
 * been met, or on what an earlier edit has changed in this run.
 */
function outOfOrder({ lines, places }: Layout, { subjects, others }: Turn, step: Step): Active[] {
  const members = new Map<string, Member>();
  for (const member of others.concat(subjects)) members.set(member.key, member);
  const keys = new Set<string>();
  const news: Place[] = [];
  for (const place of places) {
    if (place.step && place.length > 0) news.push(place);
    if (place.uses.size < 2) continue;
    const users = [...place.uses].flatMap(([key, use]) => (use.role === "leans" ? [] : (members.get(key) ?? [])));
    const mayDiffer = place.step ? !users.every(({ edit }) => edit?.list) : users.some(({ edit }) => edit?.rewrites);
    const isDue = users.length > 1 && mayDiffer && users.every(({ turn }) => turn !== undefined);
    if (isDue) for (const { key } of users) keys.add(key);
  }
  const isEarlier = (place: Place, { turn = 0 }: Member) =>
    [...place.uses.keys()].every((key) => (members.get(key)?.turn ?? Infinity) < turn);
  // A replacement must not see the text that later edits have just added.
  const rewriter = subjects.findIndex(({ key, edit }) => keys.has(key) && edit.rewrites);
  return subjects.filter((member, index) => {
    if (keys.has(member.key) || (rewriter >= 0 && index > rewriter && !step.repairing.has(member.key))) return true;
    if (!step.repairing.has(member.key) || member.edit.rewrites) return false;
    const texts = news.flatMap((place) => (isEarlier(place, member) ? lines.slice(place.at, place.length) : []));
    return concerned([member], texts).length > 0;
  });
}

/** A record keeps the first original and what the latest repair displaced. An earlier line comes back if it can. */
function forgetRepairs(start: Layout, layout: Layout, order: readonly Member[], step: Step) {
  const earlier = new Set(start.places.filter(({ byRepair }) => byRepair).map(({ ids }) => ids[0]));
  const latest = layout.places.filter(({ byRepair, ids }) => byRepair && !earlier.has(ids[0]));
  const keys = new Set(latest.flatMap(({ uses }) => [...uses.keys()].filter((key) => step.repairing.has(key))));
  const isOld = ({ ids, uses }: Place) => earlier.has(ids[0]) && [...uses.keys()].every((key) => keys.has(key));
  if (!layout.places.some(isOld)) return { layout, warnings: [] };

  const again = rebuild(layout.putBack(isOld, step), { undone: [], order }, step).layout;
  const places = again.places.map((place) =>
    isOld(place) ? [...keys].reduce((rest, key) => withUse(rest, key, undefined), place) : place,
  );
  const gone = again.places.filter((place) => isOld(place) && isChanged(again.lines, place));
  return { layout: again.with(places).pruned(), warnings: forgotten(gone) };
}

/** Refuses fights, and does the work that later edits have given to earlier ones. */
function finish(start: Layout, turned: Turned, { subjects, others }: Turn, step: Step): Turned {
  const { lines } = turned.layout;
  if (lines === start.lines) return turned;
  const met = others.filter(isActive).filter(({ turn }) => turn !== undefined);
  const isRestless = (text: typeof lines) => (member: Active) => !isSettled(text, member, step);
  // The settings under a block's heading go after it, even if it is the last subject.
  const isFollowed = subjects.at(-1)?.edit.marker !== undefined && others.some(({ key }) => turned.involved.has(key));
  const hasHeading = subjects.some(({ edit }) => lastHeadingOf(edit, lines) !== undefined);
  const hasCopy = (layout: Layout, member: Active) => hasHeading && hasStrandedCopy(layout, member, step);
  const hasWork = (layout: Layout) => (member: Active) => isRestless(layout.lines)(member) || hasCopy(layout, member);
  const own = (isFollowed ? subjects : subjects.slice(0, -1)).filter(hasWork(turned.layout));
  const theirs = [...upset(met, start.lines, lines, step), ...met.filter((one) => hasCopy(turned.layout, one))];
  if (theirs.length + own.length === 0) return turned;

  let layout = appease(
    turned.layout,
    [...theirs, ...own],
    [...met.filter(({ key }) => turned.involved.has(key)), ...subjects],
    step,
  );
  const restless = subjects.find(isRestless(layout.lines));
  if (restless) throw fight(restless, { label: "a later edit" });
  layout = withoutStale(own.reduce((current, member) => noteStakes(current, member, step).layout, layout));
  const waiting = theirs.filter(hasWork(layout));
  const [evicted, last] = [waiting.find((member) => evictedPlaces(start, layout, member).length > 0), subjects.at(-1)];
  if (evicted && last) throw eviction(last, evicted);
  const unmet = new Set(step.unmet.map(({ key }) => key));
  const isShared = ({ key }: Member) => layout.places.some((place) => place.uses.has(key) && isUsedBy(place, unmet));
  const warnings = [...turned.warnings, ...waiting.map((one) => (isShared(one) ? perhapsUnfinished : unfinished)(one))];
  return { ...turned, layout, warnings };
}

/** Other resources save nothing in this step. What they have done for the subject's sake is in its record, and goes with it. */
function leanOnWork(start: Layout, end: Layout, { subjects, undone }: Turn, step: Step): Layout {
  const cause = subjects.at(-1);
  const isOthers = ({ uses, step: last }: Place) =>
    last === step && ![...uses.keys()].some((key) => step.subjects.has(key));
  if (!cause || !end.places.some(isOthers)) return end;
  const before = new Map(start.places.map((place) => [place.ids[0], place]));
  const isWork = (place: Place) => {
    const earlier = before.get(place.ids[0]);
    const text = earlier ? start.lines.slice(earlier.at, earlier.length) : place.old.lines;
    const now = end.lines.slice(place.at, place.length);
    // The edit whose record had it may just have been dropped.
    const wasOurs = undone.some(({ key }) => earlier?.uses.get(key)?.role === "leans");
    // Any other text can be told by replaying their edits.
    return isChanged(end.lines, place) && (wasOurs || !areEqual(text, now)) && isBlank(now);
  };
  return end.with(
    end.places.map((place) =>
      isOthers(place) && isWork(place) ? withUse(place, cause.key, { role: "leans" }) : place,
    ),
  );
}
