import type { Change, Lines } from "../content/lines";
import { must, oneLine, oneOf, problemsIf, textThat } from "../options/rules";
import { addSetting } from "../syntax/add-setting";
import { type Address, addressProblems, type Found, type Setting, Settings, SYNTAXES } from "../syntax/settings";
import { type Parts, unreadable } from "../syntax/syntax";
import type { Behaviour, Kind, Memory } from "./edit";
import {
  remarksOn,
  remarksOnDisplaced,
  remarksOnLiterals,
  remarksOnMissing,
  remarksOnRepeats,
  remarksOnUncovered,
} from "./setting-remarks";

/** One key with its value, in a file whose syntax is known. */
export interface SettingOptions {
  /**
   * How the file is read. See [settings](settings.md).
   * @example syntax: "sshd"
   */
  syntax: "sshd" | "shell" | "ini" | "space";
  /**
   * Plain text, matched whole.
   * @example key: "PermitRootLogin"
   */
  key: string;
  /**
   * The value, on one line. An array is for a key that repeats, and gives one line each.
   * @example value: "no"
   */
  value?: string | number | readonly (string | number)[];
  /**
   * For `"ini"` the name between the brackets, and for `"sshd"` the whole `Match` or `Host` line. A missing one is made.
   * @default the part above the first section
   * @example section: "mysqld"
   */
  section?: string;
  /**
   * `"absent"` removes the key's live lines or, with `value`, those that have it.
   * @default "present"
   * @example state: "absent"
   */
  state?: "present" | "absent";
  /**
   * `"keep"` leaves a key that is set as it is, so `value` is only a default.
   * @default "replace"
   * @example ifFound: "keep"
   */
  ifFound?: "replace" | "keep";
}

export const syntaxRule = oneOf(...Object.keys(SYNTAXES));
const oneValue = textThat(
  "on one line. For a key that repeats, give an array. For a list, use ItemInLine",
  (value) => !/[\r\n]/.test(value),
);
const stringOrNumber = must('a string or a number, such as "yes"', (value) => Number.isFinite(value));

export const settingKind: Kind<SettingOptions> = {
  rules: {
    syntax: syntaxRule,
    key: oneLine,
    value: (value, name, isUnknown) =>
      [value]
        .flat()
        .flatMap((one) =>
          isUnknown(one) ? [] : (typeof one === "string" ? oneValue : stringOrNumber)(one, name, isUnknown),
        ),
    section: oneLine,
    state: oneOf("present", "absent"),
    ifFound: oneOf("replace", "keep"),
  },
  clashes: () => [],
  gaps(options) {
    const { syntax, key, value, state } = options as Partial<SettingOptions>;
    const count = [value ?? []].flat().length;
    return [
      ...problemsIf(
        [!syntax, 'syntax is required: "sshd", "shell", "ini" or "space".'],
        [!key, "key is required."],
        [count === 0 && state !== "absent", 'value is required. To remove the key, set state: "absent".'],
        [
          count > 1 && state !== "absent" && syntax && SYNTAXES[syntax].isSingle,
          "A shell variable has one value. For a list, use ItemInLine.",
        ],
      ),
      ...(syntax && key ? addressProblems(options) : []),
    ];
  },
  compile,
};

