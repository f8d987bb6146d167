import { oneLine, oneOf, pattern, type Problem, problemsIf, type Rules, text } from "../options/rules";
import type { PatternOption, ScopeOptions } from "../options/types";
import { addressProblems } from "../syntax/settings";
import { scopeRules } from "./scope";
import { syntaxRule } from "./setting";

/** One word in a list, on every line that matches. */
export interface ItemOptions extends ScopeOptions {
  /**
   * Finds `KEY=list`, with optional indentation, `export`, blanks around `=`, quotes or parentheses, and a comment after
   * it. Never a commented-out line. Quotes are kept and never added. Not with `regexp`.
   * @example key: "GRUB_CMDLINE_LINUX"
   */
  key?: string;
  /**
   * With `key`: finds the list by the file's [syntax](settings.md), as `SettingInFile` does. A shell value then gets
   * quotes when it needs them, and a list may span lines. Not with `regexp` or `within`.
   * @example syntax: "sshd", key: "AllowUsers"
   */
  syntax?: "sshd" | "shell" | "ini" | "space";
  /**
   * With `syntax`: the section that has the key.
   * @default the part above the first section
   * @example section: "Match User deploy"
   */
  section?: string;
  /**
   * Finds the lines in place of `key`, and each is edited. The list is the group named `list`, else group 1: inside its quotes if it is
   * wholly quoted, and short of a comment.
   * @example regexp: "^AllowUsers\\s+(.*)$"
   */
  regexp?: PatternOption;
  /**
   * The item, or several. It is compared with whole items, never with substrings. Between blanks, an item may
   * be several words, which stay together.
   * @example item: "audit=1"
   */
  item?: string | readonly string[];
  /**
   * What stands between items. `" "` reads any run of blanks. Any other is read with the blanks around it ignored, and
   * is written as given. With `syntax: "ini"`, `"\n"` makes each line one item.
   * @default " ", or "," for sshd's lists that need it
   * @example separator: ","
   */
  separator?: string;
  /**
   * Finds items that are other values of this one. They are replaced in place or, with `state: "absent"`, removed.
   * A pattern with a blank in it finds runs of up to four words, such as an option with its argument.
   * @example itemRegexp: "^audit="
   */
  itemRegexp?: PatternOption;
  /**
   * `"absent"` removes the item with its separator.
   * @default "present"
   * @example state: "absent"
   */
  state?: "present" | "absent";
  /**
   * Where in the list a new item goes.
   * @default "end"
   * @example position: "start"
   */
  position?: "start" | "end";
  /**
   * The line to add when no line matches: at the end or, with `syntax`, where a new setting would go. It must
   * itself match, and hold the item.
   * @example fallbackLine: 'GRUB_CMDLINE_LINUX="audit=1"'
   */
  fallbackLine?: string;
  /**
   * What to do when no line matches and there is no `fallbackLine`. `state: "absent"` always skips.
   * @default "fail"
   * @example ifMissing: "skip"
   */
  ifMissing?: "fail" | "skip";
  /**
   * What to do with the line when its last item is removed. `"keep"` warns if nothing but the key is left.
   * @default "keep"
   * @example ifEmpty: "remove"
   */
  ifEmpty?: "keep" | "remove" | "fail";
}

export const rules: Rules<ItemOptions> = {
  key: oneLine,
  syntax: syntaxRule,
  section: oneLine,
  regexp: pattern,
  item: (value, name, isUnknown) =>
    [value].flat().flatMap((item) => (isUnknown(item) ? [] : oneLine(item, name, isUnknown))),
  separator: (value, name, isUnknown) => (value === "\n" ? [] : oneLine(value, name, isUnknown)),
  itemRegexp: pattern,
  state: oneOf("present", "absent"),
  position: oneOf("start", "end"),
  fallbackLine: text,
  ifMissing: oneOf("fail", "skip"),
  ifEmpty: oneOf("keep", "remove", "fail"),
  ...scopeRules,
};

export function clashes({ key, regexp, syntax, within }: ItemOptions): Problem[] {
  return problemsIf(
    [key && regexp, "Give key or regexp, not both."],
    [syntax && regexp, "syntax finds the list by key. Give key in place of regexp."],
    [syntax && within, "With syntax, give section in place of within."],
  );
}

export function gaps({ key, regexp, item, itemRegexp, state, syntax, section, separator }: ItemOptions): Problem[] {
  const address = syntax && key ? addressProblems({ syntax, key, section }) : [];
  return address.concat(
    problemsIf(
      [section && !syntax, "section needs syntax. Without one, use within."],
      [separator === "\n" && syntax !== "ini", 'A newline can be the separator only with syntax: "ini".'],
      [!key && !regexp, "key or regexp is required, to find the line."],
      [state !== "absent" && !item?.length, "item is required."],
      [
        state === "absent" && !item?.length && !itemRegexp,
        'state: "absent" needs item or itemRegexp, to say what to remove.',
      ],
    ),
  );
}
