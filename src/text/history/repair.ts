import type { Lines } from "../content/lines";
import type { Edit } from "../edits/kinds";
import { type Applied, applyEdit } from "./apply";
import { groupBy } from "./context";
import { locate, stillStands } from "./locate";
import { type Hunk, isClaim, keyOf, type Trace } from "./trace";

export type Result = Omit<Applied, "origins">;

/**
 * Applies an edit that has been applied before, and keeps the first original in its trace.
 *
 * `released` holds the lines and items that other edits have just taken back. Their loss is no drift: they were never
 * part of the original, so this edit now owns them.
 */
export function repair(lines: Lines, edit: Edit, trace: Trace, stamp: number, released: ReadonlySet<string>): Result {
  const applied = applyEdit(lines, edit, { isDone: () => stillStands(lines, trace) }, stamp);
  if (trace.hunks.length === 0) return applied;
  if (applied.lines === lines) return { ...applied, trace };

  const { places, returned } = locate(lines, trace);
  const wasReleased = (hunk: Hunk) =>
    trace.list
      ? trace.list.wanted.some((item) => released.has(item))
      : !places.has(hunk) && hunk.new.length > 0 && hunk.new.every((line) => released.has(line));
  const hunks = new Set(trace.hunks.filter((hunk) => !(isClaim(hunk) && wasReleased(hunk))));
  const heldLists = new Set(trace.list ? [...hunks].map((hunk) => places.get(hunk)) : []);
  const lost = groupBy(
    [...hunks].filter((hunk) => !places.has(hunk) && !returned.has(hunk) && !wasReleased(hunk)),
    (hunk) => keyOf(hunk.new),
  );
  const putBack = groupBy(returned, (hunk) => keyOf(hunk.old));

  for (const [fresh, origin] of applied.origins) {
    // An earlier hunk still says how to take these back.
    if ((isClaim(fresh) && fresh.wasOpen !== false) || (fresh.old.length > 0 && heldLists.has(origin))) continue;
    if (fresh.new.length === 0 && putBack.get(keyOf(fresh.old))?.pop()) continue;

    const first = fresh.new.length > 0 ? lost.get(keyOf(fresh.new))?.shift() : undefined;
    if (first) hunks.delete(first);
    const wasRewritten = fresh.old.length > 0 && (edit.rewrites || applied.found >= trace.matches);
    if (first && wasRewritten) {
      hunks.add({ ...first, at: fresh.at, above: fresh.above, below: fresh.below, twins: fresh.twins });
      continue;
    }
    // Our line was deleted and now stands elsewhere. The original goes back to its own place.
    if (first && first.old.length > 0) hunks.add({ ...first, new: [], twins: isClaim(first) ? first.twins : 0 });
    hunks.add(fresh);
  }
  return { ...applied, trace: { ...applied.trace, hunks: [...hunks] } };
}
