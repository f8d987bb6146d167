// A place is found by its heading first. But people rename a section and give its heading to another, and a file may have
// no headings at all. So a reading is checked for another part of the file that is as like the place as the one it took.
import { hashLine } from "../../content/hash";
import { encloses, type Lines, type Range } from "../../content/lines";
import type { Layout } from "../layout/layout";
import { areEqual, type Place, type Span } from "../layout/place";
import { flip, type Flipped } from "../layout/regroup";
import { looksOf, textOf } from "../record/mark";
import { homesOf, newStanzas } from "../record/names";
import { type Body, Nesting } from "../record/nesting";
import { countIn, EDGE, NEIGHBOURS, Outline, signatureOf, withinSection } from "../record/outline";
import type { Mark } from "../record/record";
import { isTelling, nearest } from "./likeness";

/** How far from a spot a neighbour may have been pushed. */
const REACH = 2 * NEIGHBOURS.length;
/** Where no section shows, a blank line may end one. */
const BLANK = hashLine("");

/** Searches a recovered original. Sections that share a heading are left to `Siblings`. */
export class LookAlikes {
  private readonly original: Lines;
  private readonly spans = new Map<string | undefined, Flipped[]>();
  private readonly outline: Outline;
  private readonly copies: Map<number, number[]>;

  constructor(
    private readonly layout: Layout,
    marks: readonly Mark[],
  ) {
    this.original = layout.original;
    for (const span of flip(layout.places))
      for (const id of span.place.ids) if (!this.spans.get(id)?.push(span)) this.spans.set(id, [span]);
    this.outline = Outline.of(this.original);
    this.copies = this.outline.index(
      marks.flatMap((mark) => [looksOf(mark), ...mark.above, ...mark.below, ...(mark.names?.flat() ?? [])]),
    );
  }

  /** Where the reading has put a mark. A removed line that is back elsewhere has two spots, and a lost one none. */
  spansOf({ ids: [id] }: Mark): readonly Flipped[] {
    return this.spans.get(id) ?? [];
  }

  /** The index of such a part. `range` is where the edit's `within` reaches now. */
  rivalOf(mark: Mark, span: Flipped, range: Range): number | undefined {
    return this.byNames(mark, span) ?? this.byNeighbours(mark, span, range);
  }

  /** Where the mark's text stands in a section that has another heading, and most of its names. */
  renamedHomeOf(mark: Mark): number | undefined {
    const [{ heading, names } = { heading: EDGE, names: [] }] = homesOf(mark);
    const isHome = (body: Body) => body.heading !== heading && 2 * this.among(names, body).length > names.length;
    const own = this.spansOf(mark).filter(({ place }) => this.layout.lines.holds(textOf(mark), place.at));
    return (own.length > 0 ? own : this.spotsFor(mark, mark.at)).find(({ at }) =>
      this.around(mark, at).slice(0, 1).some(isHome),
    )?.at;
  }

  /** A section under another heading that shows the mark's work, and has got its names. */
  private byNames(mark: Mark, { at, place }: Flipped): number | undefined {
    const around = this.around(mark, at);
    const { above, below } = withinSection(mark);
    const rivals = homesOf(mark).flatMap(({ heading, names }, level) => {
      const taken = around[level];
      if (!taken) return [];
      const stock = [...above, ...below].filter((hash) => isTelling(hash) && hash !== heading && !names.includes(hash));
      const [held, likeness] = [this.among(names, taken), this.among(stock, taken).length];
      const own = this.among([...names, ...stock], taken);
      const isRival = (body: Body) => {
        // The other part of a section that someone has cut in two repeats nothing.
        if (own.length > 0 && this.among(own, body).length === 0) return false;
        const has = this.among(names, body);
        if (has.length > held.length) return true;
        if (this.among(stock, body).length < Math.max(likeness, 1)) return false;
        // Of two that have the same, the copy is likelier to be the one that stands elsewhere, or lacks the work.
        const isLikelier = distance(body, mark.at) < distance(taken, mark.at) || place.drift !== undefined;
        return has.some((hash) => !held.includes(hash)) || (has.length === held.length && isLikelier);
      };
      return names
        .flatMap((hash) => nearest(this.copiesOf(hash), at))
        .flatMap((index) => this.around(mark, index + 1).at(level - around.length) ?? [])
        .filter((body) => body !== taken && (body.heading !== heading || taken.heading !== heading))
        .filter((body) => isRival(body) && (this.showsWork(mark, body) || this.hasEqualWork(mark, body)));
    });
    return rivals[0]?.start;
  }

