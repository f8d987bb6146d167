import { inDoubleQuotes, isBare } from "../syntax/shell";

/** A line, cut up around the items of its list. `gaps[n]` stands between `items[n]` and `items[n + 1]`. */
export interface ItemList {
  head: string;
  items: string[];
  gaps: string[];
  tail: string;
  /** Only in an ini list of several lines: the comment that ends each item's line, which stays with that item. */
  notes?: string[];
  /** How an item is written, where that is not as it reads. */
  spell?: (item: string) => string;
  /** The end of `head`, which says what the list does to a default. */
  sign?: string;
  /** The quote of a shell value, which is empty if it has none yet. */
  shellQuote?: string;
}

export const COMMENT_LINE = /\n[ \t]*[#;].*/g;
/** The start of a word that belongs to the name before it. */
export const COMPARISON = /^(?:[<>]|[=!~]=|@$)/;
/** As in Python's packages. Its parts have blanks, so it is a whole line. */
export const CLASSIFIER = /^[A-Z][^:]* :: /;
/** As in `PATH=/bin`, which may be the head of a list with colons. */
export const NAMED_PATH = /^[A-Z_]+=[$/~.][^\s:]*$/;
const LINE_START = /(?<!\\)\n[ \t]+$/;

export function joinList(list: ItemList): string {
  const { items, spell, shellQuote, notes = [] } = list;
  const after = items.map((_, index) => list.gaps[index] ?? list.tail);
  let pending = "";
  for (const [index, text] of after.entries()) {
    pending += notes[index] ?? "";
    if (!text.includes("\n") && index < items.length - 1) continue;
    after[index] = text.replace(/\n|$/, (end) => pending + end);
    pending = "";
  }
  const tail = after.pop() ?? list.tail;
  const head = items.length === 0 && list.notes ? list.head.replace(LINE_START, "") : list.head;
  const body = items.map((item, index) => (spell?.(item) ?? item) + (after[index] ?? "")).join("");
  if (shellQuote === "" && !isBare(body.replace(/(?<!\\)\$\w+/g, ""))) return `${head}"${body}"${tail}`;
  if (shellQuote === "'" && body.includes("'")) {
    const [open, close] = [head.indexOf("'"), tail.indexOf("'")];
    const value = inDoubleQuotes(head.slice(open + 1) + body + tail.slice(0, close));
    return `${head.slice(0, open)}"${value}"${tail.slice(close + 1)}`;
  }
  // An item never touches the comment after it.
  return head + body + (body && /^#/.test(tail) && /\s$/.test(head) ? " " : "") + tail;
}

/** `gap` goes before the item, or after one that is first. */
export function insertItem(list: ItemList, index: number, item: string, gap: string, note = ""): void {
  if (list.items.length > 0) list.gaps.splice(Math.max(index - 1, 0), 0, gapFor(list, index, item, gap));
  else if (gap.includes("\n") && list.notes && !startsBelowKey(list))
    list.head = list.head.trimEnd() + gapFor(list, index, item, gap);
  // A first item never touches the word before it.
  else if (/([^\s="'([{<:,;]|\s=)$/.test(list.head) && !list.head.endsWith(gap) && !list.sign) list.head += " ";
  list.items.splice(index, 0, item);
  list.notes?.splice(index, 0, note);
}

/** A list that has a line for each item goes on like that. So does one that starts below its key, at its edges. */
function gapFor(list: ItemList, index: number, item: string, gap: string): string {
  const { head, items, gaps, notes } = list;
  const known = [head, ...gaps].map((text) => LINE_START.exec(text)?.[0]).findLast(Boolean);
  if (gap === "\n") return known ?? `\n${/^[ \t]*/.exec(head)?.[0] ?? ""}    `;
  const isByLine = gaps.every((one) => one.includes("\n"));
  const isAtEdge = index === 0 || index === items.length;
  const needsLine = startsBelowKey(list)
    ? isByLine || isAtEdge
    : notes && !gap.trim() && (isByLine || (isAtEdge && [...items, item].some(isEntry)));
  return known && needsLine && !gap.includes("\n") ? gap.trim() + known : gap;
}

/** Such a list may have an entry a line, with blanks in it. */
export function startsBelowKey({ head }: ItemList): boolean {
  return LINE_START.test(head);
}

/** Whether an item is words that an operator ties together. */
function isEntry(item: string): boolean {
  return CLASSIFIER.test(item) || COMPARISON.test(item.split(" ")[1] ?? "");
}

/** Whether an item is among others, if only as one side of an entry such as `a >= 1`. */
export function hasItem(items: readonly string[], item: string): boolean {
  const isSideOf = (entry: string) => isEntry(entry) && !CLASSIFIER.test(entry) && entry.split(" ").includes(item);
  return items.some((one) => one === item || isSideOf(one));
}

/** Whether a gap is only blanks. */
export function isInOneLine(gap = ""): boolean {
  return /^[ \t]+$/.test(gap);
}

/** Whether an item is the first of several on a line that continues the list. */
export function leadsLine({ gaps }: Pick<ItemList, "gaps">, index: number): boolean {
  return gaps[index - 1]?.includes("\n") === true && gaps[index]?.includes("\n") === false;
}

/** Takes an item out with the separator before it or, for the first of a line, the one after it. Comment lines stay. */
export function removeItem(list: ItemList, index: number): void {
  const [gap = ""] = list.gaps.splice(leadsLine(list, index) ? index : Math.max(index - 1, 0), 1);
  list.items.splice(index, 1);
  const [note = ""] = list.notes?.splice(index, 1) ?? [];
  // A comment goes only with the whole of its line.
  if (note && list.notes && index > 0 && !gap.includes("\n")) list.notes[index - 1] = note;
  const comments = commentsIn(gap);
  if (!comments) return;
  const next = list.gaps[index - 1];
  if (index === 0) list.head = list.head.trimEnd() + gap.slice(gap.indexOf("\n"));
  else if (next === undefined) list.tail += comments;
  else list.gaps[index - 1] = next.includes("\n") ? next.replace("\n", () => `${comments}\n`) : gap;
}

export function commentsIn(text: string): string {
  return text.match(COMMENT_LINE)?.join("") ?? "";
}
