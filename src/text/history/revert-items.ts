import { insertItem, type ItemList, joinList, type ListSyntax, removeItem } from "../edits/item-list";
import type { Hunk } from "./trace";

/** Which items a reversal may touch. */
export interface ItemPolicy {
  mayRemove(item: string): boolean;
  mayReturn(item: string): boolean;
}

export const ANY_ITEM: ItemPolicy = { mayRemove: () => true, mayReturn: () => true };

/** Takes a hunk's own items out of `line`, and puts back those that it took, whatever else has changed there. */
export function revertItems(
  syntax: ListSyntax,
  hunk: Hunk,
  wanted: string[],
  line: string,
  policy: ItemPolicy,
): string {
  const list = syntax.parse(line);
  if (typeof list !== "object") return line;
  const old = itemsOf(syntax, hunk.old[0]);
  const ours = itemsOf(syntax, hunk.new[0]).items;
  const added = wanted.filter((item) => !old.items.includes(item));
  const present = [...list.items];

  for (const [index, item] of old.items.entries()) {
    if (ours.includes(item)) continue;
    // An edit puts its new items in the places of the first ones that it takes out.
    const successor = added.shift();
    const place = successor === undefined ? -1 : list.items.indexOf(successor);
    const returns = !present.includes(item) && policy.mayReturn(item);
    if (successor === undefined) {
      if (returns) putBack(list, old, index, syntax.source.separator);
    } else if (place >= 0 && policy.mayRemove(successor)) {
      if (returns) list.items[place] = item;
      else removeItem(list, place);
    }
  }
  return withoutItems(
    list,
    added.filter((item) => policy.mayRemove(item)),
  );
}

export function removeItems(syntax: ListSyntax, line: string, items: string[]): string {
  const list = syntax.parse(line);
  return typeof list === "object" ? withoutItems(list, items) : line;
}

function withoutItems(list: ItemList, items: string[]): string {
  for (const item of items) if (list.items.includes(item)) removeItem(list, list.items.indexOf(item));
  return joinList(list);
}

function itemsOf(syntax: ListSyntax, line: string | undefined): Pick<ItemList, "items" | "gaps"> {
  const list = line === undefined ? undefined : syntax.parse(line);
  return typeof list === "object" ? list : { items: [], gaps: [] };
}

/** Returns an item beside the nearest of its old neighbours that is still there. */
function putBack(list: ItemList, old: Pick<ItemList, "items" | "gaps">, index: number, separator: string): void {
  const placesOf = (items: string[]) => items.map((item) => list.items.indexOf(item)).filter((place) => place >= 0);
  const above = placesOf(old.items.slice(0, index)).at(-1);
  const place = above === undefined ? (placesOf(old.items.slice(index + 1))[0] ?? 0) : above + 1;
  insertItem(list, place, old.items[index] ?? "", old.gaps[Math.max(index - 1, 0)] ?? separator);
}
