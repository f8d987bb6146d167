import { compare, type Difference, size } from "../../text/content/compare";
import type { Lines, Range } from "../../text/content/lines";

const MAX_LINES = 200;
const MAX_WIDTH = 1000;

export interface TextDiff {
  /** The hunks of a unified diff, cut short with a count if they are long. */
  lines: string[];
  added: number;
  removed: number;
}

export function unifiedDiff(before: Lines, after: Lines, context: number): TextDiff {
  const withEndings = (lines: Lines) => ({ length: lines.length, at: (index: number) => lines.raw(index) });
  const differences = before.text === after.text ? [] : compare(withEndings(before), withEndings(after));
  const total = (side: keyof Difference) => differences.reduce((sum, difference) => sum + size(difference[side]), 0);
  const [removed, added] = [total("before"), total("after")];

  const lines: string[] = [];
  let shown = 0;
  for (const line of rows(before, after, differences, context)) {
    if (lines.length === MAX_LINES) {
      if (shown < added + removed) lines.push(`… and ${added + removed - shown} more changed lines`);
      break;
    }
    lines.push(
      line.length > MAX_WIDTH ? `${line.slice(0, MAX_WIDTH)}… (${line.length - MAX_WIDTH} more characters)` : line,
    );
    if (/^[-+]/.test(line)) shown++;
  }
  return { lines, added, removed };
}

function* rows(before: Lines, after: Lines, differences: Difference[], context: number): Generator<string> {
  for (const group of grouped(differences, context)) {
    const [first, last] = [group[0], group.at(-1) ?? group[0]];
    const lead = Math.min(context, first.before.start);
    const trail = Math.min(context, before.length - last.before.end);
    const span = (side: keyof Difference) => header({ start: first[side].start - lead, end: last[side].end + trail });
    yield `@@ -${span("before")} +${span("after")} @@`;
    let cursor = first.before.start - lead;
    for (const difference of group) {
      yield* marked(" ", before, { start: cursor, end: difference.before.start });
      yield* marked("-", before, difference.before);
      yield* marked("+", after, difference.after);
      cursor = difference.before.end;
    }
    yield* marked(" ", before, { start: cursor, end: cursor + trail });
  }
}

/** Joins differences whose context lines would touch. */
function grouped(differences: Difference[], context: number): [Difference, ...Difference[]][] {
  const groups: [Difference, ...Difference[]][] = [];
  for (const difference of differences) {
    const group = groups.at(-1);
    if (group && difference.before.start - (group.at(-1)?.before.end ?? 0) <= 2 * context) group.push(difference);
    else groups.push([difference]);
  }
  return groups;
}

function header(range: Range): string {
  if (size(range) === 1) return `${range.end}`;
  return `${size(range) === 0 ? range.start : range.start + 1},${size(range)}`;
}

function* marked(sign: string, lines: Lines, { start, end }: Range): Generator<string> {
  for (let index = start; index < end; index++) {
    yield sign + lines.at(index);
    if (lines.ending(index) === "") yield "\\ No newline at end of file";
  }
}
