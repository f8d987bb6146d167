import { oneLine, oneOf, pattern, type Problem, problemsIf, type Rules, text } from "../options/rules";
import type { PatternOption, ScopeOptions } from "../options/types";
import { scopeRules } from "./scope";

/** One word in a list, on every line that matches. */
export interface ItemOptions extends ScopeOptions {
  /**
   * Finds `KEY=list`, with optional indentation, `export`, blanks around `=`, quotes or parentheses, and a comment after
   * it. Never a commented-out line. Quotes are kept and never added. Not with `regexp`.
   * @example key: "GRUB_CMDLINE_LINUX"
   */
  key?: string;
  /**
   * Finds the line in place of `key`. The list is the group named `list`, else group 1.
   * @example regexp: "^AllowUsers\\s+(.*)$"
   */
  regexp?: PatternOption;
  /**
   * The item, or several. It is compared with whole items, never with substrings.
   * @example item: "audit=1"
   */
  item?: string | readonly string[];
  /**
   * What stands between items. `" "` reads any run of blanks. Any other is read with the blanks around it ignored, and
   * is written as given.
   * @default " "
   * @example separator: ","
   */
  separator?: string;
  /**
   * Finds items that are other values of this one. They are replaced in place or, with `state: "absent"`, removed.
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
   * The line to add at the end when no line matches. It must itself match, and hold the item.
   * @example fallbackLine: 'GRUB_CMDLINE_LINUX="audit=1"'
   */
  fallbackLine?: string;
  /**
   * What to do when no line matches and there is no `fallbackLine`. `state: "absent"` always skips.
   * @default "fail"
   * @example ifMissing: "skip"
   */
  ifMissing?: "fail" | "skip";
}

export const rules: Rules<ItemOptions> = {
  key: oneLine,
  regexp: pattern,
  item: (value, name, isUnknown) =>
    [value].flat().flatMap((item) => (isUnknown(item) ? [] : oneLine(item, name, isUnknown))),
  separator: oneLine,
  itemRegexp: pattern,
  state: oneOf("present", "absent"),
  position: oneOf("start", "end"),
  fallbackLine: text,
  ifMissing: oneOf("fail", "skip"),
  ...scopeRules,
};

export function clashes({ key, regexp }: ItemOptions): Problem[] {
  return problemsIf([key && regexp, "Give key or regexp, not both."]);
}

export function gaps({ key, regexp, item, itemRegexp, state }: ItemOptions): Problem[] {
  return problemsIf(
    [!key && !regexp, "key or regexp is required, to find the line."],
    [state !== "absent" && !item?.length, "item is required."],
    [
      state === "absent" && !item?.length && !itemRegexp,
      'state: "absent" needs item or itemRegexp, to say what to remove.',
    ],
  );
}
