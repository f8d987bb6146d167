// Where one item of a list is more than a word.
import type { Pattern } from "../patterns/pattern";
import { CLASSIFIER, COMPARISON, isInOneLine, type ItemList, startsBelowKey } from "./item-list";

const OPERATOR = /^(?:[<>]=?|[=!~]=|@)$/;
export const OPTION = /^--?[a-z]/i;
/** The longest run of words that a pattern is tried on. */
const MOST_WORDS = 4;
const NOTE = /^([^\n]*?)([ \t]+[#;].*)/;

/** Gives each comment at the end of a line to the item before it. */
export function withNotes(list: ItemList): ItemList {
  const after = list.items.map((_, index) => list.gaps[index] ?? list.tail);
  const bare = after.map((text) => text.replace(NOTE, "$1"));
  const notes = after.map((text) => NOTE.exec(text)?.[2] ?? "");
  return { ...list, notes, gaps: bare.slice(0, -1), tail: bare.at(-1) ?? list.tail };
}

/** Makes one item of each entry such as `a >= 1, < 2`, or of every line. */
export function withEntries(list: ItemList, isByLine: boolean): ItemList {
  const { items, gaps } = list;
  const isTied = (index: number) =>
    isInOneLine(gaps[index]) && (OPERATOR.test(items[index] ?? "") || COMPARISON.test(items[index + 1] ?? ""));
  return joined(list, (index) => {
    let [line, chain] = [1, 1];
    if (!isInOneLine(gaps[index - 1])) while (isInOneLine(gaps[index + line - 1])) line++;
    if (isByLine || CLASSIFIER.test(items.slice(index, index + line).join(" "))) return line;
    while (isTied(index + chain - 1)) chain++;
    return chain;
  });
}

/** Makes one item of the words that quotes or backslashes hold together. */
export function withQuotedWords(list: ItemList): ItemList {
  const { items, gaps } = list;
  const isOpen = (text: string) => /["']|\\$/.test(text.replace(/\\.|"(?:\\.|[^"\\])*"|'[^']*'/g, "x"));
  return joined(list, (index) => {
    let end = index + 1;
    while (isOpen(items.slice(index, end).join(" ")) && isInOneLine(gaps[end - 1])) end++;
    return isOpen(items.slice(index, end).join(" ")) ? 1 : end - index;
  });
}

/** Whether a pattern asks for a blank, and so for several words. */
export function spansWords(pattern: Pattern | undefined): boolean {
  return / |\\[st]/.test(pattern?.text.replace(/\[\^[^\]]*\]/g, "") ?? "");
}

/** Makes one item of each run of words that is one of the edit's, or another value of it. */
export function withPhrases(list: ItemList, phrases: readonly string[], variant: Pattern | undefined): ItemList {
  const spans = spansWords(variant);
  if (phrases.length === 0 && !spans) return list;
  const wordings = phrases.map((phrase) => phrase.split(" "));
  const longest = Math.max(spans ? MOST_WORDS : 0, ...wordings.map(({ length }) => length));
  const sizeAt = (index: number) => {
    let varied = 1;
    for (let size = 1; size <= longest && index + size <= list.items.length; size++) {
      const gaps = list.gaps.slice(index, index + size - 1);
      if (/[^\s\\]/.test(gaps.join("").replace(/[#;].*/g, ""))) break;
      const run = list.items.slice(index, index + size).join(" ");
      const words = run.split(" ");
      const mayVary = !startsBelowKey(list) || gaps.every(isInOneLine);
      const isAlike = (own: string[]) =>
        own[0] === words[0] &&
        own.length === words.length &&
        words.every((word, nth) => !OPTION.test(word) || OPTION.test(own[nth] ?? ""));
      const needsAll = () =>
        variant?.test(run) && ![words.slice(1), words.slice(0, -1)].some((part) => variant.test(part.join(" ")));
      if (phrases.includes(run)) return size;
      if (mayVary && wordings.some(isAlike) && variant?.test(run)) varied = size;
      else if (mayVary && spans && varied === 1 && size > 1 && needsAll()) varied = size;
    }
    return varied;
  };
  const together = joined(list, sizeAt);
  // Between commas a phrase is one item already, but may be lined up with blanks.
  const written = together.items;
  const items = written.map((item) => phrases.find((phrase) => phrase === item.replace(/[ \t]+/g, " ")) ?? item);
  const spell = (item: string) => written[items.indexOf(item)] ?? item;
  return { ...together, items: [...items], spell: (item) => together.spell?.(spell(item)) ?? spell(item) };
}

/** `sizeAt` says how many words from an index on are one item. That is still written as it was. */
function joined(list: ItemList, sizeAt: (index: number) => number): ItemList {
  const spell = (item: string) => list.spell?.(item) ?? item;
  const written = new Map<string, string>();
  const [items, gaps, notes]: [string[], string[], string[]] = [[], [], []];
  for (let index = 0, end = 0; index < list.items.length; index = end) {
    end = index + sizeAt(index);
    const words = list.items.slice(index, end);
    const inner = (nth: number) =>
      index + nth < end - 1 ? `${list.notes?.[index + nth] ?? ""}${list.gaps[index + nth]}` : "";
    items.push(words.join(" "));
    written.set(words.join(" "), words.map((word, nth) => spell(word) + inner(nth)).join(""));
    gaps.push(...list.gaps.slice(end - 1, end));
    notes.push(list.notes?.[end - 1] ?? "");
  }
  return { ...list, items, gaps, notes: list.notes && notes, spell: (item) => written.get(item) ?? spell(item) };
}
