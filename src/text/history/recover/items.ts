import { insertItem, type ItemList, joinList, type ListSyntax, removeItem } from "../../edits/item-list";

/** One edit's share in a list. */
export interface Share {
  syntax: ListSyntax;
  wanted: readonly string[];
  /** The original line, and what this edit alone makes of it. */
  old: string | undefined;
  alone: string | undefined;
}

/** Takes an edit's own items out of `line`, and puts back those that it took, whatever else has changed there. */
export function withoutShare(line: string, { syntax, wanted, ...texts }: Share): string {
  const list = listIn(syntax, line);
  if (!list) return line;
  const old: Pick<ItemList, "items" | "gaps"> = listIn(syntax, texts.old) ?? { items: [], gaps: [] };
  const ours = listIn(syntax, texts.alone)?.items ?? old.items;
  const added = wanted.filter((item) => !old.items.includes(item));
  const present = [...list.items];

  for (const [index, item] of old.items.entries()) {
    if (ours.includes(item)) continue;
    // An edit puts its new items in the places of the first ones that it takes out.
    const successor = added.shift();
    const place = successor === undefined ? -1 : list.items.indexOf(successor);
    if (successor === undefined) {
      if (!present.includes(item)) putBack(list, old, index, syntax.source.separator);
    } else if (place >= 0) {
      if (present.includes(item)) removeItem(list, place);
      else list.items[place] = item;
    }
  }
  return withoutItems(list, added);
}

export function withoutItems(list: ItemList, items: readonly string[]): string {
  for (const item of items) if (list.items.includes(item)) removeItem(list, list.items.indexOf(item));
  return joinList(list);
}

export function listIn(syntax: ListSyntax, line: string | undefined): ItemList | undefined {
  const list = line === undefined ? undefined : syntax.parse(line);
  return typeof list === "object" ? list : undefined;
}

/** Whether two lines differ at most in the blanks of their list. */
export function haveSameList(syntax: ListSyntax, a: string, b: string): boolean {
  const shapeOf = (line: string) => {
    const list = listIn(syntax, line);
    return list
      ? JSON.stringify([list.head.replace(/"$/, "").trimEnd(), list.items, list.tail.replace(/^"/, "").trim()])
      : line;
  };
  return a === b || shapeOf(a) === shapeOf(b);
}

/** Returns an item beside the nearest of its old neighbours that is still there. */
function putBack(list: ItemList, old: Pick<ItemList, "items" | "gaps">, index: number, separator: string): void {
  const placesOf = (items: string[]) => items.map((item) => list.items.indexOf(item)).filter((place) => place >= 0);
  const above = placesOf(old.items.slice(0, index)).at(-1);
  const place = above === undefined ? (placesOf(old.items.slice(index + 1))[0] ?? 0) : above + 1;
  insertItem(list, place, old.items[index] ?? "", old.gaps[Math.max(index - 1, 0)] ?? separator);
}
