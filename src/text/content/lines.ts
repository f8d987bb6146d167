import { LineInFileError } from "../error";
import { hashPart } from "./hash";

/** Lines from `start` up to, but not including, `end`. */
export interface Range {
  start: number;
  end: number;
}

export function encloses({ start, end }: Range, at: number, length: number): boolean {
  return at >= start && at + length <= end;
}

/** Takes `remove` lines out at `at` and puts `insert` there. */
export interface Change {
  at: number;
  remove: number;
  insert: readonly string[];
  /** The endings of the inserted lines. Without one, a line ends like the line it replaces, else like its neighbour. */
  endings?: readonly string[];
  /** An insertion that belongs to the line above it, and stays there when removed lines come back. */
  clings?: boolean;
  /** An insertion that opens a section. It cannot go again while someone's setting is in that. */
  opens?: true;
  /** An insertion that goes at the end only because its anchor is missing. */
  isAstray?: true;
  /** An insertion that another edit's text keeps out of its anchor's section, or only off its side of the anchor. */
  displacedFrom?: "section" | "side";
}

const CR = 13;

/**
 * A text seen as lines. It keeps the text whole, with the offset of each line, so that untouched lines are never
 * rebuilt. A bare CR ends a line only in a text with no LF: anywhere else it is content, as it is for Unix programs.
 */
export class Lines {
  readonly length: number;
  /** Whether the last line has no ending. */
  readonly open: boolean;
  /** The length of the longest line, with its ending. */
  readonly longest: number = 0;
  private readonly terminator: "\n" | "\r";
  private readonly starts: Uint32Array;

  constructor(readonly text: string) {
    this.terminator = text.includes("\n") || !text.includes("\r") ? "\n" : "\r";
    this.open = text !== "" && !text.endsWith(this.terminator);
    let starts = new Uint32Array(256);
    let count = 0;
    for (let offset = 0; offset < text.length;) {
      const start = offset;
      offset = text.indexOf(this.terminator, offset) + 1 || text.length;
      this.longest = Math.max(this.longest, offset - start);
      if (++count === starts.length) {
        const grown = new Uint32Array(count * 2);
        grown.set(starts);
        starts = grown;
      }
      starts[count] = offset;
    }
    this.starts = starts;
    this.length = count;
  }

  get all(): Range {
    return { start: 0, end: this.length };
  }

  /** A line without its ending. */
  at(index: number): string {
    return this.text.slice(this.start(index), this.stop(index));
  }

  hash(index: number): number {
    return hashPart(this.text, this.start(index), this.stop(index));
  }

  /** The index of the line that has an offset of the text. */
  indexAt(offset: number): number {
    let [low, high] = [0, this.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (this.start(middle) <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** The first line from an index on that holds some text, or else the number of lines. */
  nextWith(part: string, from: number): number {
    const offset = this.text.indexOf(part, this.start(from));
    return offset < 0 ? this.length : offset < this.start(from + 1) ? from : this.indexAt(offset);
  }

  /** A line followed by LF, whatever its real ending is. */
  withLf(index: number): string {
    const stop = this.stop(index);
    return this.text[stop] === "\n" ? this.text.slice(this.start(index), stop + 1) : `${this.at(index)}\n`;
  }

  /** A line with its real ending. */
  raw(index: number): string {
    return this.text.slice(this.start(index), this.start(index + 1));
  }

  ending(index: number): string {
    return index < 0 || index >= this.length ? "" : this.text.slice(this.stop(index), this.start(index + 1));
  }

  slice(start: number, count: number): string[] {
    return Array.from({ length: count }, (_, offset) => this.at(start + offset));
  }

  /** The text of a range with every ending as LF. */
  joined({ start, end }: Range): string {
    return this.text
      .slice(this.start(start), this.start(end))
      .replaceAll(this.terminator === "\r" ? "\r" : "\r\n", "\n");
  }

  /** Whether the lines from `index` on are `run`. */
  holds(run: readonly string[], index: number): boolean {
    return (
      index >= 0 && index + run.length <= this.length && run.every((line, offset) => this.is(index + offset, line))
    );
  }

  /** Where `run` stands, without overlaps. */
  find(run: readonly string[], { start, end }: Range): number[] {
    const first = run[0] ?? "";
    const found: number[] = [];
    for (let index = start; index + run.length <= end; index++) {
      if (!this.is(index, first) || !this.holds(run, index)) continue;
      found.push(index);
      index += run.length - 1;
    }
    return found;
  }

  /** Whether a change would leave the text as it is. An edit makes such a change to claim lines that are already right. */
  isClaim({ at, remove, insert }: Change): boolean {
    return remove === insert.length && this.holds(insert, at);
  }

  /**
   * Applies changes, which must be in order and must not overlap. Unless `open` decides, a missing final newline stays
   * missing until something is added after the last line.
   */
  splice(changes: readonly Change[], open?: boolean): Lines {
    const real = changes.filter((change) => !this.isClaim(change) || (change.endings && open !== undefined));
    if (real.length === 0 && (open ?? this.open) === this.open) return this;

    const parts: string[] = [];
    let [cursor, count, lastLine, lastEnding] = [0, 0, "", ""];
    const finishLine = (line: string, ending: string) => {
      ending ||= lastEnding || real[0]?.endings?.[0] || "\n";
      // A CR that is content must not fuse with an LF after it.
      [lastLine, lastEnding] = [line, ending === "\n" && line.endsWith("\r") ? "\r\n" : ending];
      parts.push(line, lastEnding);
    };
    const keepUpTo = (end: number) => {
      if (end === cursor) return;
      parts.push(this.text.slice(this.start(cursor), this.start(end - 1)));
      finishLine(this.at(end - 1), this.endingNear(end - 1));
      count += end - cursor;
    };
    for (const { at, remove, insert, endings } of real) {
      keepUpTo(at);
      insert.forEach((line, offset) => {
        const model = remove > 0 ? at + Math.min(offset, remove - 1) : Math.max(at - 1, 0);
        finishLine(line, endings?.[offset] || this.endingNear(model));
      });
      count += insert.length;
      cursor = at + remove;
    }
    keepUpTo(this.length);

    const last = real.findLast((change) => change.at + change.remove === this.length);
    const staysOpen = open ?? (this.open && (!last || (last.remove > 0 && last.insert.length > 0)));
    if (staysOpen && lastLine !== "") parts.pop();
    const result = new Lines(parts.join(""));
    if (result.length === count) return result;
    throw new LineInFileError(
      "ENCODING",
      "The edit mixes bare CR with other line endings, so the file would split into other lines. Remove the stray CR.",
    );
  }

  private endingNear(index: number): string {
    return this.ending(index) || this.ending(index - 1);
  }

  private is(index: number, line: string): boolean {
    const start = this.start(index);
    return this.stop(index) - start === line.length && this.text.startsWith(line, start);
  }

  private start(index: number): number {
    return this.starts[index] ?? 0;
  }

  private stop(index: number): number {
    const end = this.start(index + 1);
    if (this.open && index === this.length - 1) return end;
    return this.terminator === "\n" && this.text.charCodeAt(end - 2) === CR ? end - 2 : end - 1;
  }
}

/** A slice would keep its whole version of the file in memory. */
export function detached(line: string): string {
  return ` ${line}`.slice(1);
}

/** One string for each run of lines. */
export function keyOf(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join("");
}

/** Splits an option's text into lines, less one trailing newline. */
export function splitLines(text: string): string[] {
  return text.replace(/(?:\r?\n|\r)$/, "").split(/\r?\n/);
}
