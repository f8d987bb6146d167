import { encloses, type Lines, type Range } from "../../content/lines";
import { Scope } from "../../edits/scope";
import type { Span } from "../layout/place";
import { homesOf } from "../record/names";
import { type Body, Nesting } from "../record/nesting";
import { countIn, EDGE, Outline } from "../record/outline";
import type { Entry, Mark } from "../record/record";
import { type Fit, isTelling } from "./likeness";
import type { Siblings } from "./siblings";
import type { Signs } from "./signs";
import { hasNewHeading } from "./stanzas";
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
  private readonly text: Lines;

  constructor(
    private readonly signs: Signs,
    private readonly siblings: Siblings,
    /** The file as it is, of which `signs` has the text that is recovered so far. */
    private readonly file: Lines,
  ) {
    this.text = signs.lines;
  }

  of(entry: Entry): Range | undefined {
    return entry.within ? this.reachOf(entry).range : this.text.all;
  }

  /** Whether a unique anchor points out a spot's section: it is in that, or its range holds no other with the heading. */
  isAnchored({ entry, mark }: Pick<Witness, "entry" | "mark">, at: number): boolean {
    const { range, isUnique, anchored } = entry.within ? this.reachOf(entry) : {};
    if (!range || !isUnique) return false;
    if (anchored && Nesting.of(this.text).telling(at).includes(anchored)) return true;
    const [home] = homesOf(mark);
    return encloses(range, at, 0) && (!home || countIn(this.signs.all(home.heading), range) <= 1);
  }

  admits({ entry, mark }: Witness, { at, length, isBetween }: Span & Partial<Fit>): boolean {
    const range = this.of(entry);
    // No removed line returns where the anchor has changed: a new section from the same template looks the same.
    if (!range) return length > 0 && (this.siblings.isRenamed(mark, at) || hasNewHeading(this.signs, mark, at));
    if (mark.role !== undefined || encloses(range, at, length)) return true;
    const { isUnique, anchored } = this.reachOf(entry);
    if (this.siblings.isForsaken(mark, at, range) && (!isUnique || this.hasLostWork(mark, at, range, anchored)))
      return true;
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
    const wide = { start: start - 1, end: end + 1 };
    return near.length > 0 && this.signs.among(near, wide).length === near.length && this.signs.showsWork(mark, wide);
  }

  /** A unique anchor has been given to another section only if that shows nothing of our work, and the spot's does. */
  private hasLostWork(mark: Mark, at: number, { start, end }: Range, anchored: Body | undefined): boolean {
    const [own] = this.signs.around(at);
    const shows = (range: Range | undefined) => range !== undefined && this.signs.provesWork(mark, range);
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
