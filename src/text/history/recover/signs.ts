import type { Lines, Range } from "../../content/lines";
import type { Span } from "../layout/place";
import { isWork, looksOf, textOf } from "../record/mark";
import { homesOf } from "../record/names";
import { type Body, Nesting } from "../record/nesting";
import { countIn, Outline, signatureOf } from "../record/outline";
import type { Mark } from "../record/record";
import { nearest } from "./likeness";

/** Where a text has the lines by which some marks are known: their own, their neighbours, their headings and their names. */
export class Signs {
  private found: Map<number, number[]> | undefined;

  constructor(
    readonly lines: Lines,
    private readonly marks: readonly Mark[],
    /** Whether a name must show: no edit of the stack has covered it. */
    readonly isDue: (hash: number) => boolean = () => true,
  ) {}

  all(hash: number): readonly number[] {
    this.found ??= Outline.of(this.lines).index(
      this.marks.flatMap((mark) =>
        [looksOf(mark), mark.names?.flat() ?? [], mark.keyNames ?? [], mark.above, mark.below].flat(),
      ),
    );
    return this.found.get(hash) ?? [];
  }

  near(hash: number, at: number): number[] {
    return nearest(this.all(hash), at);
  }

  /** Those of some hashes that stand in a range. */
  among(hashes: readonly number[], range: Range | undefined): number[] {
    return hashes.filter((hash) => range && countIn(this.all(hash), range) > 0);
  }

  /** Where a mark's text stands, near an index. */
  textsOf(mark: Mark, at: number): Span[] {
    const text = textOf(mark);
    return this.near(looksOf(mark), at)
      .map((index) => ({ at: index - signatureOf(text), length: text.length }))
      .filter((span) => text.length > 0 && this.lines.holds(text, span.at));
  }

  /** Whether some lines have the mark's text or, for a removal, lack its original. `twins` of those do not count. */
  showsWork(mark: Mark, range: Range, twins = 0): boolean {
    const hasLine = countIn(this.all(looksOf(mark)), range) > twins;
    return hasLine === textOf(mark).length > 0;
  }

  /** Likewise for a mark that has changed its place, beside the equal lines that its section had. */
  provesWork(mark: Mark, range: Range): boolean {
    return isWork(mark) && this.showsWork(mark, range, mark.twins);
  }

  /** The sections around a spot, innermost first. */
  around(at: number): Body[] {
    return Nesting.of(this.lines).around(at);
  }

  /** The section around a spot that has the heading of the mark's own, or at level 1, of the one around that. */
  homeAt(mark: Mark, at: number, level = 0): Body | undefined {
    const heading = homesOf(mark)[level]?.heading;
    return heading === undefined ? undefined : this.around(at).find((body) => body.heading === heading);
  }
}
