import { isInOneLine, type ItemList, joinList, startsBelowKey } from "./item-list";
import type { ItemOptions } from "./item-options";
import type { ListSyntax } from "./list-syntax";

interface Edited {
  /** The text and the items before the edit. */
  old: string;
  before: readonly string[];
  list: ItemList;
  /** The edit's items carry the list's sign. */
  hasSign: boolean;
}

/** Why a program may not read a changed list as it was meant. Each remark goes on from "On line N,". */
export function remarksOn(options: ItemOptions, syntax: ListSyntax, { old, before, list, hasSign }: Edited): string[] {
  const hasGrown = list.items.length > before.length;
  const isOneWord = (text: string) => !/\s/.test(text.trim().replace(/^export\s+|\s+#.*/g, ""));
  const isSplit = list.head.endsWith("=") && isOneWord(old) && !isOneWord(joinList(list));
  const remarks: [boolean, string][] = [
    [
      syntax.isBareKey(list),
      'nothing but the key is left, which some programs refuse or read as "all". ifEmpty: "remove" takes the line out.',
    ],
    [
      !options.syntax && !options.regexp && isSplit,
      'a shell would run the second word as a command. If a shell reads this file, set syntax: "shell".',
    ],
    [list.sign === "-" && !hasSign, 'the list starts with "-", which switches its items off.'],
    [
      options.syntax !== undefined && !options.separator && hasGrown && isCommaList(before),
      "the list has commas, and the item was added with a blank. Set separator to the one that is right.",
    ],
    [
      options.regexp !== undefined &&
        hasGrown &&
        options.position !== "start" &&
        before.some((one) => /^#|#$/.test(one)),
      'the item was added after a "#", and may be in a comment. If so, end the group before it, as in ([^#]*).',
    ],
  ];
  return remarks.flatMap(([applies, message]) => (applies ? message : []));
}

/** What would be left of the items that an edit takes out of a list. */
export function remarksOnRemains(
  { syntax, state, separator = "" }: ItemOptions,
  list: ItemList,
  items: readonly string[],
  goes: (item: string) => boolean,
): string[] {
  const isInside = (other: string) =>
    !goes(other) && items.some((item) => ` ${other.replace(/\s+/g, " ")} `.includes(` ${item} `));
  if (syntax && state === "absent" && separator.trim() && list.items.some(isInside))
    return ["the item stays as a part of a longer item. If blanks part this list too, drop separator."];
  const isParted = (gap: string, index: number) =>
    isInOneLine(gap) && goes(list.items[index] ?? "") !== goes(list.items[index + 1] ?? "");
  if (startsBelowKey(list) && list.gaps.some(isParted))
    return [
      'the item goes and the rest of its line stays. If each line of the list is one entry, set separator: "\\n".',
    ];
  return [];
}

/** Whether words that were parted at blanks look like one list with commas. In `name=a,b` they belong to that word. */
function isCommaList(words: readonly string[]): boolean {
  return /^[^\s=@,]+(, ?[^\s,]+)+,?$|^[^\s=@,]+( [^\s,]+)?, /.test(words.join(" "));
}
