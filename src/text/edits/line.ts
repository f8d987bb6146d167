import { type Change, type Lines, type Range, splitLines } from "../content/lines";
import { LineInFileError, lineNumbers, quote } from "../error";
import { Pattern } from "../patterns/pattern";
import { compileTemplate } from "../patterns/template";
import { anchorOf, compileAnchor } from "./anchor";
import type { Behaviour, Kind, Memory, Plan, Remark } from "./edit";
import { clashes, gaps, type LineOptions, rules } from "./line-options";
import { compilePosition } from "./position";

export const lineKind: Kind<LineOptions> = {
  rules,
  clashes,
  gaps,
  compile: (options) => (options.state === "absent" ? absentLine(options) : presentLine(options)),
};

type Selector = Pick<Pattern, "name" | "search" | "testLine">;

function selectorOf({ regexp, searchString }: LineOptions): Selector | undefined {
  if (regexp) return new Pattern(regexp, "regexp");
  if (!searchString) return undefined;
  return {
    name: `searchString ${quote(searchString)}`,
    testLine: (line) => `${line}\n`.includes(searchString),
    search(lines, { start, end }) {
      const found: number[] = [];
      for (let index = start; index < end; index++) if (lines.withLf(index).includes(searchString)) found.push(index);
      return found;
    },
  };
}

function absentLine(options: LineOptions): Behaviour {
  const selector = selectorOf(options);
  const run = splitLines(options.line ?? "");
  const targets = (line: string) => (selector ? selector.testLine(line) : run.includes(line));
  return {
    removes: true,
    literal: run,
    rewrites: false,
    cure: "Use regexp to name every line that must go.",
    targets,
    concerns: targets,
    plan(lines, range) {
      const matches = selector ? selector.search(lines, range) : lines.find(run, range);
      const remove = selector ? 1 : run.length;
      return { changes: matches.map((at) => ({ at, remove, insert: [] })), found: matches.length };
    },
  };
}

function presentLine(options: LineOptions): Behaviour {
  const { backrefs = false, line = "", fallbackLine } = options;
  const selector = selectorOf(options);
  const anchor = anchorOf(options);
  const placeOf = compileAnchor(options, anchor);
  const position = compilePosition(options, anchor);
  const literal = backrefs ? fallbackLine : line;
  const wanted = literal === undefined ? undefined : splitLines(literal);
  const ifMissing = options.ifMissing ?? (wanted ? "add" : "skip");
  const textsFor = backrefs && selector instanceof Pattern ? filler(line, selector) : undefined;

  function planMatched(lines: Lines, range: Range, matches: number[]): Change[] {
    const { firstMatch, ifFound, otherMatches = "keep" } = options;
    const replacing = (indexes: number[]) => {
      const texts = textsFor?.(indexes.map((index) => lines.at(index)));
      return indexes.map((index, nth) => replacement(lines, range, index, texts?.[nth] ?? wanted ?? []));
    };
    const index = matches.at(firstMatch ? 0 : -1) ?? 0;
    const chosen = replacing([index]);
    const others = matches.filter((other) => !chosen.some(({ at, remove }) => other >= at && other < at + remove));
    if (otherMatches === "fail" && others.length > 0) {
      throw new LineInFileError(
        "SEVERAL_MATCHES",
        `${selector?.name ?? "line"} matches ${lineNumbers(matches)}, and otherMatches is "fail". ` +
          'Narrow the pattern, add within, or set otherMatches to "remove".',
      );
    }
    // A line that is kept as it is may still have to move.
    const kept: Change[] = position ? [{ at: index, remove: 1, insert: [lines.at(index)] }] : [];
    const remove = selector ? 1 : (wanted?.length ?? 1);
    return withoutOverlaps([
      ...chosen.flatMap((change) => (ifFound !== "keep" || lines.isClaim(change) ? change : kept)),
      ...(otherMatches === "replace" ? replacing(others) : []),
      ...(otherMatches === "remove" ? others.map((at) => ({ at, remove, insert: [] })) : []),
    ]);
  }

  function planUnmatched(lines: Lines, range: Range, memory: Memory): Change[] {
    const equal = selector && wanted && lines.find(wanted, range).at(options.firstMatch ? 0 : -1);
    if (wanted && equal !== undefined) return [{ at: equal, remove: wanted.length, insert: wanted }];
    if (wanted && (ifMissing === "add" || memory.place?.remove))
      return [{ ...placeOf(lines, range, memory), insert: wanted }];
    if (ifMissing !== "fail" || memory.isDone()) return [];
    throw new LineInFileError(
      "NO_MATCH",
      `No line matches ${selector?.name ?? "line"}, and ifMissing is "fail". Correct the pattern, or change ifMissing.`,
    );
  }

  return {
    removes: false,
    rewrites: backrefs,
    adopts: !selector,
    literal: wanted,
    addition: ifMissing === "add" ? wanted : undefined,
    cure: backrefs
      ? "Make regexp miss the finished line, use otherMatches for several lines, or use ItemInLine to add to a list."
      : 'Widen regexp so that it also matches the new line, or set otherMatches to "replace" or "remove".',
    anchor,
    targets: (text) => selector?.testLine(text) ?? false,
    concerns: (text) => wanted?.includes(text) || (selector?.testLine(text) ?? false),
    plan(lines, range, memory): Plan {
      const matches = selector ? selector.search(lines, range) : lines.find(wanted ?? [], range);
      const changes = matches.length > 0 ? planMatched(lines, range, matches) : planUnmatched(lines, range, memory);
      const others = matches.filter((index) => !changes.some(({ at, remove }) => index >= at && index < at + remove));
      const isUntold = selector && others.length > 0 && options.otherMatches === undefined;
      const message = `The pattern also matches ${lineNumbers(others)}, which otherMatches can "keep", "replace" or "remove".`;
      const remarks: Remark[] = isUntold ? [{ message, isNote: true }] : [];
      return { changes: position?.(lines, range, changes, memory, remarks) ?? changes, found: matches.length, remarks };
    },
  };
}

/** Gives the function that fills in a template from each of some matching lines. */
function filler(line: string, pattern: Pattern): (matching: string[]) => string[][] {
  const template = compileTemplate(line, pattern, "line");
  return (matching) => pattern.matchLines(matching).map((match) => (match ? splitLines(template(match)) : []));
}

/** Replaces one line, unless that line is already a part of `insert`, standing whole. */
function replacement(lines: Lines, range: Range, index: number, insert: string[]): Change {
  for (let at = index; at > index - insert.length && at >= range.start; at--) {
    if (at + insert.length <= range.end && lines.holds(insert, at)) return { at, remove: insert.length, insert };
  }
  return { at: index, remove: 1, insert };
}

function withoutOverlaps(changes: Change[]): Change[] {
  const kept: Change[] = [];
  for (const change of changes.sort((a, b) => a.at - b.at)) {
    const last = kept.at(-1);
    if (!last || change.at >= last.at + last.remove) kept.push(change);
  }
  return kept;
}
