// Where someone has changed the lines that told our section from its siblings, a line like ours may be another's.
import { hashLine } from "../../content/hash";
import { Scope } from "../../edits/scope";
import { lineNumbers } from "../../error";
import type { Layout } from "../layout/layout";
import { areEqual, isChanged, type Place } from "../layout/place";
import type { Entry, FileRecord, Mark } from "../record/record";
import { Siblings } from "../recover/siblings";
import { Signs } from "../recover/signs";
import type { Warning } from "./warnings";

/** Warns if a step has changed such a line of one record. */
export function contestedSection(before: Layout, after: Layout, record: FileRecord): Warning | undefined {
  if (after.lines === before.lines || !record.entries.some(({ marks }) => marks.some(({ names }) => names)))
    return undefined;
  const textIn = ({ lines }: Layout, { at, length }: Place) => lines.slice(at, length);
  const stays = (place: Place) =>
    after.places.some((now) => now.ids[0] === place.ids[0] && areEqual(textIn(after, now), textIn(before, place)));
  const changedAmong = (entries: readonly Entry[], isInDoubt: (mark: Mark, at: number) => boolean) => {
    const named = entries.flatMap(({ marks }) => marks).filter(({ names, role }) => names && !role);
    const marks = new Map(named.map((mark) => [mark.ids[0], mark]));
    return before.places.find((place) => {
      const mark = place.length > 0 ? marks.get(place.ids[0]) : undefined;
      return mark && isChanged(before.lines, place) && isInDoubt(mark, place.at) && !stays(place);
    });
  };

  const misses = (scope: Scope) => !scope.range(before.lines) && !scope.range(before.original);
  const unanchored = record.entries.filter(({ within }) => misses(new Scope(within)));
  const renamed = changedAmong(unanchored, () => true);
  if (renamed) {
    const message = `within.after no longer matches. The section at ${lineNumbers([renamed.at])} is otherwise like the edit's, and was taken for it. Check that it is no copy.`;
    return { message };
  }

  // A unique anchor settles it.
  const open = record.entries.filter(({ within }) => !new Scope(within).isUnique(before.lines));
  const covered = new Set(
    before.places.flatMap((place) => (isChanged(before.lines, place) ? place.old.lines.map(hashLine) : [])),
  );
  const siblings = new Siblings(
    new Signs(
      before.lines,
      open.flatMap(({ marks }) => marks),
      (hash) => !covered.has(hash),
    ),
  );
  const contested = changedAmong(open, (mark, at) => siblings.isContested(mark, at));
  if (!contested) return undefined;
  const message = `Two sections with one heading have the edit's line, and each has lines that only its own had. The one at ${lineNumbers([contested.at])} was taken for that. Check both.`;
  return { message };
}
