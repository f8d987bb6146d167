import { type Change, type Lines, splitLines } from "../content/lines";
import { type ErrorCode, LineInFileError, lineNumbers, quote } from "../error";
import { Pattern, sourceOf } from "../patterns/pattern";
import { withTimeLimit } from "../patterns/time-limit";
import { addSetting } from "../syntax/add-setting";
import { type Found, type Setting, Settings } from "../syntax/settings";
import { compileAnchor } from "./anchor";
import type { Behaviour, Kind, Memory, Remark } from "./edit";
import { remarksOnOtherLines, remarksOnSpacedKey } from "./item-line-remarks";
import { hasItem, insertItem, type ItemList, joinList, removeItem } from "./item-list";
import { clashes, gaps, type ItemOptions, rules } from "./item-options";
import { goesOn, obstacleIn } from "./item-refusals";
import { KEPT_BY_DEFAULT, remarksOn, remarksOnRemains } from "./item-remarks";
import { spansWords } from "./list-entries";
import { ListSyntax } from "./list-syntax";
import { remarksOnMissing, remarksOnShadows } from "./setting-remarks";

type Span = { at: number; length: number };

export const itemKind: Kind<ItemOptions> = { rules, clashes, gaps, compile };

function compile(options: ItemOptions): Behaviour {
  const { key, regexp, fallbackLine } = options;
  const settings = options.syntax && new Settings({ syntax: options.syntax, key: key ?? "", section: options.section });
  const separator = options.separator ?? (settings?.syntax.commaLists?.test(key ?? "") ? "," : " ");
  const given = [options.item ?? []].flat();
  // A sign before an item names the kind of list that it belongs in.
  const isSigned = settings?.syntax.signedLists?.test(key ?? "");
  const sign = isSigned ? /^[-+^]/.exec(given[0] ?? "")?.[0] : undefined;
  const items = [...new Set(given.map((item) => (sign && item.startsWith(sign) ? item.slice(1) : item)))];
  const phrases = separator.trim() && !options.syntax ? [] : items.filter((item) => item.includes(" "));
  const variant = options.itemRegexp ? new Pattern(options.itemRegexp, "itemRegexp") : undefined;
  const hasPhrases = phrases.length > 0 || (!separator.trim() && spansWords(variant));
  const syntax = new ListSyntax({
    ...(regexp ? { regexp: sourceOf(regexp) } : { key }),
    separator,
    ...(options.syntax && { syntax: options.syntax }),
    ...(hasPhrases && { phrases, variant: options.itemRegexp && sourceOf(options.itemRegexp) }),
  });
  const compound = items.find((item) => !syntax.isOneItem(item));
  if (compound !== undefined) {
    throw new LineInFileError(
      "INVALID_OPTIONS",
      `item ${quote(compound)} holds the separator, or starts or ends with a blank. Give several items as an array.`,
    );
  }
  const placeOf = compileAnchor({ within: options.within });
  const mark = separator.trim();
  const isAtStart = options.position === "start";
  const removes = options.state === "absent";
  const wanted = removes ? [] : items;
  const rejects = (item: string) => !wanted.includes(item) && (items.includes(item) || (variant?.test(item) ?? false));

  function edit(list: ItemList, order: readonly string[]): void {
    const staying = list.items.filter((item) => !rejects(item));
    const missing = wanted.filter((item) => !hasItem(staying, item));
    let index = 0;
    for (const item of [...list.items]) {
      const replacement = rejects(item) ? missing.shift() : item;
      if (replacement === undefined) removeItem(list, index);
      else list.items[index++] = replacement;
    }
    // An item that was in the list keeps its place, also once the one that it stands for has come back elsewhere.
    for (const item of wanted.filter((one) => !staying.includes(one) && isAhead(list.items, order, one))) {
      removeItem(list, list.items.indexOf(item));
      missing.push(item);
    }
    let slot: number | undefined;
    for (const item of missing) {
      slot = formerSlot(list, order, item, isAtStart) ?? slot ?? (isAtStart ? 0 : list.items.length);
      insertItem(list, slot++, item, separator);
    }
  }

  /** The items of a line before it was put back, with the ones that an update swaps in. */
  function formerOrder(at: number, { previous, successors }: Memory): string[] {
    const line = previous?.get(at);
    const list = line === undefined ? undefined : syntax.parse(line);
    return typeof list === "object" ? list.items.map((item) => successors?.get(item) ?? item) : [];
  }

  function changeList(lines: Lines, { at, length }: Span, memory: Memory, remarks: Remark[]): Change[] {
    const refusal = (code: ErrorCode, problem: string) =>
      new LineInFileError(code, `On ${lineNumbers([at])}, ${problem}`);
    const old = lines.slice(at, length);
    const list = syntax.parse(old.join("\n"));
    if (!list) return [];
    if (list === "unclosed" && settings)
      throw refusal(
        "BROKEN_LIST",
        "the value has comments, several quoted parts, or ~ or a command outside quotes. Make it one plain list.",
      );
    if (
      list === "unclosed" ||
      (!settings && (!regexp || (mark && lines.at(at).trimEnd().endsWith(mark))) && goesOn(lines, at))
    )
      throw refusal("BROKEN_LIST", "the value goes on in the next line. Join its lines, or give key and syntax.");
    const obstacle = obstacleIn(list, { options, items, rejects });
    if (obstacle) throw refusal("BROKEN_LIST", obstacle);
    if (sign && sign !== list.sign) {
      if (removes) return [];
      throw refusal(
        "BROKEN_LIST",
        "the list does not start with the item's sign. Drop the sign, or use SettingInFile.",
      );
    }
    const note = (messages: string[]) =>
      remarks.push(...messages.map((message) => ({ message: `On ${lineNumbers([at])}, ${message}` })));
    note(remarksOnRemains(options, list, { items, goes: rejects, hasSign: Boolean(sign) }));
    const before = [...list.items];
    edit(list, formerOrder(at, memory));
    if (before.join("\n") === list.items.join("\n")) return removes ? [] : [{ at, remove: length, insert: old }];

    if (list.items.length > Math.max(before.length, 1) && settings?.syntax.oneEach?.test(key ?? ""))
      throw refusal("BROKEN_LIST", "the key has one value a line. Use SettingInFile, with an array of all its values.");
    if (list.items.length === 0) {
      if (options.ifEmpty === "remove") return [{ at, remove: length, insert: [] }];
      if (options.ifEmpty === "fail")
        throw refusal(
          "EMPTY_LIST",
          'the last item would go, and ifEmpty is "fail". Add another first, or change ifEmpty.',
        );
      if (list.tail.trimStart().startsWith(separator.trim() || "\n"))
        list.tail = list.tail.replace(separator.trim(), "");
    }
    const text = joinList(list);
    const reread =
      syntax.parse(text.replace(/(\n[ \t]*[#;].*)+$/, "")) ?? (list.items.length === 0 ? list : "unclosed");
    if (reread === "unclosed" || reread.items.join(mark || " ") !== list.items.join(mark || " ")) {
      const cause =
        list.items.length === 0
          ? "The pattern does not allow for an empty list: add another item first, or set ifEmpty."
          : `An item may hold a quote or a comment sign that cannot stand there${regexp ? ", or the pattern may not allow for the new list" : ""}.`;
      throw refusal("BROKEN_LIST", `the list would not read back as it was written. ${cause}`);
    }
    note(remarksOn(options, syntax, { old: old.join(""), before, list, hasSign: Boolean(sign) }));
    return [{ at, remove: length, insert: text.split("\n") }];
  }

  /** An item goes into the shell's last assignment, and never into an empty line that only resets a key. */
  function listsIn({ own }: Found): Span[] {
    if (removes || own.length < 2) return own;
    const filled = own.filter(({ value }) => value !== "");
    return settings?.syntax.isSingle || filled.length === 0 ? own.slice(-1) : filled;
  }

  function isRight({ head, value }: Setting): boolean {
    const list = syntax.parse(head + value);
    return typeof list === "object" && !list.items.some(rejects) && wanted.every((item) => list.items.includes(item));
  }

  function targets(line: string): boolean {
    const list = syntax.parse(line);
    return typeof list === "object" && list.items.some(rejects);
  }

  return {
    removes,
    rewrites: false,
    addition: fallbackLine === undefined || removes ? undefined : splitLines(fallbackLine),
    cure:
      fallbackLine === undefined && settings
        ? 'On a line of its own, an item with "=" could be read as a setting. Use ReplaceInFile.'
        : `Make fallbackLine match ${syntax.name} and hold the item.`,
    list: { syntax, wanted, rejects },
    syntax: options.syntax,
    targets,
    concerns: (line) => syntax.parse(line) !== undefined || (settings?.concerns(line) ?? false),
    ...(settings && options.section && { heading: (lines: Lines) => settings.headingIn(lines) }),
    plan(lines, range, memory) {
      const found = settings?.find(lines, memory.addedAt);
      const matches = (found && listsIn(found)) ?? syntax.search(lines, range).map((at) => ({ at, length: 1 }));
      if (matches.length > 0 || removes) {
        const dead = matches.filter(({ at }) => found && settings?.mayLose(lines, found, at)).map(({ at }) => at);
        const cause = settings?.syntax.last
          ? "a return or an exit, and is never read"
          : "an Include, whose files win if they set the key";
        const message = `The list on ${lineNumbers(dead)} is below ${cause}.`;
        const remarks: Remark[] = dead.length > 0 ? [{ message }] : [];
        const change = () => matches.flatMap((span) => changeList(lines, span, memory, remarks));
        if (settings && found && matches.length > 0) remarks.push(...remarksOnShadows(settings, found, isRight));
        if (settings && found) remarks.push(...remarksOnMissing(settings, found));
        if (!settings && key && matches.length === 0) remarks.push(...remarksOnSpacedKey(lines, range, key));
        if (found?.own.length === 0 && isSigned && !sign)
          remarks.push({ message: `With no line for the key, ${KEPT_BY_DEFAULT}` });
        // Many searches share one watchdog. A few are likely to need none.
        const changes = matches.length > 10 ? withTimeLimit(syntax.name, change) : change();
        if (settings && found)
          remarks.push(...remarksOnOtherLines(settings, lines, found, { removes, changes, targets }));
        return { changes, found: matches.length, remarks };
      }
      if (fallbackLine !== undefined) {
        const insert = splitLines(fallbackLine);
        const added = found && settings && addSetting(settings, lines, found, () => insert, memory);
        const remarks = settings && found ? remarksOnShadows(settings, found, isRight, added) : [];
        return { changes: added ?? [{ ...placeOf(lines, range, memory), insert }], found: 0, remarks };
      }
      if (options.ifMissing === "skip") return { changes: [], found: 0 };
      throw new LineInFileError(
        "NO_MATCH",
        `No line matches ${syntax.name}. Correct it, give a fallbackLine to add, or set ifMissing: "skip".`,
      );
    },
  };
}

/** Whether an item stands before one that it used to follow. */
function isAhead(items: readonly string[], order: readonly string[], item: string): boolean {
  const [now, then] = [items.indexOf(item), order.indexOf(item)];
  return now >= 0 && then >= 0 && order.slice(0, then).some((other) => items.indexOf(other) > now);
}

/** An item that was first is first again. Any other returns before the nearest one that came after it. */
function formerSlot(
  { items }: ItemList,
  order: readonly string[],
  item: string,
  isAtStart: boolean,
): number | undefined {
  const index = order.indexOf(item);
  if (index < 0) return undefined;
  const [next] = order.slice(index + 1).filter((other) => items.includes(other));
  const isBehindNone = !order.slice(0, index).some((other) => items.includes(other));
  if (isAtStart && isBehindNone && (index === 0 || index < order.length - 1)) return 0;
  return next === undefined ? items.length : items.indexOf(next);
}
