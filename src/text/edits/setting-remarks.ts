import type { Change, Lines } from "../content/lines";
import { lineNumbers } from "../error";
import type { Found, Setting, Settings } from "../syntax/settings";
import type { Remark } from "./edit";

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
    });

  if (writes) remarks.push(...remarksOnShadows(settings, found, isRight));

  if (writes && address.section !== undefined && found.includes.length > 0 && !syntax.addsUp?.test(address.key))
    remarks.push({
      message: `The Include on ${lineNumbers(found.includes)} is read before this section. If its files set the key for the same case, they win.`,
      isNote: true,
    });

  const isAboveAll = found.settings.length === 0 && (found.ranges.at(-1)?.end ?? lines.length) < lines.length;
  if (writes && address.syntax === "ini" && address.section === undefined && isAboveAll)
    remarks.push({ message: "The key is the only one above the first section. If it belongs in one, give section." });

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

/** For an edit that removes: why it may have nothing to do while the key is in force. */
export function remarksOnMissing(settings: Settings, { own, elsewhere, settings: all }: Found): Remark[] {
  const { address, syntax } = settings;
  const isBareTop = address.section === undefined && all.every(({ key }) => settings.isKey(key, syntax.ceiling ?? ""));
  if (own.length > 0 || elsewhere.length === 0 || !isBareTop) return [];
  return [{ message: `The key is only in a section, on ${lineNumbers(elsewhere)}. To edit it there, give section.` }];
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
  { shadows }: Found,
  isRight: (setting: Setting) => boolean,
): Remark[] {
  const first = shadows.findIndex(({ isSure }) => isSure);
  const wrong = shadows.slice(0, first < 0 ? undefined : first + 1).filter((one) => !isRight(one));
  const shadow = wrong.at(-1)?.isSure ? wrong.at(-1) : wrong[0];
  if (!shadow || syntax.addsUp?.test(address.key)) return [];
  const line = lineNumbers([shadow.at]);
  const message = shadow.isSure
    ? `The first value wins, and ${line} sets the key first. Move that line into a section below this one.`
    : `Another section sets the key first. Where both apply, the value on ${line} wins. If it must not, move that section below this one.`;
  return [{ message, ...(shadow.isSure && { isStanding: true }) }];
}

function loosely(key: string): string {
  return key.toLowerCase().replaceAll("_", "-");
}
