import type { Change, Lines } from "../content/lines";
import type { Memory } from "../edits/edit";
import type { Edit } from "../edits/kinds";
import { LineInFileError, lineNumbers } from "../error";
import { Context, findRuns, groupBy } from "./context";
import { endFacts } from "./file-facts";
import { type FileFacts, type Hunk, keyOf, signature, type Trace } from "./trace";

export interface Applied {
  lines: Lines;
  found: number;
  trace: Trace;
  facts: FileFacts;
  /** For each hunk, the index where it starts in the lines that the edit was given. */
  origins: Map<Hunk, number>;
}

/** Applies one edit, proves that once is enough, and records how to take it back. */
export function applyEdit(before: Lines, edit: Edit, memory: Memory, stamp: number): Applied {
  const plan = edit.plan(before, memory);
  const lines = before.splice(plan.changes, plan.open);
  const matches = lines === before ? plan.found : checkSettled(lines, edit);

  const origins = recordHunks(before, lines, plan.changes, stamp);
  const hunks = [...origins.keys()];
  const last = hunks.at(-1);
  if (last && plan.open && last.at + last.new.length === lines.length) last.wasOpen = before.open;
  const range = edit.scope.range(lines);
  // An edit can move its section's bounds past its own text. Undo must then look further.
  const confined = range && hunks.every((hunk) => hunk.at >= range.start && hunk.at + hunk.new.length <= range.end);
  const places = findRuns(lines, confined ? range : lines.all, hunks.map(signature));
  const ours = groupBy(hunks, (hunk) => keyOf(hunk.new));
  for (const hunk of hunks) {
    const key = keyOf(signature(hunk));
    hunk.twins = Math.max((places.get(key)?.length ?? 0) - (hunk.new.length && (ours.get(key)?.length ?? 0)), 0);
  }
  const trace: Trace = {
    kind: edit.kind,
    hunks,
    matches,
    ...(confined && edit.scope.source && { within: edit.scope.source }),
    ...(edit.list && { list: { ...edit.list.syntax.source, wanted: edit.list.wanted } }),
  };
  return { lines, found: plan.found, trace, facts: endFacts(before, lines, stamp), origins };
}

/** Gives the number of lines that match afterwards. */
function checkSettled(lines: Lines, edit: Edit): number {
  const refusal = (how: string) =>
    new LineInFileError("NOT_IDEMPOTENT", `The edit would ${how} when applied a second time. ${edit.cure}`);
  let again;
  try {
    again = edit.plan(lines, { isDone: () => true });
  } catch (error) {
    if (!(error instanceof LineInFileError) || error.code === "PATTERN_TIMEOUT") throw error;
    throw refusal(`fail (${error.message})`);
  }
  if (lines.splice(again.changes, again.open).text === lines.text) return again.found;
  const places = again.changes.filter((change) => !lines.isClaim(change)).map(({ at }) => at);
  throw refusal(`change the file again${places.length > 0 ? `, at ${lineNumbers(places)},` : ""}`);
}

/** Describes changes as hunks, each with the index where it starts in `before`. */
export function recordHunks(before: Lines, after: Lines, changes: readonly Change[], stamp: number): Map<Hunk, number> {
  const context = new Context(after);
  const origins = new Map<Hunk, number>();
  let shift = 0;
  for (const change of changes) {
    const at = change.at + shift;
    // Copies, because a slice would keep this whole version of the file in memory for as long as the hunk lives.
    const [old, inserted] = structuredClone<[string[], string[]]>([
      before.slice(change.at, change.remove),
      [...change.insert],
    ]);
    const eol = after.ending(at) || after.ending(at - 1);
    const endings = old.map((_, offset) => before.ending(change.at + offset));
    const hunk: Hunk = {
      at,
      old,
      new: inserted,
      eol,
      ...(endings.some((ending) => ending !== eol) && { endings }),
      ...context.around(at, change.insert.length),
      twins: 0,
      stamp,
      ...(before.isClaim(change) && { adopted: true }),
    };
    origins.set(hunk, change.at);
    shift += change.insert.length - change.remove;
  }
  return origins;
}
