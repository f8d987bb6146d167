import type { Lines, Range } from "../content/lines";
import { LineInFileError } from "../error";
import { pattern, type Rules, shape } from "../options/rules";
import type { ScopeOptions } from "../options/types";
import { Pattern, type PatternSource, sourceOf } from "../patterns/pattern";

export interface ScopeSource {
  after?: PatternSource;
  before?: PatternSource;
}

export const scopeRules: Rules<ScopeOptions> = { within: shape({ after: pattern, before: pattern }) };

/** The `within` option: the part of a file that an edit may see. */
export class Scope {
  readonly source: ScopeSource | undefined;
  private readonly after: Pattern | undefined;
  private readonly before: Pattern | undefined;

  constructor({ after, before }: ScopeSource = {}) {
    this.after = after ? new Pattern(after, "within.after") : undefined;
    this.before = before ? new Pattern(before, "within.before") : undefined;
    if (after || before)
      this.source = { ...(after && { after: sourceOf(after) }), ...(before && { before: sourceOf(before) }) };
  }

  /** Gives undefined if `after` misses. */
  range(lines: Lines, markers?: ReadonlySet<string>): Range | undefined {
    const heading = this.after ? this.after.search(lines, lines.all, 1)[0] : -1;
    if (heading === undefined) return undefined;
    const start = heading + 1;
    const [end] = this.before?.search(lines, { start, end: lines.length }, 1) ?? [];
    return { start, end: end === undefined ? lines.length : aboveMarker(lines, { start, end }, markers) };
  }

  /** Whether `after` matches one line and no more, and so tells one section from its siblings. */
  isUnique(lines: Lines): boolean {
    return this.after?.search(lines, lines.all, 2).length === 1;
  }

  concerns(line: string): boolean {
    return [this.after, this.before].some((bound) => bound?.testLine(line));
  }

  missing(): LineInFileError {
    return new LineInFileError(
      "SECTION_MISSING",
      `No line matches ${this.after?.name}. Correct the pattern, or add the section's first line with an earlier edit.`,
    );
  }
}

/** A range that ends at the first setting of a managed block must not reach into that block. */
function aboveMarker(lines: Lines, { start, end }: Range, markers: ReadonlySet<string> | undefined): number {
  for (let index = end - 1; index >= start; index--) {
    const line = lines.at(index);
    const closer = markers?.has(line) ? undefined : line.replace(/\bBEGIN\b/, "END");
    if (closer === undefined) return index;
    if (closer !== line && (lines.find([closer], { start: index, end: lines.length })[0] ?? 0) >= end) return index;
    if (!/^\s*(?:[#;]|$)/.test(line) || /\bEND\b/.test(line)) break;
  }
  return end;
}

/** Where "the end" is: in a part of the file, that is above its trailing blank lines. */
export function endOf(lines: Lines, range: Range, { within }: ScopeOptions): number {
  let end = range.end;
  if (within?.after || within?.before) while (end > range.start && lines.at(end - 1).trim() === "") end--;
  return end;
}
