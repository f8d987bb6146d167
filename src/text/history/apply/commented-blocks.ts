import type { Layout } from "../layout/layout";
import { isLive, type Member, NO_TEXT, type Text } from "../layout/place";

/** A leaving block to which someone has only added comments is still ours to take out. The comments stay. */
export function withCommentsAsOriginal(layout: Layout, { key, edit }: Member, restores: boolean): Layout {
  if (edit?.marker === undefined) return layout;
  const cleared = new Set<string>();
  const places = layout.places.map((place) => {
    const ours = place.uses.size === 1 ? place.uses.get(key)?.alone : undefined;
    const added = place.drift && ours && commentsAdded(ours, place.old);
    if (!place.drift || !added) return place;
    for (const id of place.ids) cleared.add(id);
    const { lines, endings } = restores ? place.drift.first : NO_TEXT;
    const old = {
      lines: [...lines, ...added.lines],
      endings: [...lines.map((_, index) => endings[index] ?? ""), ...added.endings],
    };
    return { ...place, old, drift: undefined };
  });
  const losses = layout.losses.filter(({ ids }) => !ids.some((id) => cleared.has(id)));
  return cleared.size > 0 ? layout.withOriginal(places, losses) : layout;
}

/** What `theirs` has beside all of `ours`, if that is only comments and blank lines. */
function commentsAdded(ours: readonly string[], theirs: Text): Text | undefined {
  const added: number[] = [];
  for (const [index, line] of theirs.lines.entries()) if (line !== ours[index - added.length]) added.push(index);
  const pick = (all: readonly string[]) => added.map((index) => all[index] ?? "");
  const isWhole = theirs.lines.length - added.length === ours.length && !pick(theirs.lines).some(isLive);
  return isWhole ? { lines: pick(theirs.lines), endings: pick(theirs.endings) } : undefined;
}
