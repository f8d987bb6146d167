import type { Layout } from "../layout/layout";
import type { Member, Place } from "../layout/place";
import { withoutShare } from "../layout/items";

/** A list that must stay still loses the items of the edits that are taken back. */
export function withoutShares(layout: Layout, staying: Iterable<Place>, undone: readonly Member[]): Layout {
  const ids = new Set([...staying].map((place) => place.ids[0]));
  const changes = layout.places
    .filter((place) => ids.has(place.ids[0]) && place.length > 0)
    .map(({ at, length, old, uses }) => {
      const insert = undone.reduce<readonly string[]>(
        (text, { key, edit }) => {
          const use = uses.get(key);
          return use && edit?.list ? withoutShare(text, { ...edit.list, old: old.lines, alone: use.alone }) : text;
        },
        layout.lines.slice(at, length),
      );
      return { at, remove: length, insert };
    })
    // The places do not move, so each must keep its length.
    .filter(({ remove, insert }) => remove === insert.length);
  return layout.with(layout.places, layout.lines.splice(changes));
}
