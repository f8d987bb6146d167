// The lists that an edit would misread.
import type { Lines } from "../content/lines";
import { commentsIn, hasItem, type ItemList, NAMED_PATH } from "./item-list";
import type { ItemOptions } from "./item-options";

interface Request {
  options: ItemOptions;
  /** The edit's items, and the test for those that it takes out. */
  items: readonly string[];
  rejects: (item: string) => boolean;
}

/** Why a list cannot be edited safely. It goes on from "On line N,". */
export function obstacleIn(list: ItemList, { options, items, rejects }: Request): string | undefined {
  const { syntax, separator, itemRegexp } = options;
  const removes = options.state === "absent";
  const others = list.items.filter((item) => !items.includes(item));
  const staying = others.filter((item) => !rejects(item));
  const lacking = items.filter((item) => !list.items.includes(item));
  const words = ` ${list.items.filter((item) => !rejects(item)).join(" ")} `;
  const isBesideComma = (item: string) =>
    words.replace(/ ?, ?/g, " ").includes(` ${item} `) &&
    (item.includes(" ") ? !words.includes(` ${item} `) : words.includes(` ${item}, `));
  const markers = list.items.flatMap((item, index) =>
    rejects(item) ? (/^\s*;.*/.exec(list.notes?.[index] ?? "")?.[0] ?? "") : [],
  );
  const obstacles: [unknown, string][] = [
    [
      separator === "\n" && !list.notes,
      "the list is in quotes or goes on by backslashes, so its lines are not its items. Drop separator.",
    ],
    [
      syntax && removes && others.some((item) => item.split(/[,"']/).some((part) => items.includes(part))),
      "the item stands beside a comma or in quotes. Give the list's separator, or the item as it is written.",
    ],
    [
      syntax === "sshd" &&
        lacking.some(
          (item) => (removes || item.includes(" ")) && staying.some((one) => unquoted(one) === unquoted(item)),
        ),
      "the list has the item, but quoted in another way. Give the item as it is written.",
    ],
    [
      syntax && !separator && (removes || (syntax !== "shell" && !itemRegexp)) && lacking.some(isBesideComma),
      `the item stands beside a comma. Give the list's separator, such as ", ", or the item as it is written.`,
    ],
    [
      others.some((item) => rejects(item) && /["']/.test(item.replace(/"[^"]*"|'[^']*'/g, ""))),
      "itemRegexp finds only a part of an item in quotes. Remove that item by its whole text first.",
    ],
    [
      separator === ":" &&
        options.position === "start" &&
        !removes &&
        lacking.length > 0 &&
        NAMED_PATH.test(staying[0] ?? ""),
      'the list starts with a name and "=", and the item would go before those. Use a regexp whose group starts after the "=".',
    ],
    [
      list.notes && items.some((item) => /\s[#;]/.test(item)),
      removes
        ? 'what follows " #" or " ;" in the item is a comment. Give only the text before it: the rest goes with its entry.'
        : 'what follows " #" or " ;" in the item would be a comment. Drop the blank before the sign.',
    ],
    [
      !removes && new Set(markers).size > 1,
      'itemRegexp finds entries that differ after " ;", and only one would stay. Narrow it to one entry.',
    ],
    [
      syntax === "ini" && removes && items.some((item) => hasItem(staying, item)),
      "the item is only a part of an entry such as a >= 1. Give that entry whole.",
    ],
  ];
  return obstacles.find(([applies]) => applies)?.[1];
}

/** Whether the next line is indented deeper, and is no setting, comment or heading. */
export function goesOn(lines: Lines, at: number): boolean {
  let index = at + 1;
  while (index < lines.length && commentsIn(`\n${lines.at(index)}`)) index++;
  const [indent, next] = [lines.at(at).search(/\S/), index < lines.length ? lines.at(index) : ""];
  return next.search(/\S/) > indent && /^\s*[^\s#;[=][^=]*$/.test(next);
}

function unquoted(item: string): string {
  return item.replace(/["']|\\(?= )/g, "");
}
