import { unlessRefused } from "../../error";
import { SYNTAXES } from "../../syntax/settings";
import type { Layout } from "../layout/layout";
import { isMade, type Member, type Place } from "../layout/place";

/** Gives up the settings that some edits made and that someone has continued in the next line. Without them, that line would join another key. */
export function withoutContinued(layout: Layout, members: readonly Member[]): Layout {
  const { lines, places, losses } = layout;
  const syntaxes = new Map(members.map(({ key, syntax }) => [key, syntax]));
  const isContinued = (place: Place) => {
    const names = [...place.uses.keys()].map((key) => syntaxes.get(key));
    const syntax = names[0] && names.every(Boolean) ? SYNTAXES[names[0]] : undefined;
    if (!syntax || !isMade(place) || place.length === 0) return false;
    const at = place.at + place.length - 1;
    const { key, length = 1, doubt } = unlessRefused(() => syntax.reader(lines)(at)) ?? {};
    const last = at + length - 1;
    if (!key || last === at || doubt?.keys.includes(key)) return false;
    return (
      [at, last].every((index) => syntax.sections?.nameIn(lines.at(index)) === undefined) &&
      !places.some((other) => other.at <= last && last < other.at + other.length)
    );
  };
  const continued = places.filter(isContinued);
  if (continued.length === 0) return layout;
  const atInOriginal = (place: Place) =>
    places.slice(0, places.indexOf(place)).reduce((at, { old, length }) => at + old.lines.length - length, place.at);
  return layout.withOriginal(
    places.filter((place) => !continued.includes(place)),
    [
      ...losses,
      ...continued.map((place) => ({ ids: place.ids, keys: [...place.uses.keys()], at: atInOriginal(place), old: [] })),
    ],
  );
}
