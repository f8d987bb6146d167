import { keyOf } from "../../content/lines";
import { commentsIn, insertItem, type ItemList, joinList, leadsLine, removeItem } from "../../edits/item-list";
import { withNotes } from "../../edits/list-entries";
import type { ListSyntax } from "../../edits/list-syntax";
import { areEqual } from "./place";

type Text = readonly string[];

type Former = Pick<ItemList, "items" | "gaps" | "notes">;

/** One edit's share in a list. */
export interface Share {
  syntax: ListSyntax;
  wanted: readonly string[];
  /** The original lines, and what this edit alone makes of them. */
  old: Text;
  alone: Text | undefined;
}

/** Takes an edit's own items out of `text`, and puts back those that it took, whatever else has changed there. */
export function withoutShare(text: Text, { syntax, wanted, ...texts }: Share): Text {
  const read = listIn(syntax, text);
  if (!read) return text;
  const old: Former = listIn(syntax, texts.old) ?? { items: [], gaps: [] };
  // The edit may have left it with one line.
  const list = old.notes && !read.notes ? withNotes(read) : read;
  const ours = texts.alone?.length === 0 ? [] : (listIn(syntax, texts.alone)?.items ?? old.items);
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
  for (const item of added.filter((one) => list.items.includes(one))) {
    handBackNote(list, old, item);
    removeItem(list, list.items.indexOf(item));
  }
  return joinList(list).split("\n");
}

/**
 * Someone's comment does not leave with our item. Nor does the marker that ended the list, which an earlier version let
 * a new item take over.
 */
function handBackNote({ items, notes = [] }: ItemList, old: Former, item: string): void {
  const ours = items.indexOf(item);
  const note = notes[ours] ?? "";
  const owner = note === old.notes?.at(-1) ? items.indexOf(old.items.at(-1) ?? "") : -1;
  const heir = notes[owner] === "" ? owner : /^\s*#/.test(note) ? (ours > 0 ? ours - 1 : 1) : -1;
  if (note && notes[heir] !== undefined) [notes[heir], notes[ours]] = [notes[heir] + note, ""];
}

export function withoutItems(list: ItemList, items: readonly string[]): Text {
  for (const item of items) if (list.items.includes(item)) removeItem(list, list.items.indexOf(item));
  return joinList(list).split("\n");
}

/** Only a syntax reads a list of several lines. */
export function listIn(syntax: ListSyntax, text: Text = []): ItemList | undefined {
  const list =
    text.length === 1 || (text.length > 1 && syntax.source.syntax) ? syntax.parse(text.join("\n")) : undefined;
  return typeof list === "object" ? list : undefined;
}

/** A key for the items that have gone from one list, and those that are new in the other. Undefined unless both are lists. */
export function shareBetween(syntax: ListSyntax, old: Text, now: Text): string | undefined {
  const [before, after] = [listIn(syntax, old)?.items, listIn(syntax, now)?.items];
  const onlyIn = (one: string[], other: string[]) => one.filter((item) => !other.includes(item));
  return before && after && JSON.stringify([onlyIn(before, after), onlyIn(after, before)]);
}

/** Whether two texts differ at most in the blanks of their list. */
export function haveSameList(syntax: ListSyntax, a: Text, b: Text): boolean {
  const shapeOf = (text: Text) => {
    const list = listIn(syntax, text);
    return list
      ? JSON.stringify([
          list.head.replace(/["']$/, "").trimEnd(),
          list.items,
          list.notes?.join(""),
          commentsIn(list.gaps.join("")),
          list.tail.replace(/^["']/, "").trim(),
        ])
      : keyOf(text);
  };
  return areEqual(a, b) || shapeOf(a) === shapeOf(b);
}

/** Returns an item beside the nearest of its old neighbours that is still there. */
function putBack(list: ItemList, old: Former, index: number, separator: string): void {
  const placesOf = (items: string[]) => items.map((item) => list.items.indexOf(item)).filter((place) => place >= 0);
  const above = placesOf(old.items.slice(0, index)).at(-1);
  let place = above === undefined ? (placesOf(old.items.slice(index + 1))[0] ?? 0) : above + 1;
  // A new item in the place of one that has gone is its new value, and may be an option's argument.
  const isNew = (one: string | undefined) => one !== undefined && !old.items.includes(one);
  for (
    let gone = index - 1;
    gone >= 0 && !list.items.includes(old.items[gone] ?? "") && isNew(list.items[place]);
    gone--
  )
    place++;
  const item = old.items[index] ?? "";
  // A comment may have stayed with the rest of its line.
  const note = old.notes?.[index] ?? "";
  const hasStayed = old.gaps[index - 1]?.includes("\n") === false && list.notes?.includes(note);
  if (leadsLine(old, index) && list.items[place] === old.items[index + 1] && list.gaps[place - 1]?.includes("\n")) {
    list.items.splice(place, 0, item);
    list.notes?.splice(place, 0, "");
    list.gaps.splice(place, 0, old.gaps[index] ?? separator);
  } else insertItem(list, place, item, old.gaps[Math.max(index - 1, 0)] ?? separator, hasStayed ? "" : note);
}
