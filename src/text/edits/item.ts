import { type Change, type Lines, splitLines } from "../content/lines";
import { LineInFileError, lineNumbers, quote } from "../error";
import { Pattern, sourceOf } from "../patterns/pattern";
import { withTimeLimit } from "../patterns/time-limit";
import { compileAnchor } from "./anchor";
import type { Behaviour, Kind, Memory } from "./edit";
import { insertItem, type ItemList, joinList, ListSyntax, removeItem } from "./item-list";
import { clashes, gaps, type ItemOptions, rules } from "./item-options";

export const itemKind: Kind<ItemOptions> = { rules, clashes, gaps, compile };

function compile(options: ItemOptions): Behaviour {
  const { key, regexp, separator = " ", fallbackLine } = options;
  const syntax = new ListSyntax({ ...(regexp ? { regexp: sourceOf(regexp) } : { key }), separator });
  const items = [...new Set([options.item ?? []].flat())];
  const compound = items.find((item) => !syntax.isOneItem(item));
  if (compound !== undefined) {
    throw new LineInFileError(
      "INVALID_OPTIONS",
      `item ${quote(compound)} holds the separator, or starts or ends with a blank. Give several items as an array.`,
    );
  }
  const placeOf = compileAnchor({ within: options.within });
  const isAtStart = options.position === "start";
  const removes = options.state === "absent";
  const variant = options.itemRegexp ? new Pattern(options.itemRegexp, "itemRegexp") : undefined;
  const wanted = removes ? [] : items;
  const rejects = (item: string) => !wanted.includes(item) && (items.includes(item) || (variant?.test(item) ?? false));

  function edit(list: ItemList, order: readonly string[]): void {
    const missing = wanted.filter((item) => !list.items.includes(item));
    let index = 0;
    for (const item of [...list.items]) {
      const replacement = rejects(item) ? missing.shift() : item;
      if (replacement === undefined) removeItem(list, index);
      else list.items[index++] = replacement;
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

  function changeLine(lines: Lines, at: number, memory: Memory): Change[] {
    const broken = (problem: string) => new LineInFileError("BROKEN_LIST", `On ${lineNumbers([at])}, ${problem}`);
    const list = syntax.parse(lines.at(at));
    if (!list) return [];
    if (list === "unclosed") throw broken("the value goes on in the next line. Join its lines, or use regexp.");
    const before = list.items.join("\n");
    edit(list, formerOrder(at, memory));
    if (before === list.items.join("\n")) return removes ? [] : [{ at, remove: 1, insert: [lines.at(at)] }];

    if (list.items.length === 0 && list.tail.trimStart().startsWith(separator.trim() || "\n")) {
      list.tail = list.tail.replace(separator.trim(), "");
    }
    const line = joinList(list);
    const reread = syntax.parse(line) ?? (list.items.length === 0 ? list : "unclosed");
    if (reread === "unclosed" || reread.items.join("\n") !== list.items.join("\n")) {
      throw broken(
        "the list would not read back as it was written. An item may hold a quote or a comment sign, " +
          "or the pattern may not allow for the new list: check both.",
      );
    }
    return [{ at, remove: 1, insert: [line] }];
  }

  return {
    removes,
    rewrites: false,
    addition: fallbackLine === undefined || removes ? undefined : splitLines(fallbackLine),
    cure: `Make fallbackLine match ${syntax.name} and hold the item.`,
    list: { syntax, wanted, rejects },
    targets(line) {
      const list = syntax.parse(line);
      return typeof list === "object" && list.items.some(rejects);
    },
    concerns: (line) => syntax.parse(line) !== undefined,
    plan(lines, range, memory) {
      const matches = syntax.search(lines, range);
      if (matches.length > 0 || removes) {
        const change = () => matches.flatMap((at) => changeLine(lines, at, memory));
        // Many searches share one watchdog. A few are likely to need none.
        const changes = matches.length > 10 ? withTimeLimit(syntax.name, change) : change();
        return { changes, found: matches.length };
      }
      if (fallbackLine !== undefined) {
        return { changes: [{ ...placeOf(lines, range, memory), insert: splitLines(fallbackLine) }], found: 0 };
      }
      if (options.ifMissing === "skip") return { changes: [], found: 0 };
      throw new LineInFileError(
        "NO_MATCH",
        `No line matches ${syntax.name}. Correct it, give a fallbackLine to add, or set ifMissing: "skip".`,
      );
    },
  };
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