function compile(options: SettingOptions & Address): Behaviour {
  const settings = new Settings(options);
  const { syntax } = settings;
  const values = [options.value ?? []].flat().map(String);
  const removes = options.state === "absent";
  // A colon cannot stand between every key and value.
  const lineOf = (head: string, value: string) =>
    (settings.parse(head + value) ? head : head.replace(/\s*:\s*$/, syntax.separator)) + value;
  const linesFor = (head: string, chosen: readonly string[]) =>
    chosen.map((value) => lineOf(head, syntax.write(value)).replace(/[ \t]+$/, ""));
  const addition = removes ? undefined : linesFor(options.key + syntax.separator, values);
  const removal = ({ at, length }: Setting): Change => ({ at, remove: length, insert: [] });
  const names = syntax.named?.test(options.key) ? values.map(firstWord) : [];
  const isOurs = ({ value }: Parts) => names.length === 0 || names.includes(firstWord(value));
  // A program that ignores the case of keys does so for yes and no too, and a removal must not miss those.
  const isSameFlag = ({ value: written }: Parts, value: string) =>
    removes &&
    syntax.keys.ignoreCase === true &&
    /^(yes|no)$/i.test(value) &&
    written.toLowerCase() === value.toLowerCase();
  const hasValue = (setting: Parts) =>
    values.length === 0 || values.some((value) => syntax.holds(setting, value) || isSameFlag(setting, value));

  function withValue(lines: Lines, setting: Setting, value: string): Change {
    const { at, length, key } = setting;
    if (syntax.holds(setting, value)) return { at, remove: length, insert: lines.slice(at, length) };
    const isSpaced = /\s=$/.test(setting.head);
    const head = setting.head.endsWith(key) ? setting.head + syntax.separator : setting.head + (isSpaced ? " " : "");
    const needsBlank = /^#/.test(setting.tail) || (/^;/.test(setting.tail) && setting.value === "" && !syntax.isSingle);
    // A value with a comment sign is for a reader that knows no comments there.
    const hasSign = settings.parse(lineOf(head, syntax.write(value)))?.tail;
    const tail = hasSign ? "" : needsBlank ? ` ${setting.tail}` : setting.tail;
    const line = lineOf(head, syntax.write(value, setting.value) + tail);
    return { at, remove: length, insert: [tail === "" ? line.replace(/[ \t]+$/, "") : line] };
  }

  function planPresent(lines: Lines, found: Found, memory: Memory): Change[] {
    const counting = found.own.filter(({ at }) => at < found.ceiling);
    if (options.ifFound === "keep" && found.own.length > 0) {
      return found.own
        .filter(hasValue)
        .map((setting) => ({ ...removal(setting), insert: lines.slice(setting.at, setting.length) }));
    }
    const [first, last] = [found.own[0], found.own.at(-1)];
    if (
      first &&
      last &&
      syntax.refersTo?.(
        lines.joined({ start: first.at + first.length, end: Math.max(last.at, first.at + first.length) }),
        options.key,
      )
    )
      throw unreadable(first.at, "the key is set, then used, and then set again. Leave one line that sets it.");
    // Whichever line stays must still export the variable.
    const exported = counting.filter(({ head }) => syntax.isSingle && /^\s*export\s/.test(head));
    const chosen = pair(exported.length > 0 ? exported : counting, values, (setting, value) =>
      syntax.holds(setting, value),
    );
    const changes = found.own.map((setting) => {
      const value = values[chosen.indexOf(setting)];
      return value === undefined ? removal(setting) : withValue(lines, setting, value);
    });
    for (const [index, value] of values.entries()) {
      const beside = chosen.slice(0, index).findLast(Boolean) ?? chosen.find(Boolean);
      if (chosen[index] || !beside) continue;
      const isBelow = chosen.indexOf(beside) < index;
      const head = beside.head.endsWith(beside.key) ? beside.head + syntax.separator : beside.head;
      changes.push({
        at: beside.at + (isBelow ? beside.length : 0),
        remove: 0,
        insert: linesFor(head, [value]),
        clings: isBelow,
      });
    }
    const former = settings.parse(memory.spelling ?? "");
    const spelt = (head: string) => linesFor(former?.value ? former.head : head, values);
    const added = counting.length === 0 ? addSetting(settings, lines, found, spelt, memory) : [];
    // Line for line, so that undo can take out each one that nobody else has changed.
    changes.push(...added.flatMap((change) => change.insert.map((line) => ({ ...change, insert: [line] }))));
    return changes.sort((a, b) => a.at - b.at || a.remove - b.remove);
  }

  return {
    removes,
    rewrites: false,
    addition,
    literal: addition,
    syntax: options.syntax,
    cure: "Check that syntax is the file's, and that the value reads back as it is written.",
    targets(line) {
      const parts = settings.parse(line);
      return parts !== undefined && isOurs(parts) && (!removes || hasValue(parts));
    },
    concerns: (line) => settings.concerns(line),
    heading: (lines) => (options.section === undefined ? undefined : settings.headingIn(lines)),
    plan(lines, _, memory) {
      const all = settings.find(lines, memory.addedAt);
      const found = { ...all, own: all.own.filter(isOurs) };
      const changes = removes ? found.own.filter(hasValue).map(removal) : planPresent(lines, found, memory);
      const remarks = remarksOn(settings, lines, found, changes, hasValue);
      if (removes) remarks.push(...remarksOnMissing(settings, all), ...remarksOnUncovered(found, changes));
      else if (values.length > 1) remarks.push(...remarksOnRepeats(settings, found));
      if (!removes && changes.some((change) => !lines.isClaim(change)))
        remarks.push(...remarksOnDisplaced(settings, found, values), ...remarksOnLiterals(settings, values));
      return { changes, found: found.own.length, remarks };
    },
  };
}

function firstWord(value: string): string {
  return value.split(/\s/)[0] ?? "";
}

/** The line for each value, in order. Lines that are already right keep their values, and the others are used up between them. */
function pair(lines: readonly Setting[], values: readonly string[], holds: (line: Setting, value: string) => boolean) {
  let next = 0;
  const right = values.map((value) => {
    const index = lines.findIndex((line, nth) => nth >= next && holds(line, value));
    if (index >= 0) next = index + 1;
    return index;
  });
  next = 0;
  return right.map((index, nth) => {
    const bound = right.slice(nth).find((later) => later >= 0) ?? lines.length;
    const chosen = index >= 0 ? index : next < bound ? next : -1;
    if (chosen >= 0) next = chosen + 1;
    return lines[chosen];
  });
}
