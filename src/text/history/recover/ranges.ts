import { encloses, type Lines, type Range } from "../../content/lines";
import { Scope } from "../../edits/scope";
import type { Span } from "../layout/place";
import { looksOf, textOf } from "../record/mark";
import { type Body, Nesting } from "../record/nesting";
import { countIn, EDGE, Outline } from "../record/outline";
import type { Entry, Mark } from "../record/record";
import { type Fit, isTelling } from "./likeness";
import type { Siblings } from "./siblings";
import type { Witness } from "./witness";

interface Reach {
  range: Range | undefined;
  /** Its anchor matches one line and no more. */
  isUnique: boolean;
  /** The section of that line. */
  anchored: Body | undefined;
}

/** How far each edit's `within` confines the search for its places. */
export class Ranges {
  private readonly reaches = new Map<Entry, Reach>();

  constructor(
    private readonly text: Lines,
    private readonly file: Lines,
    private readonly siblings: Siblings,
  ) {}

  of(entry: Entry): Range | undefined {
    return entry.within ? this.reachOf(entry).range : this.text.all;
  }

  /** Whether a unique anchor points out a spot's section: it is in that, or its range holds no other with the heading. */
  isAnchored({ entry, mark }: Pick<Witness, "entry" | "mark">, at: number): boolean {
    const { range, isUnique, anchored } = entry.within ? this.reachOf(entry) : {};
    if (!range || !isUnique) return false;
    if (anchored && Nesting.of(this.text).telling(at).includes(anchored)) return true;
    return encloses(range, at, 0) && this.siblings.countIn(mark, range) <= 1;
  }

  admits({ entry, mark }: Witness, { at, length, isBetween }: Span & Partial<Fit>): boolean {
    const range = this.of(entry);
    // As under a changed heading, no removed line returns where the anchor has changed.
    if (!range) return length > 0 && this.siblings.isRenamed(mark, at);
    if (mark.role !== undefined || encloses(range, at, length)) return true;
    const { isUnique } = this.reachOf(entry);
    if (this.siblings.isForsaken(mark, at, range) && (!isUnique || this.hasLostWork(mark, at, range))) return true;
    const outline = Outline.of(this.text);
    const { start, end } = outline.sectionRange(at);
    const count = outline.countHeadings(mark.section?.[1] ?? EDGE);
    // A new section with our heading may have drawn the range away.
    if (range.end < start && count > (mark.namesakes ?? 1)) return !isUnique;
    // Lines that are put back can move its bounds, so a spot between its own neighbours is inside too.
    if (!isBetween || (isUnique && this.isAtHome(mark, range))) return false;
    // Where a heading repeats, neighbours may too. A range that only one section can have then tells which is meant.
    const repeats = mark.namesakes !== undefined || count > 1;
    return !repeats || (range.start < end && start <= range.end) || !isUnique;
  }

  /** Whether a range has a mark's work and its direct neighbours, so that a spot outside it has only their equals. */
  private isAtHome(mark: Mark, { start, end }: Range): boolean {
    const near = [mark.above[0] ?? EDGE, mark.below[0] ?? EDGE].filter(isTelling);
    const copies = Outline.of(this.text).index([looksOf(mark), ...near]);
    const has = (hash: number) => countIn(copies.get(hash) ?? [], { start: start - 1, end: end + 1 }) > 0;
    return near.length > 0 && near.every(has) && has(looksOf(mark)) === textOf(mark).length > 0;
  }

  /** A unique anchor has been given to another section only if that shows nothing of our work, and the spot's does. */
  private hasLostWork(mark: Mark, at: number, { start, end }: Range): boolean {
    const [own, anchored] = [at, start].map((index) => Nesting.of(this.text).around(index)[0]);
    const shows = (range: Range | undefined) => range !== undefined && this.siblings.showsWork(mark, range);
    return shows(own) && !shows({ start, end: Math.min(end, anchored?.end ?? end) });
  }

  private reachOf(entry: Entry): Reach {
    const known = this.reaches.get(entry);
    if (known) return known;
    const scope = new Scope(entry.within);
    // The heading may be an edit's own, and have been taken back already.
    const range = scope.range(this.text) ?? (scope.range(this.file) && this.text.all);
    const isUnique = scope.isUnique(this.text);
    const reach = {
      range,
      isUnique,
      anchored: range && isUnique ? Nesting.of(this.text).around(range.start)[0] : undefined,
    };
    this.reaches.set(entry, reach);
    return reach;
  }
}
