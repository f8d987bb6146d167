import type { Lines, Range } from "../content/lines";
import { LineInFileError, quote } from "../error";
import { Pattern, type PatternSource } from "../patterns/pattern";

/** How to find a list in a line and split it, as JSON. */
export interface ListSource {
  key?: string;
  regexp?: PatternSource;
  separator: string;
}

/** A line, cut up around the items of its list. `gaps[n]` stands between `items[n]` and `items[n + 1]`. */
export interface ItemList {
  head: string;
  items: string[];
  gaps: string[];
  tail: string;
}

const CLOSERS: Readonly<Record<string, RegExp>> = {
  '"': /^"((?:\\.|[^\\"])*)"/s,
  "'": /^'([^']*)'/,
  "(": /^\(([^)]*)\)/,
};

/** Finds the lines that hold a list, and reads them. */
export class ListSyntax {
  readonly name: string;
  private readonly pattern: Pattern;
  private readonly group: number | string;
  private readonly between: RegExp;
  private readonly spans = new Map<string, [start: number, end: number] | undefined>();

  constructor(readonly source: ListSource) {
    const { key = "", regexp, separator } = source;
    this.pattern = regexp
      ? new Pattern(regexp, "regexp")
      : new Pattern(new RegExp(`^[ \\t]*(?:export[ \\t]+)?${escape(key)}[ \\t]*=(.*)$`, "s"), "key").trusted();
    this.name = regexp ? this.pattern.name : `key ${quote(key)}`;
    this.group = this.pattern.translation.names.has("list") ? "list" : 1;
    if (this.pattern.translation.groupCount === 0) {
      throw new LineInFileError("INVALID_PATTERN", `${this.name} has no group. Put parentheses around the list.`);
    }
    this.pattern.relyOn(this.group);
    const mark = separator.trim();
    this.between = new RegExp(mark ? `((?:[ \\t]*${escape(mark)})+[ \\t]*|^[ \\t]+|[ \\t]+$)` : "([ \\t]+)");
  }

  search(lines: Lines, range: Range): number[] {
    return this.pattern.search(lines, range);
  }

  /** Whether `item` would be read back as one item. */
  isOneItem(item: string): boolean {
    return !this.between.test(item);
  }

  /** Gives undefined for a line with no list, and "unclosed" for a value that goes on in the next line. */
  parse(line: string): ItemList | "unclosed" | undefined {
    const span = this.spanIn(line);
    if (!span) return undefined;
    // A pattern that took the newline for the blank before an empty list.
    if (span[0] > line.length) return { head: `${line} `, items: [], gaps: [], tail: "" };
    const list = this.source.regexp ? span : this.valueIn(line, span[0]);
    return list ? this.split(line, list[0], Math.min(list[1], line.length)) : "unclosed";
  }

  /** The same few lines are read again and again, and a search may need a watchdog. */
  private spanIn(line: string): [start: number, end: number] | undefined {
    if (this.spans.has(line)) return this.spans.get(line);
    if (this.spans.size >= 200) this.spans.clear();
    const [match] = this.pattern.matchLines([line]);
    const span = match ? this.pattern.span(match, this.group) : undefined;
    this.spans.set(structuredClone(line), span);
    return span;
  }

  /** The value after `KEY=`, less its quotes and a comment. */
  private valueIn(line: string, afterEquals: number): [start: number, end: number] | undefined {
    const comment = this.source.separator.includes(";") ? /[ \t]+#/ : /[ \t]+[#;]/;
    const rest = line.slice(afterEquals);
    const value = rest.replace(/^[ \t]+/, "");
    const start = line.length - value.length;
    const quoted = CLOSERS[value.charAt(0)]?.exec(value);
    if (quoted === null) return undefined;
    if (quoted && /^[ \t]*(?:[#;]|$)/.test(value.slice(quoted[0].length)))
      return [start + 1, start + quoted[0].length - 1];
    const end = comment.exec(rest)?.index ?? rest.length;
    if (rest.slice(0, end).endsWith("\\")) return undefined;
    return [Math.min(start, afterEquals + end), afterEquals + end];
  }

  private split(line: string, start: number, end: number): ItemList {
    const list: ItemList = { head: line.slice(0, start), items: [], gaps: [], tail: line.slice(end) };
    let gap = "";
    for (const [index, piece] of line.slice(start, end).split(this.between).entries()) {
      if (index % 2 === 1 || piece === "") {
        gap += piece;
        continue;
      }
      if (list.items.length === 0) list.head += gap;
      else list.gaps.push(gap);
      list.items.push(piece);
      gap = "";
    }
    return { ...list, tail: gap + list.tail };
  }
}

export function joinList({ head, items, gaps, tail }: ItemList): string {
  return head + items.map((item, index) => item + (gaps[index] ?? "")).join("") + tail;
}

export function insertItem(list: ItemList, index: number, item: string, gap: string): void {
  if (list.items.length > 0) list.gaps.splice(Math.max(index - 1, 0), 0, gap);
  list.items.splice(index, 0, item);
}

/** Takes an item out with the separator before it or, for the first item, the one after it. */
export function removeItem(list: ItemList, index: number): void {
  list.gaps.splice(Math.max(index - 1, 0), 1);
  list.items.splice(index, 1);
}

function escape(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
