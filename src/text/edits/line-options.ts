import { flag, oneOf, pattern, type Problem, problemsIf, type Rules, text, textThat } from "../options/rules";
import type { AnchorOptions, PatternOption, ScopeOptions } from "../options/types";
import { anchorClashes, anchorRules, anchorSource } from "./anchor";
import { scopeRules } from "./scope";

/** One line that must be there, or must not. */
export interface LineOptions extends AnchorOptions, ScopeOptions {
  /**
   * The line. A match of `regexp` or `searchString` is replaced by it; else an equal line anywhere means no change;
   * else it is added. One trailing newline is dropped. Several lines are kept together and recognised as a whole.
   * @example line: "PermitRootLogin no"
   */
  line?: string;
  /**
   * Finds the line to replace (the last match) or the lines to remove (all matches). Let it match both the old line and
   * the new one. Not with `searchString`.
   * @example regexp: "^#?PermitRootLogin"
   */
  regexp?: PatternOption;
  /**
   * Like `regexp`, but plain text to look for anywhere in a line.
   * @example searchString: "db.example.com"
   */
  searchString?: string;
  /**
   * `"absent"` removes the matches or, without a pattern, every line equal to `line`.
   * @default "present"
   * @example state: "absent"
   */
  state?: "present" | "absent";
  /**
   * Takes the first match in place of the last, for `regexp`, `searchString` and the anchors.
   * @default false
   * @example firstMatch: true
   */
  firstMatch?: boolean;
  /**
   * Makes `line` a template for the whole line, filled in from the groups of `regexp`. No match, no change.
   * @default false
   * @example regexp: "^(Port) \\d+", line: "\\1 2222", backrefs: true
   */
  backrefs?: boolean;
  /**
   * What to do when nothing matches and the line is not there. `"fail"` accepts the edit's own finished work.
   * @default "add", or "skip" with backrefs and no fallbackLine
   * @example ifMissing: "fail"
   */
  ifMissing?: "add" | "skip" | "fail";
  /**
   * With `backrefs`: the literal line to add when nothing matches. The anchors apply to it.
   * @example fallbackLine: "PATH=/opt/bin:/usr/bin"
   */
  fallbackLine?: string;
  /**
   * `"keep"` leaves a matching line as it is, so `line` is only a default.
   * @default "replace"
   * @example ifFound: "keep"
   */
  ifFound?: "replace" | "keep";
  /**
   * What to do with matching lines other than the chosen one.
   * @default "keep"
   * @example otherMatches: "remove"
   */
  otherMatches?: "keep" | "replace" | "remove" | "fail";
  /**
   * Fails when a line must be added and `insertAfter` or `insertBefore` matches nothing. With `ifMisplaced`, it warns for a line that is there.
   * @default false
   * @example requireAnchor: true
   */
  requireAnchor?: boolean;
  /**
   * What to do when the line is there, but on the wrong side of the line that `insertAfter` or `insertBefore` finds.
   * A line goes directly beside that one, so to keep several in order, anchor each on the line before it.
   * @default "keep"
   * @example ifMisplaced: "move"
   */
  ifMisplaced?: "keep" | "move" | "fail";
}

export const rules: Rules<LineOptions> = {
  line: text,
  regexp: pattern,
  searchString: textThat("part of one line, not empty", (value) => /^[^\n]+\n?$/.test(value)),
  state: oneOf("present", "absent"),
  ...anchorRules,
  firstMatch: flag,
  backrefs: flag,
  ifMissing: oneOf("add", "skip", "fail"),
  fallbackLine: text,
  ifFound: oneOf("replace", "keep"),
  otherMatches: oneOf("keep", "replace", "remove", "fail"),
  requireAnchor: flag,
  ifMisplaced: oneOf("keep", "move", "fail"),
  ...scopeRules,
};

export function clashes(options: LineOptions): Problem[] {
  const { regexp, searchString, backrefs, ifFound, otherMatches } = options;
  return [
    ...anchorClashes(options),
    ...problemsIf(
      [regexp && searchString, "Give regexp or searchString, not both."],
      [backrefs && searchString, "backrefs needs the groups of a regexp. Use regexp in place of searchString."],
      [
        ifFound === "keep" && otherMatches === "replace",
        'ifFound: "keep" contradicts otherMatches: "replace". Drop one.',
      ],
    ),
  ];
}

export function gaps(options: LineOptions): Problem[] {
  const { state, line, regexp, searchString, backrefs, fallbackLine, ifMissing, ifMisplaced = "keep" } = options;
  if (state === "absent") {
    return problemsIf([
      (line ?? regexp ?? searchString) === undefined,
      'state: "absent" needs line, regexp or searchString, to say what to remove.',
    ]);
  }
  return problemsIf(
    [line === undefined, 'line is required. To remove lines, set state: "absent".'],
    [backrefs && !regexp && !searchString, "backrefs needs regexp, whose groups fill in the line."],
    [!backrefs && fallbackLine !== undefined, "fallbackLine needs backrefs. Without backrefs, line itself is added."],
    [
      backrefs && ifMissing === "add" && fallbackLine === undefined,
      'With backrefs, ifMissing: "add" needs fallbackLine: a template cannot be added without a match.',
    ],
    [
      ifMisplaced !== "keep" && !anchorSource(options),
      'ifMisplaced needs a pattern in insertAfter or insertBefore, not "BOF" or "EOF". Name the line that ours must follow or precede.',
    ],
  );
}
