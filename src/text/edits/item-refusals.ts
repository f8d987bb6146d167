// The lists that an edit would misread.
import type { Lines } from "../content/lines";
import { commentsIn, hasItem, type ItemList, isInOneLine } from "./item-list";
import type { ItemOptions } from "./item-options";

interface Request {
  options: ItemOptions;
  /** The edit's items, and the test for those that it takes out. */
  items: readonly string[];
  rejects: (item: string) => boolean;
}

/** Why a list cannot be edited safely. It goes on from "On line N,". */
export function obstacleIn(
  list: ItemList,
  { options: { syntax, state, separator }, items, rejects }: Request,
): string | undefined {
  const others = list.items.filter((item) => !items.includes(item));
  if (syntax && state === "absent" && others.some((item) => item.split(/[,"']/).some((part) => items.includes(part))))
    return "the item stands beside a comma or in quotes. Give the list's separator, or the item as it is written.";
  const text = `, ${list.items.join(" ")},`;
  const isBetweenCommas = (item: string) =>
    !list.items.includes(item) && text.includes(`, ${item},`) && text !== `, ${item},`;
  if (syntax && !separator && items.some(isBetweenCommas))
    return 'the item stands between commas. Give the list\'s separator, such as ", ".';
  if (others.some((item) => rejects(item) && /["']/.test(item.replace(/"[^"]*"|'[^']*'/g, ""))))
    return "itemRegexp finds only a part of an item in quotes. Remove that item by its whole text first.";
  const isNamed =
    state === "absent" &&
    items.some((item) => hasItem({ ...list, items: others.filter((one) => !rejects(one)) }, item));
  if (list.notes && items.some((item) => /\s[#;]/.test(item)))
    return 'what follows " #" or " ;" in the item would be a comment. Give only the text before it: the rest goes with its entry.';
  if (syntax === "ini" && (isNamed || list.items.some((item, index) => rejects(item) && isCompared(list, index))))
    return "the item is only a part of an entry such as a >= 1. Give that entry whole.";
  return undefined;
}

/** Whether the next line is indented deeper, and is no setting, comment or heading. */
export function goesOn(lines: Lines, at: number): boolean {
  let index = at + 1;
  while (index < lines.length && commentsIn(`\n${lines.at(index)}`)) index++;
  const [indent, next] = [lines.at(at).search(/\S/), index < lines.length ? lines.at(index) : ""];
  return next.search(/\S/) > indent && /^\s*[^\s#;[=][^=]*$/.test(next);
}

/** Whether a word is one side of a comparison. */
function isCompared({ items, gaps }: ItemList, index: number): boolean {
  return (
    (/^(?:[<>]|[=!~]=)/.test(items[index + 1] ?? "") && isInOneLine(gaps[index])) ||
    (/^(?:[<>]=?|[=!~]=)$/.test(items[index - 1] ?? "") && isInOneLine(gaps[index - 1]))
  );
}
