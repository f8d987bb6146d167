import { compare, size } from "../content/compare";
import type { Lines } from "../content/lines";
import type { Memory } from "../edits/edit";
import type { Edit } from "../edits/kinds";
import { LineInFileError } from "../error";
import { applyEdit } from "./apply";
import { groupBy } from "./context";
import { endFacts, restoreFinalNewline } from "./file-facts";
import type { Holder } from "./holders";
import { repair, type Result } from "./repair";
import { type Outcome, revert } from "./revert";
import { layersOf } from "./take-back";
import { type FileFacts, type Hunk, keyOf, type Trace } from "./trace";

export interface Former {
  edit: Edit;
  trace: Trace;
}

export interface Surroundings {
  holders: readonly Holder[];
  facts: FileFacts;
  released: ReadonlySet<string>;
  stamp(): number;
}

export interface Updated extends Result {
  /** What became of the former edit's hunks. */
  outcomes: Outcome[];
}

/** Takes the former edit back and applies the new one, in the same place where its placement options allow. */
export function update(lines: Lines, edit: Edit, former: Former, around: Surroundings): Updated {
  // Drift is mended first, so that the first original is not forgotten. That is right only where the new edit would
  // have overwritten the drift anyway: in any other case it is someone's work, and must survive.
  const mended = unlessRefused(() => {
    const repaired = repair(lines, former.edit, former.trace, around.stamp(), around.released);
    return repaired.lines === lines
      ? undefined
      : swap(repaired.lines, edit, { ...former, trace: repaired.trace }, around);
  });
  const direct = swap(lines, edit, former, around);
  return mended && haveSameLines(mended.lines, direct.lines) ? mended : direct;
}

function swap(start: Lines, edit: Edit, former: Former, around: Surroundings): Updated {
  let lines = start;
  let outcomes: Outcome[] = [];
  for (const hunks of layersOf(former.trace)) {
    const reverted = revert(lines, former.trace, hunks, "restore", around.holders);
    for (const { spot } of outcomes) if (spot) spot.at = reverted.moved(spot.at);
    outcomes = outcomes.concat(reverted.outcomes);
    lines = reverted.lines;
  }
  if (lines !== start) lines = restoreFinalNewline(lines, around.facts, former.trace.hunks);

  const memory = {
    isDone: () => false,
    ...(edit.placement === former.edit.placement && placeOf(outcomes, former.edit)),
  };
  const applied = applyEdit(lines, edit, memory, around.stamp());

  // A hunk that takes an earlier one's place takes its turn too, so that later edits beside it are still undone first.
  const placeKey = (at: number | undefined, hunk: Hunk) => `${at} ${keyOf(hunk.old)}`;
  const undone = outcomes.filter(({ spot, yielded }) => spot && !yielded);
  const earlier = groupBy(undone, ({ spot, hunk }) => placeKey(spot?.at, hunk));
  const hunks = [...applied.origins].map(([fresh, origin]): Hunk => {
    const there = earlier.get(placeKey(origin, fresh)) ?? [];
    const same = there.findIndex(({ hunk }) => keyOf(hunk.new) === keyOf(fresh.new));
    const first = (same < 0 ? there[0] : there.splice(same, 1)[0])?.hunk;
    if (!first) return fresh;
    if (same >= 0 && edit.placement === former.edit.placement && first.wasOpen === fresh.wasOpen) return first;
    if (fresh.new.length === 0) return fresh;
    return { ...fresh, stamp: first.stamp, ...(first.adopted && { adopted: true }) };
  });
  // A removed line that came back below an unterminated one, only to go again, must not leave a newline behind.
  const ended = restoreFinalNewline(applied.lines, endFacts(start, lines, Infinity), former.trace.hunks);
  return { ...applied, lines: ended, trace: { ...applied.trace, hunks }, outcomes };
}

function placeOf(outcomes: readonly Outcome[], former: Edit): Omit<Memory, "isDone"> {
  const spots = outcomes.flatMap(({ hunk, spot }) => (spot ? [{ ...spot, hunk }] : []));
  if (former.list) return { previous: new Map(spots.map(({ at, previous }) => [at, previous])) };
  const adopted = former.rewrites ? undefined : spots.find(({ hunk, length }) => hunk.adopted && length > 0);
  // Blank lines only pad a block, so anything else marks the place better.
  const vacated = spots.filter(({ hunk, length }) => hunk.new.length > 0 && length === 0);
  const spot = adopted ?? vacated.find(({ hunk }) => hunk.new[0] !== "") ?? vacated.find(() => former.kind === "line");
  return spot ? { place: { at: spot.at, remove: spot.length, endings: [spot.ending] } } : {};
}

function haveSameLines(a: Lines, b: Lines): boolean {
  const differences = compare(a, b);
  const changed = (lines: Lines, side: "before" | "after") =>
    keyOf(differences.flatMap((difference) => lines.slice(difference[side].start, size(difference[side]))).sort());
  return changed(a, "before") === changed(b, "after");
}

function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof LineInFileError) return undefined;
    throw error;
  }
}
