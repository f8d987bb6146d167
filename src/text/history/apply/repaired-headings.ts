// Someone has deleted text of ours that had a heading. The settings that stand at its spot now may never have been under it.
import type { Layout } from "../layout/layout";
import { isBlank, isMade, isUsedBy, type Member, type Place, withVacancy } from "../layout/place";
import { startsWithSetting } from "../record/outline";
import { bodyBelow } from "./headings";
import { headingIn, isOccupied, settingsBelow } from "./kept-headings";
import { lastHeadingIn } from "./last-heading";
import { ORDER_UNKNOWN, RETURNED_BELOW, SETTINGS_CAPTURED, type Warning } from "./warnings";

/** Moves the spot of each such text, if that had taken in none of the file's settings and now would. Any of them may return first. */
export function withSpotsBelowSettings(recovered: Layout, members: readonly Member[]): Layout {
  const { lines, places } = recovered;
  const hasText = (key: string) => places.some((one) => one.uses.has(key) && !isBlank(lines.slice(one.at, one.length)));
  const wasApart = ({ uses }: Place) =>
    members.some(({ key, edit }) => {
      const use = uses.get(key);
      if (use?.opens) return ![...uses.keys()].some(hasText);
      return use && !edit?.syntax && (use.apart ?? edit?.appends) && lastHeadingIn(use.alone ?? [], lines);
    });
  const crowded = places.filter((one) => one.vacancy && wasApart(one) && isOccupied(recovered, one));
  if (crowded.length === 0) return recovered;
  const marked = places.map((place) => (crowded.includes(place) ? withVacancy(place, { isCrowded: true }) : place));
  return crowded.reduce((layout, { ids }) => {
    const spot = layout.places.find((place) => place.ids === ids);
    return spot && isOccupied(layout, spot) ? withSpotBelowSettings(layout, spot) : layout;
  }, recovered.with(marked));
}

/**
 * It goes below those settings, and the stack's own among them, but not past one of these that had the heading. The
 * spots of the deleted texts that followed it go along, in their order.
 */
function withSpotBelowSettings(layout: Layout, spot: Place): Layout {
  const { lines, places } = layout;
  const [body, index] = [bodyBelow(lines, spot), places.indexOf(spot)];
  const isOurs = ({ at, length }: Place) =>
    body.at <= at && at + length <= body.at + body.length && startsWithSetting(lines.slice(at, length));
  const limit =
    (spot.vacancy?.hadSettings ? places.find((place) => isMade(place) && isOurs(place))?.at : undefined) ?? Infinity;
  const settings = [...settingsBelow(layout, spot), ...places.filter(isOurs)].filter(({ at }) => at < limit);
  if (settings.length === 0) return layout;
  const end = settings.reduce((last, { at, length }) => Math.max(last, at + length), spot.at);
  const keys = new Set(spot.uses.keys());
  const goes = (place: Place, nth: number) =>
    place.vacancy && (nth >= index ? place.at < end : place.at === spot.at && isUsedBy(place, keys));
  const rest = places.filter((place, nth) => !goes(place, nth));
  const slot = rest.findLastIndex((place) => place.at < end || settings.includes(place)) + 1;
  return layout.with(rest.toSpliced(slot, 0, ...places.filter(goes).map((place) => ({ ...place, at: end }))));
}

/** For an edit whose text had been deleted in `before`: says where its place was in doubt, and on which side it has come to stand. */
export function returnWarnings(before: Layout, after: Layout, { key }: Member): Warning[] {
  const spots = before.places.filter(({ vacancy, uses }) => vacancy && uses.has(key) && !uses.get(key)?.isMisplaced);
  const hasHeading = (one: Place) => one.uses.has(key) && isMade(one) && headingIn(after.lines, one) !== undefined;
  const place = spots.some(({ vacancy }) => vacancy?.isCrowded) ? after.places.find(hasHeading) : undefined;
  return [
    ...(place ? [isOccupied(after, place) ? SETTINGS_CAPTURED : RETURNED_BELOW] : []),
    ...(spots.some(({ vacancy }) => vacancy?.isUnordered) ? [ORDER_UNKNOWN] : []),
  ];
}
