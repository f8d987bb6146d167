import { encloses, type Lines, type Range } from "../../content/lines";
import { Scope } from "../../edits/scope";
import type { Span } from "../layout/place";
import { EDGE, Outline } from "../record/outline";
import type { Entry } from "../record/record";
import type { Fit } from "./likeness";
import type { Siblings } from "./siblings";
import type { Witness } from "./witness";

interface Reach {
  range: Range | undefined;
  /** Its anchor matches one line and no more. */
  isUnique: boolean;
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

  admits({ entry, mark }: Witness, { at, length, isBetween }: Span & Partial<Fit>): boolean {
    const range = this.of(entry);
    if (!range) return false;
    if (mark.role !== undefined || encloses(range, at, length)) return true;
    if (this.siblings.isForsaken(mark, at, range)) return true;
    const outline = Outline.of(this.text);
    const { start, end } = outline.sectionRange(at);
    const count = outline.countHeadings(mark.section?.[1] ?? EDGE);
    const { isUnique } = this.reachOf(entry);
    // A new section with our heading may have drawn the range away.
    if (range.end < start && count > (mark.namesakes ?? 1)) return !isUnique;
    // Lines that are put back can move its bounds, so a spot between its own neighbours is inside too.
    if (!isBetween) return false;
    // Where a heading repeats, neighbours may too. A range that only one section can have then tells which is meant.
    const repeats = mark.namesakes !== undefined || count > 1;
    return !repeats || (range.start < end && start <= range.end) || !isUnique;
  }

  private reachOf(entry: Entry): Reach {
    const known = this.reaches.get(entry);
    if (known) return known;
    const scope = new Scope(entry.within);
    // The heading may be an edit's own, and have been taken back already.
    const range = scope.range(this.text) ?? (scope.range(this.file) && this.text.all);
    const reach = { range, isUnique: scope.isUnique(this.text) };
    this.reaches.set(entry, reach);
    return reach;
  }
}
