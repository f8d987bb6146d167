import { detached, type Lines, type Range } from "../content/lines";
import { LineInFileError, quote } from "../error";
import { Pattern, type PatternSource } from "../patterns/pattern";
import { Settings, type SyntaxName } from "../syntax/settings";
import { inDoubleQuotes, literalOf } from "../syntax/shell";
import { COMMENT_LINE, commentsIn, type ItemList } from "./item-list";
import { withEntries, withNotes, withPhrases, withQuotedWords } from "./list-entries";

/** How to find a list in a line and split it, as JSON. */
export interface ListSource {
  key?: string;
  regexp?: PatternSource;
  separator: string;
  syntax?: SyntaxName;
  /** The edit's items that are several words, and the pattern for their other values. */
  phrases?: string[];
  variant?: PatternSource;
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
  private readonly settings: Settings | undefined;
  private readonly variant: Pattern | undefined;
  private readonly spans = new Map<string, [start: number, end: number] | undefined>();

  constructor(readonly source: ListSource) {
    const { key = "", regexp, separator, syntax, variant } = source;
    this.settings = syntax && new Settings({ syntax, key });
    this.variant = variant ? new Pattern(variant, "itemRegexp") : undefined;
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
    // A comment that ends a line is a part of the gap there. Before a backslash, its sign is a word of a command.
    const note = `(?:^|[ \\t]+)[${mark.includes(";") ? "#" : "#;"}].*(?<!\\\\)`;
    const comment = syntax === "ini" ? `(?:${COMMENT_LINE.source}|${note})(?=\\n)|` : "";
    const blank = syntax ? `(?:${comment}[ \\t\\n]|\\\\\\n)` : "[ \\t]";
    this.between = new RegExp(
      mark ? `((?:${blank}*${escape(mark)})+${blank}*|^${blank}+|${blank}+$|${blank}*\\n${blank}*)` : `(${blank}+)`,
    );
  }

  /** The lines where lists start. */
  search(lines: Lines, range: Range): number[] {
    if (!this.settings) return this.pattern.search(lines, range);
    const indexes = Array.from({ length: range.end - range.start }, (_, offset) => range.start + offset);
    return indexes.filter((at) => this.settings?.lengthAt(lines, at));
  }

  /** How many lines a list has, if one starts at an index. */
  lengthAt(lines: Lines, at: number): number {
    return this.settings?.lengthAt(lines, at) ?? 1;
  }

  /** Whether `item` would be read back as one item. */
  isOneItem(item: string): boolean {
    return !this.between.test(this.source.separator.trim() ? item : item.replace(/(?<=\S) (?=\S)/g, ""));
  }

  /** Gives undefined for a line with no list, and "unclosed" for a value that goes on in the next line. */
  parse(line: string): ItemList | "unclosed" | undefined {
    const list = this.settings ? this.parseSetting(line, this.settings) : this.parseLine(line);
    return typeof list === "object" ? withPhrases(list, this.source.phrases ?? [], this.variant) : list;
  }

  /** Whether its items are users or groups. */
  get holdsNames(): boolean {
    return this.settings?.syntax.nameLists?.test(this.source.key ?? "") ?? false;
  }

  /** Whether all is allowed once the key has no line. */
  get allows(): boolean {
    return this.settings?.syntax.allowLists?.test(this.source.key ?? "") ?? false;
  }

  /** Whether nothing but the key is left, which some programs refuse or read as "all". */
  isBareKey({ head, items }: ItemList): boolean {
    return items.length === 0 && (this.source.syntax === "sshd" || /^\s*[^\s=]+\s*$/.test(head));
  }

  private parseLine(line: string): ItemList | "unclosed" | undefined {
    const span = this.spanIn(line);
    if (!span) return undefined;
    // A pattern that took the newline for the blank before an empty list.
    if (span[0] > line.length) return { head: `${line} `, items: [], gaps: [], tail: "" };
    const list = this.source.regexp ? groupIn(line, span) : this.valueIn(line, span[0]);
    return list ? this.split(line, list[0], Math.min(list[1], line.length)) : "unclosed";
  }

  private parseSetting(text: string, settings: Settings): ItemList | "unclosed" | undefined {
    const parts = settings.parse(text);
    if (!parts) return undefined;
    const { head, value } = parts;
    if (commentsIn(value) && (this.source.syntax !== "ini" || /\\\n|^["']/.test(value))) return "unclosed";
    if (settings.syntax.signedLists?.test(parts.key) && /^[-+^]/.test(value))
      return { ...this.split(text, head.length + 1, head.length + value.length), sign: value.charAt(0) };
    // In sshd_config and in a systemd Environment, quotes belong to one word of the list.
    const isOneWord = this.source.syntax === "sshd" || (this.source.syntax === "ini" && /^.\w+=/.test(value));
    const quote = /^("(?:\\[^]|[^"\\])*"|'[^']*')$/.test(value) && !isOneWord ? value.charAt(0) : "";
    const words = this.split(text, head.length + quote.length, head.length + value.length - quote.length);
    const list = isOneWord || (this.source.syntax === "ini" && /^\w+=/.test(value)) ? withQuotedWords(words) : words;
    const isByLine = this.source.separator === "\n";
    if (this.source.syntax === "ini" && !quote && !value.includes("\\\n"))
      return withEntries(isByLine || value.includes("\n") ? withNotes(list) : list, isByLine);
    if (this.source.syntax !== "shell") return list;
    if (!quote && /["'\\`(]|^~/.test(value)) return "unclosed";
    // An item reads as the shell would give it, unless it has an expansion.
    const written = list.items;
    const items = list.items.map((item) => literalOf(quote + item + quote) ?? item);
    const fresh = (item: string) => (quote === "'" ? item : inDoubleQuotes(item));
    return {
      ...list,
      items: [...items],
      shellQuote: quote,
      spell: (item) => written[items.indexOf(item)] ?? fresh(item),
    };
  }

  /** The same few lines are read again and again, and a search may need a watchdog. */
  private spanIn(line: string): [start: number, end: number] | undefined {
    if (this.spans.has(line)) return this.spans.get(line);
    if (this.spans.size >= 200) this.spans.clear();
    const [match] = this.pattern.matchLines([line]);
    const span = match ? this.pattern.span(match, this.group) : undefined;
    this.spans.set(detached(line), span);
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

/** A pattern's group, less its quotes and a comment. Undefined if it goes on in the next line. */
function groupIn(line: string, [start, end]: [number, number]): [start: number, end: number] | undefined {
  const group = line.slice(start, end);
  const [whole = "", lead = "", inside] = /^([ \t]*)("[^"]*"|'[^']*')(?=[ \t]*$|[ \t]+#)/.exec(group) ?? [];
  if (inside) return [start + lead.length + 1, start + whole.length - 1];
  const comment = /[ \t]+#(?=[ \t]|$)/.exec(line.slice(Math.max(start - 1, 0)))?.index;
  const stop = comment === undefined ? end : Math.min(Math.max(Math.max(start - 1, 0) + comment, start), end);
  const isOpen = /^[ \t]*("[^"]*|'[^']*)$/.test(line.slice(start)) || (stop >= line.length && line.endsWith("\\"));
  return isOpen ? undefined : [start, stop];
}

function escape(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
