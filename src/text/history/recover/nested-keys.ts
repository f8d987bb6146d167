// In YAML, each service or host has the same keys, and so the same neighbours. Only the path of keys above a line tells
// them apart. People also rename a key, or put a comment on it, so one that has gone proves little.
import type { Span } from "../layout/place";
import { textOf } from "../record/mark";
import { homesOf } from "../record/names";
import { type Body, Nesting } from "../record/nesting";
import { Outline } from "../record/outline";
import type { Mark } from "../record/record";
import type { Signs } from "./signs";

/** How far above a line its key is looked for, once indents no longer show it. */
const REACH = 8;

/** Where the path of a spot leaves that of a mark. */
export interface Fork {
  /** The stanza that the spot is in at that depth, if any. */
  taken: Body | undefined;
  /** Those beside it that have the mark's key. */
  own: readonly Body[];
  isInnermost: boolean;
}

/** Undefined if the spot has all of the mark's keys, or is not in its outermost section. */
export function forkAt({ lines }: Signs, mark: Mark, at: number): Fork | undefined {
  const { keys = [] } = mark;
  const path = keys.length > 0 ? Nesting.of(lines).around(at, keys.length).toReversed() : [];
  const depth = keys.findIndex((key, nth) => path[nth + 1]?.heading !== key);
  const parent = path[depth];
  if (parent?.shape !== "indented" || path[0]?.heading !== homesOf(mark)[0]?.heading) return undefined;
  const own = parent.inner.get(keys[depth] ?? 0) ?? [];
  return { taken: path[depth + 1], own, isInnermost: depth === keys.length - 1 };
}

/** The stanza that has the mark's key, if a spot is under another, and more than that key has changed around it. */
export function keyElsewhere(signs: Signs, mark: Mark, span: Span): Body | undefined {
  const { taken, own: [own] = [] } = forkAt(signs, mark, span.at) ?? {};
  if (!taken || !own) return undefined;
  const now = Outline.of(signs.lines).around(span);
  const isAsWas = (side: "above" | "below") =>
    mark[side].every(
      (hash, nth) => hash === now[side][nth] || (hash === own.heading && now[side][nth] === taken.heading),
    );
  return isAsWas("above") && isAsWas("below") ? undefined : own;
}

/** The innermost stanza around a spot that has one of the mark's keys. */
export function keyedHomeAt({ lines }: Signs, { keys }: Mark, at: number): Body | undefined {
  return (
    keys &&
    Nesting.of(lines)
      .around(at, keys.length)
      .find(({ depth, heading }) => keys[depth - 1] === heading)
  );
}

/** The stanzas, at the depth of the one that gave a mark its `keyNames`, that have more of those than a spot's own. */
export function betterNamed(signs: Signs, { keyNames: [depth, ...names] = [] }: Mark, at: number): Body[] {
  const stanzaAt = (index: number) =>
    Nesting.of(signs.lines)
      .around(index, depth)
      .find((body) => body.depth === depth);
  if (depth === undefined) return [];
  const held = signs.among(names, stanzaAt(at)).length;
  return names
    .flatMap((hash) => signs.near(hash, at))
    .flatMap((index) => stanzaAt(index + 1) ?? [])
    .filter((body) => signs.among(names, body).length > held);
}

/** Whether a spot is under another key than the mark's, which is not merely that one renamed. */
export function isUnderOtherKey(signs: Signs, mark: Mark, span: Span): boolean {
  const fork = forkAt(signs, mark, span.at);
  if (!fork) return hasLeftOutermost(signs, mark, span);
  return fork.own.length > 0 ? hasHomeBeside(signs, mark, span, fork) : isOrphaned(signs, mark, span, fork);
}

/** Whether a removed line would return under no key at all, or another outermost one, while its own still stands. */
function hasLeftOutermost(signs: Signs, mark: Mark, { at, length }: Span): boolean {
  const [home] = homesOf(mark);
  if (!mark.keys || !home || length > 0 || mark.old.length === 0 || signs.homeAt(mark, at)) return false;
  const outermost = signs.around(at).at(-1);
  return signs.all(home.heading).length > 0 && (!outermost || /:\s*$/.test(signs.lines.at(outermost.start)));
}

/** Whether a stanza that has the mark's key would do as well as the spot's. */
function hasHomeBeside(signs: Signs, mark: Mark, { length }: Span, fork: Fork): boolean {
  const { above, below, keys = [] } = mark;
  // A line with too little indent may have cut it short.
  const beside = [...above.slice(0, 1), ...below.slice(0, 1), ...(fork.isInnermost ? [] : keys.slice(-1))];
  const isWhole = (body: Body) => body.indent === fork.taken?.indent || signs.among(beside, body).length > 0;
  // Our text is ours wherever someone has moved it.
  const hasText = (body: Body) => length === 0 || textOf(mark).length === 0 || signs.showsWork(mark, body);
  // The key may have passed to a new stanza. The old one then has the names.
  const names = namesAt(mark, fork);
  const held = signs.among(names, fork.taken).length;
  return fork.own.some((body) => isWhole(body) && hasText(body) && signs.among(names, body).length >= held);
}

/** Whether a removed line, whose key has gone, would join the key above or below, or miss the stanza that has its names. */
function isOrphaned(signs: Signs, mark: Mark, { at, length }: Span, fork: Fork): boolean {
  const [{ above, below, keys = [], removes }, { taken }] = [mark, fork];
  if (!removes) return false;
  // While its key is still to be put back, an equal line is another's.
  if (!keys.every(signs.isDue)) return length > 0;
  const isBelowKey = signs.among(keys.slice(-1), { start: at - REACH, end: at }).length > 0;
  const wasNeighbour = !taken || [...above, ...below].includes(taken.heading);
  if (fork.isInnermost && !isBelowKey && wasNeighbour) return true;
  return signs.among(namesAt(mark, fork), taken).length === 0 && betterNamed(signs, mark, at).length > 0;
}

/** Those of an outer stanza say nothing of the keys in it. */
function namesAt({ keyNames: [depth = 0, ...names] = [] }: Mark, { taken }: Fork): number[] {
  return taken && taken.depth > depth ? [] : names;
}
