import { compare, size } from "../content/compare";
import type { Change, Lines, Range } from "../content/lines";
import { LineInFileError } from "../error";
import { oneOf, pattern, problemsIf, text } from "../options/rules";
import type { PatternOption, ScopeOptions } from "../options/types";
import { Pattern, stepAt } from "../patterns/pattern";
import { compileTemplate } from "../patterns/template";
import { withTimeLimit } from "../patterns/time-limit";
import type { Behaviour, Kind, Plan } from "./edit";
import { scopeRules } from "./scope";

/** Every match of a pattern, replaced. */
export interface ReplaceOptions extends ScopeOptions {
  /**
   * What to replace, everywhere. It is searched in the whole text, so it can span lines; `^` and `$` are line edges, and
   * every line ending is seen as `"\n"`. Replacing twice must give the same as replacing once.
   * @example regexp: "\\bold\\.example\\.com\\b"
   */
  regexp: PatternOption;
  /**
   * The template that replaces each match.
   * @default ""
   * @example replace: "\\g<1>3391"
   */
  replace?: string;
  /**
   * Replaces only after the first match of this pattern, even in mid-line. If it misses, nothing matches. In a string,
   * `.` also matches a newline here.
   * @example after: "<VirtualHost \\*:443>"
   */
  after?: PatternOption;
  /**
   * Replaces only before the last match of this pattern or, with `after`, before the nearest. If it misses, nothing
   * matches. In a string, `.` also matches a newline here.
   * @example before: "</VirtualHost>"
   */
  before?: PatternOption;
  /**
   * What to do when nothing matches. `"fail"` accepts the edit's own finished work.
   * @default "skip"
   * @example ifMissing: "fail"
   */
  ifMissing?: "skip" | "fail";
}

export const replaceKind: Kind<ReplaceOptions> = {
  rules: {
    regexp: pattern,
    replace: text,
    after: pattern,
    before: pattern,
    ifMissing: oneOf("skip", "fail"),
    ...scopeRules,
  },
  clashes: () => [],
  gaps: ({ regexp }) => problemsIf([!regexp, "regexp is required, to say what to replace."]),
  compile,
};

/** Characters from `start` to `end` of a text, and what replaces them. */
interface Splice extends Range {
  text: string;
}

function compile(options: ReplaceOptions): Behaviour {
  const search = new Pattern(options.regexp, "regexp", { multiline: true });
  const template = compileTemplate(options.replace ?? "", search, "replace");
  const [after, before] = (["after", "before"] as const).map((name) => {
    const source = options[name];
    return source ? new Pattern(source, name, { multiline: true, dotAll: true }) : undefined;
  });
  for (const part of [search, after]) part?.relyOn(0);

  return {
    removes: false,
    rewrites: true,
    cure: "Make regexp miss the finished text, for example with a look-ahead, or use ItemInLine to add to a list.",
    targets: (line) => search.matchLines([line]).some((match) => match && template(match) !== match[0]),
    concerns: () => true,
    plan(lines, range, memory) {
      const whole = lines.joined(range);
      const bounds = boundsIn(whole, after, before);
      const splices: Splice[] = [];
      if (bounds) {
        search.each(whole.slice(bounds.start, bounds.end), (match) => {
          const start = bounds.start + match.index;
          splices.push({ start, end: start + match[0].length, text: template(match) });
        });
      }
      if (splices.length > 0 || options.ifMissing !== "fail" || memory.isDone())
        return byLine(lines, range, whole, splices);
      throw new LineInFileError(
        "NO_MATCH",
        `Nothing matches ${search.name}${bounds ? "" : ", because after or before misses"}, and ifMissing is "fail". ` +
          "Correct the pattern, or drop ifMissing.",
      );
    },
  };
}

function boundsIn(whole: string, after: Pattern | undefined, before: Pattern | undefined): Range | undefined {
  const opening = after?.find(whole);
  if (opening === null) return undefined;
  const start = opening ? opening.index + opening[0].length : 0;
  const end = !before ? whole.length : after ? before.find(whole, start)?.index : lastStart(before, whole);
  return end === undefined ? undefined : { start, end };
}

function lastStart(bound: Pattern, whole: string): number | undefined {
  return withTimeLimit(bound.name, () => {
    let last: number | undefined;
    for (let match = bound.find(whole); match; match = bound.find(whole, last + stepAt(whole, last)))
      last = match.index;
    return last;
  });
}

/** Turns splices of the text into changes of the lines that they touch, so that all other lines stay as they are. */
function byLine(lines: Lines, range: Range, whole: string, splices: readonly Splice[]): Plan {
  const plan: Plan = { changes: [], found: 0 };
  let [line, offset, next] = [range.start, 0, 0];
  const lineEnd = () => whole.indexOf("\n", offset) + 1 || whole.length;
  const endsLine = (position: number) => position < whole.length || whole.endsWith("\n");

  for (let first = splices[0]; first; first = splices[next]) {
    while (offset < whole.length && lineEnd() <= first.start && endsLine(lineEnd()))
      [line, offset] = [line + 1, lineEnd()];

    // Take in whole lines until the new text, too, ends where a line does.
    const at = line;
    let [result, cursor] = ["", offset];
    do {
      if (offset < whole.length) [line, offset] = [line + 1, lineEnd()];
      for (let splice = splices[next]; splice; splice = splices[++next]) {
        if (splice.start >= offset && offset < whole.length) break;
        result += whole.slice(cursor, splice.start) + splice.text;
        cursor = splice.end;
      }
      if (cursor < offset) [result, cursor] = [result + whole.slice(cursor, offset), offset];
    } while (offset < whole.length && (cursor > offset || (result !== "" && !result.endsWith("\n"))));

    const insert = result === "" ? [] : result.replace(/\r?\n$/, "").split(/\r?\n/);
    plan.found += Math.max(line - at, 1);
    for (const change of changesAt(at, lines.slice(at, line - at), insert)) plan.changes.push(change);
    if (line === lines.length && result !== "") plan.open = !result.endsWith("\n");
  }
  return plan.open ? claimingLastLine(lines, plan) : plan;
}

/** A line that loses only its ending is changed too, and undo must know that ending. */
function claimingLastLine(lines: Lines, plan: Plan): Plan {
  const last = plan.changes.at(-1);
  const reachesEnd = last && last.at + last.remove === lines.length;
  if (reachesEnd ? last.insert.length > 0 : lines.open) return plan;
  let [index, end] = [plan.changes.length, lines.length];
  for (let change = last; change && change.at + change.remove === end; change = plan.changes[--index - 1]) {
    if (change.insert.length > 0) return plan;
    end = change.at;
  }
  if (end === 0) return plan;
  return {
    ...plan,
    changes: plan.changes.toSpliced(index, 0, { at: end - 1, remove: 1, insert: [lines.at(end - 1)] }),
  };
}

function changesAt(at: number, old: string[], insert: string[]): Change[] {
  return compare(old, insert).flatMap(({ before, after }) => {
    const added = insert.slice(after.start, after.end);
    const change = { at: at + before.start, remove: size(before), insert: added };
    // Line for line where possible, so that undo can give back each one that nobody else has changed.
    if (change.remove !== added.length) return [change];
    return added.map((one, nth) => ({ at: change.at + nth, remove: 1, insert: [one] }));
  });
}
