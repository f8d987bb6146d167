// What a key's other lines mean for an edit of its list.
import type { Change, Lines, Range } from "../content/lines";
import { lineNumbers } from "../error";
import type { Found, Setting, Settings } from "../syntax/settings";
import type { Remark } from "./edit";

interface Outcome {
  removes: boolean;
  changes: readonly Change[];
  /** Whether a line has an item that the edit takes out. */
  targets: (line: string) => boolean;
}

export function remarksOnOtherLines(
  { address, syntax }: Settings,
  lines: Lines,
  { own, elsewhere }: Found,
  { removes, changes, targets }: Outcome,
): Remark[] {
  const remarks: Remark[] = [];
  const last = own.at(-1);
  if (!last) return remarks;
  const staying = own.filter((one) => !changes.some(({ at, insert }) => at === one.at && insert.length === 0));

  if (staying.length === 0 && syntax.allowLists?.test(address.key))
    remarks.push({
      message: `The key's last line goes. Unless another line or file sets it, everyone is allowed, the removed item too.`,
    });

  // sshd obeys the first line, and the others the last. One below Match all overrides those at the top, and adds nothing to them.
  const overrides = ({ at }: Setting) => elsewhere.includes(at);
  const counting = (all: Setting[]) => (syntax.addsUp ? (all.find(overrides) ?? all[0]) : all.at(-1));
  const heir = counting(staying);
  const isUncovered = own.some(overrides) && !staying.some(overrides);
  if (heir && heir !== counting(own) && (isUncovered || !syntax.addsUp?.test(address.key)))
    remarks.push({
      message: `A line of the key goes. ${isUncovered ? "If this is an sshd_config," : "Unless its lines add up,"} the list on ${lineNumbers([heir.at])} now counts in its place.`,
      about: [heir.at],
    });

  if (!removes && !syntax.isSingle && last.value === "" && own.some(({ value }) => value !== ""))
    remarks.push({
      message: `The key's last line has no value, so ${lineNumbers([last.at])} probably empties the list. Take that line out.`,
      about: [last.at],
    });

  const isOthers = (at: number) => !own.some((one) => one.at === at) && targets(lines.at(at));
  const holding = removes && syntax.addsUp ? elsewhere.filter(isOthers) : [];
  if (holding.length > 0 && address.section === undefined)
    remarks.push({
      message: `A section has the item too, on ${lineNumbers(holding)}. To remove it there, add an edit with that section.`,
      about: holding,
    });
  return remarks;
}

/** Without a syntax, `key` finds only `KEY=list`. So a removal would pass over `key list` in silence. */
export function remarksOnSpacedKey(lines: Lines, { start, end }: Range, key: string): Remark[] {
  const found: number[] = [];
  for (let at = start; at < end; at++) if (lines.at(at).trim().split(/\s+/, 1)[0] === key) found.push(at);
  const message = `On ${lineNumbers(found)}, the key has no "=" after it, so its list was not read. Give syntax, such as "sshd" or "space".`;
  return found.length > 0 ? [{ message }] : [];
}
