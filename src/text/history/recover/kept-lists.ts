// Each edit on a list knows its own share, whatever kept work its record has counted as original. So all their marks are
// of one place, also once a keeper has left, and while one is there its share comes off the others' originals.
import { belowKept, isOverKept } from "../record/kept";
import type { Mark } from "../record/record";
import { listIn, type Share, withoutShare } from "../layout/items";
import { listSyntaxOf, shareOf } from "./shares";
import type { Recorded } from "./witness";

/** One of the marks of a place. Only that of an item edit on a list has a `share`. */
interface Part {
  mark: Mark;
  share: Share | undefined;
}

export function withListsJoined(edits: readonly Recorded[]): readonly Recorded[] {
  if (!edits.some(({ entry }) => entry.list && entry.marks.some(isOverKept))) return edits;
  const idOf = ({ ids }: Mark) => belowKept(ids[0] ?? "");
  const parts = new Map<string, Part[]>();
  for (const edit of edits) {
    const syntax = listSyntaxOf(edit);
    for (const mark of edit.entry.marks) {
      const share = syntax && shareOf(edit, syntax, mark);
      const isList = share && listIn(share.syntax, mark.old.length > 0 ? mark.old : (mark.seen ?? share.alone));
      const part = { mark, share: isList && share };
      if (!parts.get(idOf(mark))?.push(part)) parts.set(idOf(mark), [part]);
    }
  }
  return edits.map((one) => {
    const marks = one.entry.marks.map((mark) => (isOverKept(mark) ? joined(one, mark, parts.get(idOf(mark))) : mark));
    return { ...one, entry: { ...one.entry, marks } };
  });
}

function joined({ member }: Recorded, mark: Mark, all: readonly Part[] = []): Mark {
  const own = all.find((part) => part.mark === mark)?.share;
  if (!own || all.some(({ share }) => !share)) return mark;
  const ids = mark.ids.map(belowKept);
  if (all.some((part) => part.mark.old.length === 0)) {
    // The keeper has made the line, and may have had other items when this record was saved.
    const left = listIn(own.syntax, own.alone)?.items;
    const takesNone = listIn(own.syntax, own.old)?.items.every((item) => left?.includes(item));
    return takesNone
      ? { ...mark, ids, old: [], endings: undefined, seen: undefined, alone: member.edit?.addition }
      : mark;
  }
  const others = all.flatMap((part) => (part.mark === mark ? [] : (part.share ?? [])));
  const bare = (text: readonly string[]) => others.reduceRight(withoutShare, text);
  return { ...mark, ids, old: bare(mark.old), alone: mark.alone && bare(mark.alone) };
}
