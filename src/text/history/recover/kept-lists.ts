// Each edit on a list knows its own share, whatever kept work its record has counted as original. So all their marks are
// of one place, also once a keeper has left, and while one is there its share comes off the others' originals.
import { ListSyntax } from "../../edits/list-syntax";
import { belowKept, isOverKept } from "../record/kept";
import type { Mark } from "../record/record";
import { listIn, type Share, withoutShare } from "./items";
import type { Recorded } from "./witness";

export function withListsJoined(edits: readonly Recorded[]): readonly Recorded[] {
  if (!edits.some(({ entry }) => entry.list && entry.marks.some(isOverKept))) return edits;
  const idOf = ({ ids }: Mark) => belowKept(ids[0] ?? "");
  const shares = new Map<string, { mark: Mark; share: Share | undefined }[]>();
  for (const edit of edits)
    for (const mark of edit.entry.marks)
      shares.set(idOf(mark), [...(shares.get(idOf(mark)) ?? []), { mark, share: shareOf(edit, mark) }]);

  const joined = (mark: Mark): Mark => {
    const all = shares.get(idOf(mark)) ?? [];
    if (!isOverKept(mark) || all.some(({ share }) => !share)) return mark;
    const others = all.flatMap((one) => (one.mark === mark ? [] : (one.share ?? [])));
    const bare = (text: readonly string[]) => others.reduceRight(withoutShare, text);
    return { ...mark, ids: mark.ids.map(belowKept), old: bare(mark.old), alone: mark.alone && bare(mark.alone) };
  };
  return edits.map((one) => ({ ...one, entry: { ...one.entry, marks: one.entry.marks.map(joined) } }));
}

/** Undefined unless the mark is of an item edit on a list that was there before it. */
function shareOf(
  { member: { edit }, entry: { list } }: Recorded,
  { old, alone = edit?.replay(old) }: Mark,
): Share | undefined {
  const syntax = list && (edit?.list?.syntax ?? new ListSyntax(list));
  return syntax && listIn(syntax, old) && { syntax, wanted: list.wanted, old, alone };
}
