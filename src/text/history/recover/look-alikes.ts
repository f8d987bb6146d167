// Where no section settles it, a place is found by its neighbours alone. Once it has lost some, another spot may have as many.
import { hashLine } from "../../content/hash";
import { encloses, type Range } from "../../content/lines";
import type { Span } from "../layout/place";
import type { Flipped } from "../layout/regroup";
import { textOf } from "../record/mark";
import { homesOf, newStanzas } from "../record/names";
import { EDGE, NEIGHBOURS, Outline, withinSection } from "../record/outline";
import type { Mark } from "../record/record";
import { isTelling } from "./likeness";
import { forkAt } from "./nested-keys";
import type { Signs } from "./signs";

/** How far from a spot a neighbour may have been pushed. */
const REACH = 2 * NEIGHBOURS.length;
/** Where no section shows, a blank line may end one. */
const BLANK = hashLine("");

/** Such a spot, if there is one beside the one that a reading took. `range` is where the edit's `within` reaches. */
export function lookAlikeOf(signs: Signs, mark: Mark, taken: Flipped, range: Range): Span | undefined {
  const outline = Outline.of(signs.lines);
  const [[home], [body]] = [homesOf(mark), signs.around(taken.at)];
  const isAtHome = !home || !body || body.heading === home.heading || signs.among(home.names, body).length > 0;
  const used = neighboursAt(outline, mark, taken);
  const [wanted, hashAt] = [sidesOf(mark).flat(), (index: number) => outline.hash(index) ?? EDGE];
  const missing = wanted.filter((hash) => !used.map(hashAt).includes(hash));
  // While no stanza has come or gone, and no neighbour has moved, a new heading is only a new name.
  const isRenamed = () => !newStanzas(mark, signs.lines) && signs.among(missing, signs.lines.all).length === 0;
  if (isAtHome ? missing.length === 0 : isRenamed()) return undefined;

  // Beyond a section that is not known to be the mark's, neighbours tell nothing.
  const tellingAt = (spot: Span) => {
    const [own] = isAtHome ? [] : signs.around(spot.at);
    return neighboursAt(outline, mark, spot).filter((index) => !own || encloses(own, index, 1));
  };
  const isUnseen = taken.place.length === 0 && !taken.place.drift;
  const isInTaken = (index: number) => index >= taken.at && index < taken.at + taken.length;
  const isRival = (spot: Span) => {
    // What stands beyond one of the two is that one's.
    const isNearer = (index: number) => index < spot.at === taken.at < spot.at;
    const held = tellingAt(taken).filter(isNearer).map(hashAt);
    const has = tellingAt(spot).filter((index) => !isInTaken(index) && !(used.includes(index) && isNearer(index)));
    const both = [...held, ...has.map(hashAt)];
    const shared = has.map(hashAt).filter((hash) => countOf(hash, both) > countOf(hash, wanted));
    // With no neighbour between the two, it is the same gap. One that repeats nothing may be where a moved line was.
    const isApart = [...used, ...has].some((index) => index < taken.at !== index < spot.at);
    const isAlike = shared.length > 0 || (isUnseen && has.length > held.length);
    // In the mark's own section, one that has only what the other has is no match for it.
    const mayTie = !isAtHome && (encloses(range, spot.at, 0) || !encloses(range, taken.at, 0));
    return isApart && isAlike && has.length >= held.length && (mayTie || has.length > shared.length);
  };
  const bounds = [outline.sectionRange(taken.at)];
  if (home && body && isAtHome) bounds.push({ start: body.start + 1, end: body.end });
  const hasKeys = (at: number) => !forkAt(signs, mark, at);
  return spotsFor(signs, mark, taken.at)
    .filter(({ at }) => hasKeys(at) || !hasKeys(taken.at))
    .filter(({ at }) => bounds.every((bound) => encloses(bound, at, 0)))
    .find(isRival);
}

/** The mark's telling neighbours in its own section: those above, and those below. */
function sidesOf(mark: Mark): number[][] {
  const [{ above, below }, [home]] = [withinSection(mark), homesOf(mark)];
  const sides = home ? [upTo(above, home.heading), below] : [upTo(above, BLANK), upTo(below, BLANK)];
  return sides.map((side) => side.filter(isTelling));
}

/** The indexes of those that are near a spot, each on its own side. */
function neighboursAt(outline: Outline, mark: Mark, { at, length }: Span): number[] {
  return sidesOf(mark).flatMap((wanted, side) => {
    const indexes = Array.from({ length: REACH }, (_, step) => (side === 0 ? at - 1 - step : at + length + step));
    const all = indexes.map((index) => outline.hash(index) ?? EDGE);
    const near = mark.names ? all : upTo(all, BLANK);
    const isWanted = (hash: number, step: number) => countOf(hash, near.slice(0, step)) < countOf(hash, wanted);
    return indexes.filter((_, step) => isWanted(near[step] ?? EDGE, step));
  });
}

/** Where the mark's text stands or, for a removal, beside a neighbour that the removed line is not beside. */
function spotsFor(signs: Signs, mark: Mark, at: number): Span[] {
  if (textOf(mark).length > 0) return signs.textsOf(mark, at);
  return sidesOf(mark)
    .flatMap(([hash], side) => (hash === undefined ? [] : signs.near(hash, at).map((index) => index + 1 - side)))
    .filter((index) => signs.showsWork(mark, { start: index - 1, end: index + 1 }))
    .map((index) => ({ at: index, length: 0 }));
}

function countOf(hash: number, hashes: readonly number[]): number {
  return hashes.filter((one) => one === hash).length;
}

function upTo(neighbours: readonly number[], bound: number): number[] {
  return neighbours.slice(0, [...neighbours, bound].indexOf(bound));
}
