import type { Lines, Range } from "../content/lines";
import { LineInFileError, quote } from "../error";
import { unsupported } from "./scanner";
import type { Flags } from "./syntax";
import { withTimeLimit } from "./time-limit";
import { translatePython, type Translation } from "./translate";

/** A pattern as JSON: a string is Python, and an object is the parts of a JavaScript `RegExp`. */
export type PatternSource = string | { source: string; flags: string };

export function sourceOf(pattern: PatternSource): PatternSource {
  return typeof pattern === "string" ? pattern : { source: pattern.source, flags: pattern.flags };
}

const SAFE_STEPS = 5e8;

/** A compiled pattern of either language. No search can run past the time limit. */
export class Pattern {
  readonly python: boolean;
  readonly translation: Translation;
  /** The option and its text, for messages. */
  readonly name: string;
  readonly text: string;
  private readonly regexp: RegExp;
  private readonly steps: number[] = [];
  private withSpans: RegExp | undefined;

  constructor(
    source: PatternSource,
    private readonly option: string,
    flags: Partial<Flags> = {},
  ) {
    this.python = typeof source === "string";
    this.text = typeof source === "string" ? source : source.source;
    this.name = `${option} ${quote(this.text)}`;
    if (this.text === "" || (!this.python && this.text === "(?:)")) {
      throw new LineInFileError("INVALID_PATTERN", `${option} is empty, so it would match every line. Give a pattern.`);
    }
    try {
      this.translation =
        typeof source === "string" ? translatePython(source, option, flags) : adopt(source, flags.multiline ?? false);
      this.regexp = this.compile("");
    } catch (error) {
      if (error instanceof LineInFileError) throw error;
      throw new LineInFileError("INVALID_PATTERN", `${this.name} is malformed or too large. Simplify it.`);
    }
  }

  /** For a pattern of our own, whose search is known to take linear time. */
  trusted(): this {
    this.translation.steps = (length) => length;
    return this;
  }

  /** Fails unless the text that `group` captures is sure to be what Python would capture. */
  relyOn(group: number | string): void {
    const number = typeof group === "string" ? this.translation.names.get(group) : group;
    if (number === undefined || !this.translation.unsteady.has(number)) return;
    throw unsupported(
      this.option,
      this.text,
      "a repeat whose rounds may be empty or may skip a group",
      "Put one group around the whole repeat, and make each round take a character.",
    );
  }

  test(text: string): boolean {
    return this.guarded(1, text.length, () => this.firstIn(text) !== null);
  }

  testLine(line: string): boolean {
    if (!line.includes(this.literalFor(line.length + 1))) return false;
    return this.test(this.python ? `${line}\n` : line);
  }

  /** The indexes of the first `limit` matching lines. */
  search(lines: Lines, range: Range, limit = Infinity): number[] {
    return this.guarded(range.end - range.start, lines.longest + 1, () => {
      const found: number[] = [];
      const literal = this.literalFor(lines.longest + 1);
      for (let index = range.start; index < range.end && found.length < limit; index++) {
        if (literal && (index = lines.nextWith(literal, index)) >= range.end) break;
        if (this.firstIn(this.python ? lines.withLf(index) : lines.at(index))) found.push(index);
      }
      return found;
    });
  }

  /** The match in each of `lines`, with the positions of its groups. */
  matchLines(lines: readonly string[]): (RegExpExecArray | null)[] {
    const regexp = (this.withSpans ??= this.compile("d"));
    const longest = lines.reduce((most, line) => Math.max(most, line.length), 0);
    return this.guarded(lines.length, longest + 1, () =>
      lines.map((line) => next(regexp, this.python ? `${line}\n` : line, 0)),
    );
  }

  /** The first match in a text that starts at or after `from`. */
  find(text: string, from = 0): RegExpExecArray | null {
    return this.guarded(1, text.length, () => next(this.regexp, text, from));
  }

  /** Visits the matches in a text that a global replacement would replace. */
  each(text: string, visit: (match: RegExpExecArray) => void): void {
    const { source, flags, retriesEmpty } = this.translation;
    const nonEmpty = retriesEmpty && new RegExp(`(?=(?<rest>[^]*))${source}(?!\\k<rest>)`, `${flags}y`);
    this.guarded(2, text.length, () => {
      for (let match = this.firstIn(text); match;) {
        visit(match);
        const longer = match[0] === "" && nonEmpty && next(nonEmpty, text, match.index);
        match = longer || next(this.regexp, text, match.index + (match[0].length || stepAt(text, match.index)));
      }
    });
  }

  /** The text of a group, which is empty if the group took no part. */
  group(match: RegExpExecArray, group: number | string): string {
    const key = this.keyOf(group);
    return (typeof key === "number" ? match[key] : match.groups?.[key]) ?? "";
  }

  span(match: RegExpExecArray, group: number | string): [start: number, end: number] | undefined {
    const key = this.keyOf(group);
    return typeof key === "number" ? match.indices?.[key] : match.indices?.groups?.[key];
  }

  /** A search that cannot take long is spared the watchdog. */
  private guarded<T>(count: number, length: number, search: () => T): T {
    return count * this.stepsFor(length) < SAFE_STEPS ? search() : withTimeLimit(this.name, search);
  }

  /** A pattern that may run away is always run, so that it fails at once and not on the day that a line has its text. */
  private literalFor(length: number): string {
    return this.stepsFor(length) < SAFE_STEPS ? this.translation.literal : "";
  }

  private stepsFor(length: number): number {
    // Rounded up, so that few estimates are made.
    const bits = 32 - Math.clz32(length);
    return (this.steps[bits] ??= this.translation.steps(2 ** bits));
  }

  private keyOf(group: number | string): number | string {
    if (!this.python || group === 0) return group;
    return `g${typeof group === "string" ? this.translation.names.get(group) : group}`;
  }

  private firstIn(text: string): RegExpExecArray | null {
    return next(this.regexp, text, 0);
  }

  private compile(extraFlags: string): RegExp {
    return new RegExp(this.translation.source, `${this.translation.flags}g${extraFlags}`);
  }
}

/** The length of the character at `index`. */
export function stepAt(text: string, index: number): number {
  return (text.codePointAt(index) ?? 0) > 0xffff ? 2 : 1;
}

function next(regexp: RegExp, text: string, from: number): RegExpExecArray | null {
  regexp.lastIndex = from;
  const match = regexp.exec(text);
  // V8 can report an empty match between the halves of a surrogate pair.
  return match?.[0] === "" && stepAt(text, match.index - 1) === 2 ? next(regexp, text, match.index + 1) : match;
}

function adopt({ source, flags }: Exclude<PatternSource, string>, multiline: boolean): Translation {
  const kept = flags.replace(/[dgym]/g, "") + (multiline || flags.includes("m") ? "m" : "");
  const everyGroup = new RegExp(`|${source}`, kept).exec("");
  return {
    source,
    flags: kept,
    groupCount: (everyGroup?.length ?? 1) - 1,
    names: new Map(Object.keys(everyGroup?.groups ?? {}).map((name) => [name, 0])),
    unsteady: new Set(),
    retriesEmpty: false,
    multiline: kept.includes("m"),
    literal: "",
    steps: () => Infinity,
  };
}
