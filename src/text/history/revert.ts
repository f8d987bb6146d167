import type { Change, Lines } from "../content/lines";
import { ListSyntax } from "../edits/item-list";
import { concerned, type Holder } from "./holders";
import { countBelow, locate } from "./locate";
import { ANY_ITEM, type ItemPolicy, removeItems, revertItems } from "./revert-items";
import { Rights } from "./rights";
import { type Hunk, isClaim, type Trace } from "./trace";

/** `"restore"` puts back what was there. `"remove"` takes our text out and puts nothing back. */
export type Mode = "restore" | "remove";

/** What became of one hunk. */
export interface Outcome {
  hunk: Hunk;
  /** Someone has changed its text, so it was left alone. */
  lost?: true;
  /** The holder that it gave way to, and the part of it that is still to be taken back. */
  yielded?: { to: Holder; rest: Hunk };
  /** Where it was taken back: the index in the new lines, how many lines stand there now, and what stood there before. */
  spot?: { at: number; length: number; previous: string; ending: string };
}

interface Step extends Outcome {
  change?: Change;
}

/** Takes back hunks that were written together, as far as `holders` allow. */
export function revert(lines: Lines, trace: Trace, hunks: readonly Hunk[], mode: Mode, holders: readonly Holder[]) {
  const { places, returned } = locate(lines, trace, hunks);
  // Others may have added their items to a list since.
  const lists = trace.list ? [...places.values()].map((at) => lines.at(at)) : [];
  const texts = [...hunks.flatMap((hunk) => [...hunk.old, ...hunk.new]), ...lists];
  const rights = concerned(holders, texts).map((holder) => new Rights(holder, lines));
  const syntax = trace.list && new ListSyntax(trace.list);
  const steps = hunks.map((hunk): Step => {
    const at = places.get(hunk);
    if (at === undefined) return returned.has(hunk) || isClaim(hunk) ? { hunk } : { hunk, lost: true };
    const site = { lines, hunk, at, mode, rights };
    return syntax && hunk.new.length === 1 ? itemStep(site, syntax, trace.list?.wanted ?? []) : lineStep(site);
  });
  return { ...carryOut(lines, steps), outcomes: steps as Outcome[] };
}

/** Makes the steps' changes in one go, and notes each one's spot. */
function carryOut(lines: Lines, steps: readonly Step[]) {
  const changes: Change[] = [];
  const stillSuit = endingsTest(lines);
  let [end, shift] = [0, 0];
  const acting = steps.flatMap((step) => (step.change ? [{ step, ...step.change }] : []));
  for (const { step, at, remove, insert } of acting.sort((a, b) => a.at - b.at || a.remove - b.remove)) {
    const { eol, endings = step.hunk.old.map(() => eol), wasOpen } = step.hunk;
    // The gap of a removal can fall inside another hunk's lines.
    const start = Math.max(at, end);
    const tookOnlyEnding = eol === "" && wasOpen === false && remove === lines.length;
    changes.push({ at: start, remove, insert, ...((tookOnlyEnding || stillSuit(eol, endings)) && { endings }) });
    step.spot = { at: start + shift, length: insert.length, previous: lines.at(at), ending: lines.ending(at) };
    end = start + remove;
    shift += insert.length - remove;
  }
  // A final newline that an edit took off comes back. One that someone has added since stays.
  const wasOpen = end === lines.length ? acting.at(-1)?.step.hunk.wasOpen : undefined;
  return { lines: lines.splice(changes, wasOpen && !lines.open ? undefined : wasOpen), moved: mover(changes) };
}

interface Site {
  lines: Lines;
  hunk: Hunk;
  at: number;
  mode: Mode;
  rights: Rights[];
}

function lineStep({ hunk, at, mode, rights }: Site): Step {
  const owner = rights.find((right) => right.owns(at, hunk.new.length));
  if (owner)
    return isClaim(hunk) && mode === "restore" ? { hunk } : { hunk, yielded: { to: owner.holder, rest: hunk } };
  const removal = { at, remove: hunk.new.length, insert: [] };
  if (mode === "remove") return { hunk, change: removal };

  const objector = isClaim(hunk) ? undefined : rights.find((right) => right.objects(at, hunk.old))?.holder;
  if (!objector) return { hunk, change: { ...removal, insert: hunk.old } };
  // An edit that would only rework the old text does not want the line gone.
  if (objector.edit.rewrites || objector.edit.list) return { hunk, yielded: { to: objector, rest: hunk } };
  return { hunk, change: removal, yielded: { to: objector, rest: { ...hunk, new: [], twins: 0 } } };
}

function itemStep({ lines, hunk, at, mode, rights }: Site, syntax: ListSyntax, wanted: string[]): Step {
  const line = lines.at(at);
  const take = (policy: ItemPolicy) =>
    mode === "restore"
      ? revertItems(syntax, hunk, wanted, line, policy)
      : removeItems(
          syntax,
          line,
          wanted.filter((item) => policy.mayRemove(item)),
        );
  const becomes = (text: string) => ({ at, remove: 1, insert: [text] });
  const whole = take(ANY_ITEM);

  const objector = rights.find((right) => take(right.overItems(at)) !== whole)?.holder;
  if (objector) {
    const policies = rights.map((right) => right.overItems(at));
    const allowed = take({
      mayRemove: (item) => policies.every((policy) => policy.mayRemove(item)),
      mayReturn: (item) => policies.every((policy) => policy.mayReturn(item)),
    });
    return { hunk, change: becomes(allowed), yielded: { to: objector, rest: hunk } };
  }
  if (line === hunk.new[0] && (mode === "restore" || hunk.old.length === 0)) {
    return { hunk, change: { at, remove: 1, insert: hunk.old } };
  }
  const isLost = whole === line && wanted.length > 0 && !isClaim(hunk);
  return isLost ? { hunk, lost: true } : { hunk, change: becomes(whole) };
}

/** Gives the function that tells whether a hunk's old endings still suit a file, which may have been converted since. */
function endingsTest({ text }: Lines): (eol: string, endings: string[]) => boolean {
  const used = [...(text.includes("\r\n") ? ["\r\n"] : []), ...(/(?<!\r)\n/.test(text) ? ["\n"] : [])];
  if (used.length > 0) return (eol, endings) => (eol ? used.includes(eol) : !endings.includes("\r"));
  return (_, endings) => !text.includes("\r") || endings.every((ending) => !ending.includes("\n"));
}

/** Gives the function that tells where an index is after `changes`. */
function mover(changes: readonly Change[]): (index: number) => number {
  const starts = changes.map(({ at }) => at);
  const shifts = [0];
  for (const { insert, remove } of changes) shifts.push((shifts.at(-1) ?? 0) + insert.length - remove);
  return (index) => index + (shifts[countBelow(starts, index)] ?? 0);
}
