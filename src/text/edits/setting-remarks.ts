import type { Change, Lines } from "../content/lines";
import { lineNumbers } from "../error";
import type { Found, Setting, Settings } from "../syntax/settings";
import type { Remark } from "./edit";

const UNIT_SECTION = /^(Unit|Install|Service|Socket|Timer|Path|Mount|Automount|Swap|Slice)$/;
const SHELL_CODE = /(?:^|[\s:=])\$(?:[A-Z_]+\b(?!\$)|\{\w+\})|^"[^"]*"$|^'[^']*'$/;

/** Why the program that reads the file may not see a setting as it was meant. */
export function remarksOn(
  settings: Settings,
  lines: Lines,
  found: Found,
  changes: readonly Change[],
  isRight: (setting: Setting) => boolean,
): Remark[] {
  const { address, syntax } = settings;
  if (syntax.isSingle) return [];
  const remarks: Remark[] = [];
  const writes = changes.some(({ insert }) => insert.length > 0);

  const alike = found.settings.filter(({ key }) => !settings.isKey(key) && loosely(key) === loosely(address.key));
  if (alike.length > 0)
    remarks.push({
      message: `The key on ${lineNumbers(alike.map(({ at }) => at))} differs only in case, or in "-" and "_". If the program ignores that, spell key as the file does.`,
      about: alike.map(({ at }) => at),
    });

  if (writes) remarks.push(...remarksOnShadows(settings, found, isRight, changes));

  if (writes && address.section !== undefined && found.includes.length > 0 && !syntax.addsUp?.test(address.key))
    remarks.push({
      message: `The Include on ${lineNumbers(found.includes)} is read before this section. If its files set the key for the same case, they win.`,
      about: found.includes,
      isNote: true,
    });

  const isAboveAll = found.settings.length === 0 && (found.ranges.at(-1)?.end ?? lines.length) < lines.length;
  if (writes && address.syntax === "ini" && address.section === undefined && isAboveAll)
    remarks.push({ message: "The key is the only one above the first section. If it belongs in one, give section." });
  else if (writes && address.syntax === "ini" && address.section === undefined && !found.own[0] && found.elsewhere[0])
    remarks.push({
      message: `The key is new above the first section, and stays as it is on ${lineNumbers(found.elsewhere)}. To set it there, give section.`,
      about: found.elsewhere,
      isNote: true,
    });

  if (writes && found.ranges.length === 0) remarks.push(...remarksOnAlikeSections(settings, lines));

  // A comment that is lined up with others is surely one.
  const commented = found.own.filter(
    ({ at, tail }) =>
      /^ [#;]/.test(tail) &&
      changes.some((one) => one.at === at && one.insert[0]?.endsWith(tail) && !lines.isClaim(one)),
  );
  if (commented.length > 0 && address.syntax !== "sshd")
    remarks.push({
      message: `On ${lineNumbers(commented.map(({ at }) => at))}, what follows the value was kept as a comment. If the program reads it as a part of the value, as systemd and Postfix do, use LineInFile.`,
      isNote: true,
    });
  return remarks;
}

function remarksOnAlikeSections({ address: { section = "" }, syntax }: Settings, lines: Lines): Remark[] {
  const alike: number[] = [];
  for (let at = 0; at < lines.length; at++)
    if (syntax.sections?.nameIn(lines.at(at))?.toLowerCase() === section.toLowerCase()) alike.push(at);
  const message = `A new section is made, and the one on ${lineNumbers(alike)} differs only in case. If you mean that one, spell section as the file does.`;
  return alike.length > 0 ? [{ message, about: alike }] : [];
}

/** In a systemd unit, the lines that a new value displaces may each have had a job. */
export function remarksOnDisplaced({ address }: Settings, { own }: Found, values: readonly string[]): Remark[] {
  if (address.syntax !== "ini" || !UNIT_SECTION.test(address.section ?? "") || own.length < 2) return [];
  const reset = values.includes("") ? undefined : own.find(({ value }) => value === "");
  if (reset) {
    const message = `With no value, ${lineNumbers([reset.at])} resets what other files have set, and it goes. To keep it, give value as an array that starts with "".`;
    return [{ message }];
  }
  const message = `The key had ${own.length} lines, and systemd may add up their values. To keep the others, give value as an array, or use ItemInLine.`;
  return values.length === 1 ? [{ message }] : [];
}

/** A shell value is written literally, which those who know the other syntaxes may not expect. */
export function remarksOnLiterals({ syntax }: Settings, values: readonly string[]): Remark[] {
  const message =
    "The value was written as literal text, its quotes and variables too. For the shell to read those, write the line with LineInFile.";
  return syntax.isSingle && values.some((value) => SHELL_CODE.test(value)) ? [{ message, isNote: true }] : [];
}

/** For an edit that removes: why it may have nothing to do while the key is in force. */
export function remarksOnMissing(settings: Settings, { own, elsewhere, settings: all }: Found): Remark[] {
  const { address, syntax } = settings;
  const isBareTop = address.section === undefined && all.every(({ key }) => settings.isKey(key, syntax.ceiling ?? ""));
  if (own.length > 0 || elsewhere.length === 0 || !isBareTop) return [];
  return [
    {
      message: `The key is only in a section, on ${lineNumbers(elsewhere)}. To edit it there, give section.`,
      about: elsewhere,
    },
  ];
}

/** For an edit that removes: a line below sshd's `Match all` has overridden those at the top. */
export function remarksOnUncovered({ own, settings }: Found, changes: readonly Change[]): Remark[] {
  const staying = own.filter(({ at }) => !changes.some((change) => change.at === at));
  const isAtTop = ({ at }: Setting) => settings.some((one) => one.at === at);
  if (staying.length === 0 || own.every(isAtTop) || !staying.every(isAtTop)) return [];
  const about = staying.map(({ at }) => at);
  const message = `If this is an sshd_config, what goes from below Match all has overridden the key on ${lineNumbers(about)}, which now counts in its place. Check that.`;
  return [{ message, about }];
}

/** Why some of a key's several values may not count. */
export function remarksOnRepeats({ address: { key }, syntax }: Settings, { own }: Found): Remark[] {
  if (syntax.addsUp?.test(key) || syntax.named?.test(key)) return [];
  const cure = "If the key holds a list, give one string, or use ItemInLine.";
  if (syntax.addsUp) return [{ message: `Only the first line of this key counts. ${cure}`, isStanding: true }];
  const message = `Each value has a line of its own, which suits only a key that may repeat. ${cure}`;
  return own.length < 2 ? [{ message, isNote: true }] : [];
}

/** Names an earlier line whose value wins, and is another. */
export function remarksOnShadows(
  { address, syntax }: Settings,
  found: Found,
  isRight: (setting: Setting) => boolean,
  changes: readonly Change[] = [],
): Remark[] {
  // A section that is made again returns to its own spot, not to that of a new one.
  const heading = changes.find(({ opens }) => opens)?.at ?? Infinity;
  const shadows = found.shadows.filter(({ at }) => at < heading);
  const first = shadows.findIndex(({ isSure }) => isSure);
  const wrong = shadows.slice(0, first < 0 ? undefined : first + 1).filter((one) => !isRight(one));
  const shadow = wrong.at(-1)?.isSure ? wrong.at(-1) : wrong[0];
  if (!shadow || syntax.addsUp?.test(address.key)) return [];
  const line = lineNumbers([shadow.at]);
  const message = shadow.isSure
    ? `The first value wins, and ${line} sets the key first. Move that line into a section below this one.`
    : `Another section sets the key first. Where both apply, the value on ${line} wins. If it must not, move that section below this one.`;
  return [{ message, about: wrong.map(({ at }) => at), ...(shadow.isSure && { isStanding: true }) }];
}

function loosely(key: string): string {
  return key.toLowerCase().replaceAll("_", "-");
}