  /** A spot with as many of the mark's neighbours, where the one taken has lost some, and no section settles it. */
  private byNeighbours(mark: Mark, span: Span, range: Range): number | undefined {
    const [[home], [body]] = [homesOf(mark), this.around(mark, span.at)];
    const isKnown = !home || !body || body.heading === home.heading || this.among(home.names, body).length > 0;
    const { above, below } = withinSection(mark);
    const sides = home ? [upTo(above, home.heading), below] : [above, below].map((side) => upTo(side, BLANK));
    const [upper = [], lower = []] = sides.map((side) => side.filter(isTelling));
    const neighboursOf = (spot: Span) => this.neighboursOf(spot, upper, lower, !home);
    const used = neighboursOf(span);
    const missing = [...upper, ...lower].filter((hash) => used.every((index) => this.outline.hash(index) !== hash));
    // While no stanza has come or gone, and no neighbour has moved, a new heading is only a new name.
    const isRenamed = newStanzas(mark, this.original) === 0 && this.among(missing, this.original.all).length === 0;
    if (isKnown ? missing.length === 0 : isRenamed) return undefined;

    // Beyond a section that is not known to be the mark's, neighbours tell nothing.
    const telling = (spot: Span) => {
      const [own] = isKnown ? [] : this.around(mark, spot.at);
      return neighboursOf(spot).filter((index) => !own || encloses(own, index, 1));
    };
    const held = telling(span).map((index) => this.outline.hash(index));
    const bounds = [
      this.outline.sectionRange(span.at),
      ...(home && body && isKnown ? [{ ...body, start: body.start + 1 }] : []),
    ];
    const isRival = (spot: Span) => {
      const has = telling(spot).filter((index) => !used.includes(index));
      const shared = has.filter((index) => held.includes(this.outline.hash(index)));
      // One that repeats nothing may be the same gap, beyond lines that someone has added.
      const isApart =
        shared.length > 0 || (has.length > held.length && has.some((index) => isBetween(index, span, spot)));
      if (!isApart || has.length < held.length) return false;
      const isShutOut = encloses(range, span.at, 0) && !encloses(range, spot.at, 0);
      return !isShutOut || has.length > shared.length;
    };
    return this.spotsFor(mark, span.at, upper[0], lower[0])
      .filter(({ at }) => bounds.every((bound) => encloses(bound, at, 0)))
      .find(isRival)?.at;
  }

  /** The indexes of those that are near a spot, each on its own side. */
  private neighboursOf({ at, length }: Span, upper: number[], lower: number[], endsAtBlank: boolean): number[] {
    const side = (wanted: number[], first: number, direction: number) => {
      const all = Array.from({ length: REACH }, (_, step) => this.outline.hash(first + direction * step) ?? EDGE);
      const near = endsAtBlank ? upTo(all, BLANK) : all;
      return wanted.flatMap((hash) => (near.includes(hash) ? first + direction * near.indexOf(hash) : []));
    };
    return [...side(upper, at - 1, -1), ...side(lower, at + length, 1)];
  }

  /** Where the mark's text stands or, for a removal, beside a neighbour that the removed line is not near. */
  private spotsFor(mark: Mark, at: number, upper = -1, lower = -1): Span[] {
    const [text, near] = [textOf(mark), (hash: number) => nearest(this.copiesOf(hash), at)];
    if (text.length > 0)
      return near(looksOf(mark))
        .map((index) => ({ at: index - signatureOf(text), length: text.length }))
        .filter((spot) => this.original.holds(text, spot.at));
    return [...near(upper).map((index) => index + 1), ...near(lower)]
      .filter((index) => this.showsWork(mark, { start: index - 1, end: index + 1 }))
      .map((index) => ({ at: index, length: 0 }));
  }

  private around({ depth = 0 }: Mark, at: number): Body[] {
    return Nesting.of(this.original).around(at, depth);
  }

  private showsWork(mark: Mark, range: Range): boolean {
    return countIn(this.copiesOf(looksOf(mark)), range) > 0 === textOf(mark).length > 0;
  }

  /** Whether the stack has written the mark's text there too, over something else. */
  private hasEqualWork(mark: Mark, range: Range): boolean {
    const isEqual = ({ at, length, old }: Place) =>
      areEqual(this.layout.lines.slice(at, length), textOf(mark)) && !areEqual(old.lines, mark.old);
    return flip(this.layout.places).some(({ at, length, place }) => encloses(range, at, length) && isEqual(place));
  }

  private among(hashes: readonly number[], range: Range): number[] {
    return hashes.filter((hash) => countIn(this.copiesOf(hash), range) > 0);
  }

  private copiesOf(hash: number): readonly number[] {
    return this.copies.get(hash) ?? [];
  }
}

function distance({ start, end }: Range, at: number): number {
  return Math.max(start - at, at - end, 0);
}

function isBetween(index: number, one: Span, other: Span): boolean {
  return index >= Math.min(one.at, other.at) && index < Math.max(one.at, other.at);
}

function upTo(neighbours: readonly number[], bound: number): number[] {
  return neighbours.slice(0, [...neighbours, bound].indexOf(bound));
}
