import { isInOneLine, type ItemList, joinList, NAMED_PATH, startsBelowKey } from "./item-list";
import type { ItemOptions } from "./item-options";
import { OPTION } from "./list-entries";
import type { ListSyntax } from "./list-syntax";

interface Edited {
  /** The text and the items before the edit. */
  old: string;
  before: readonly string[];
  list: ItemList;
  /** The edit's items carry the list's sign. */
  hasSign: boolean;
}

export const KEPT_BY_DEFAULT =
  'the program\'s default counts, and may hold the item. Use SettingInFile, with the whole list or one that starts with "-".';
const PATHS = /^(?:\w+=)?[$/~.][^\s:]*(:[$/~.][^\s:]*)+$/;

/** Why a program may not read a changed list as it was meant. Each remark goes on from "On line N,". */
export function remarksOn(options: ItemOptions, syntax: ListSyntax, { old, before, list, hasSign }: Edited): string[] {
  const hasGrown = list.items.length > before.length;
  const isOneWord = (text: string) => !/\s/.test(text.trim().replace(/^export\s+|\s+#.*/g, ""));
  const isSplit = list.head.endsWith("=") && isOneWord(old) && !isOneWord(joinList(list));
  const isAppended = hasGrown && options.position !== "start";
  const isUnparted = !options.separator && hasGrown;
  const remarks: [boolean, string][] = [
    [
      syntax.isBareKey(list),
      `nothing but the key is left, which some programs refuse or read as "all". ${syntax.allows ? "Add another item first." : 'ifEmpty: "remove" takes the line out.'}`,
    ],
    [
      !options.syntax && isSplit && (!options.regexp || /^(export )?[A-Z_\d]+=$/.test(list.head)),
      'a shell would run the second word as a command. Give key and syntax, which is "shell" if a shell reads this file.',
    ],
    [
      list.sign === "-" && !hasSign,
      `the list starts with "-", so the item is ${options.state === "absent" ? "no longer" : "now"} switched off. If you mean that, start item with "-". If not, use SettingInFile.`,
    ],
    [
      syntax.holdsNames && list.items.some((one) => !before.includes(one) && /^[^"'\\]* [^"'\\]*$/.test(one)),
      "each word of the item counts as a name of its own. If it is one name, put quotes in it. If not, give an array.",
    ],
    [
      options.syntax === "ini" && hasGrown && /^~[^/]*$/.test(before[0] ?? ""),
      'the list starts with "~", which in systemd reverses it. If the item is not meant for this line, use LineInFile.',
    ],
    [
      isUnparted && isCommaList(before),
      'the list has commas, and the item was added with none. Set separator to the one that is right, even if that is " ".',
    ],
    [
      isUnparted && PATHS.test(before.join(" ")),
      'the list has colons, and the item was added with a blank. Set separator: ":".',
    ],
    [
      options.syntax === "shell" && list.items.some((one) => !before.includes(one) && /\$\{?[a-z_]/i.test(one)),
      "the item was written as literal text. For the shell to expand its variable, write the line with LineInFile.",
    ],
    [
      isAppended && !options.separator && /[^\\];$/.test(before.at(-1) ?? ""),
      'the item was added after a ";". If that ends the list, use a regexp whose group stops before it, as in ([^;]*).',
    ],
    [
      options.regexp !== undefined && isAppended && before.some((one) => /^[^/]*#|#$/.test(one)),
      'the item was added after a "#", and may be in a comment. If so, end the group before it, as in ([^#]*).',
    ],
  ];
  return remarks.flatMap(([applies, message]) => (applies ? message : []));
}

/** What would be left of the items that an edit takes out of a list. */
export function remarksOnRemains(
  { syntax, state, separator = "" }: ItemOptions,
  list: ItemList,
  { items, goes, hasSign }: { items: readonly string[]; goes: (item: string) => boolean; hasSign: boolean },
): string[] {
  const isInside = (other: string) =>
    !goes(other) && items.some((item) => ` ${other.replace(/\s+/g, " ")} `.includes(` ${item} `));
  if (syntax && state === "absent" && /[^ \t]/.test(separator) && list.items.some(isInside))
    return ["the item stays as a part of a longer item. If blanks part this list too, drop separator."];
  const isHeadOf = (other: string) => !goes(other) && partsOf(other).some((part) => items.includes(part));
  if (state === "absent" && list.items.some(isHeadOf))
    return ["the item stays as a part of a longer item. Give that whole, or set itemRegexp or separator."];
  const losesOption = (item: string, index: number) => {
    const next = list.items[index + 1];
    const isBare = OPTION.test(item) && !/[= ]/.test(item) && goes(item) && !items.includes(item);
    return isBare && next !== undefined && !goes(next) && !next.startsWith("-") && isInOneLine(list.gaps[index]);
  };
  if (list.items.some(losesOption))
    return [
      'itemRegexp finds an option, and the word after it stays. If that is its argument, let the pattern take it in, as "^--name \\S+" does.',
    ];
  const isSwitchedOff = list.sign === "-" && list.items.some(goes);
  if (state === "absent" && list.sign && !hasSign && !isSwitchedOff) return [KEPT_BY_DEFAULT];
  const isParted = (gap: string, index: number) =>
    isInOneLine(gap) && goes(list.items[index] ?? "") !== goes(list.items[index + 1] ?? "");
  if (!separator && startsBelowKey(list) && list.gaps.some(isParted))
    return [
      'the item goes and the rest of its line stays. If each line of the list is one entry, set separator: "\\n", else " ".',
    ];
  return [];
}

/** The items that one word may really be. */
function partsOf(word: string): string[] {
  if (PATHS.test(word) || NAMED_PATH.test(word)) return word.replace(/^\w+=/, "").split(":");
  if (isCommaList([word])) return word.split(",");
  return [word.replace(/([<>]|[=!~]=).*|;$/, "")];
}

/** Whether words that were parted at blanks look like one list with commas. In `name=a,b` they belong to that word. */
function isCommaList(words: readonly string[]): boolean {
  return /^[^\s=@,]+(, ?[^\s,]+)+,?$|^[^\s=@,]+( [^\s,]+)?, (?![<>=!~])/.test(words.join(" "));
}
