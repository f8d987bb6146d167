// Someone has deleted text of ours that had a heading. The settings that stand at its spot now may never have been under it.
import type { Layout } from "../layout/layout";
import { isMade, type Place } from "../layout/place";
import { startsWithSetting } from "../record/outline";
import { bodyBelow } from "./headings";
import { isOccupied, settingsBelow } from "./kept-headings";
import { lastHeadingAt, lastHeadingIn } from "./last-heading";
import type { Active } from "./step";
import { RETURNED_BELOW, SETTINGS_CAPTURED, type Warning } from "./warnings";

/** The spot of an edit's deleted text, if that had taken in none of the file's settings and now would. */
export function crowdedSpot(layout: Layout, { key, edit }: Active): Place | undefined {
  const isSpot = ({ isVacated, was, length, uses }: Place, use = uses.get(key)) =>
    isVacated &&
    !use?.isMisplaced &&
    !was &&
    length === 0 &&
    (use?.apart ?? edit.appends) &&
    lastHeadingIn(use?.alone ?? [], layout.lines);
  const place = edit.syntax ? undefined : layout.places.find((one) => isSpot(one));
  return place && isOccupied(layout, place) ? place : undefined;
}

/**
 * Moves that spot below those settings, and the stack's own among them, but not past one of these that had the heading. The
 * spots of the deleted texts that followed it go along, in their order.
 */
export function withSpotBelowSettings(layout: Layout, spot: Place, { key }: Active): Layout {
  const { lines, places } = layout;
  const [body, index] = [bodyBelow(lines, spot), places.indexOf(spot)];
  const isOurs = ({ at, length }: Place) =>
    body.at <= at && at + length <= body.at + body.length && startsWithSetting(lines.slice(at, length));
  const limit = (spot.hadSettings ? places.find((place) => isMade(place) && isOurs(place))?.at : undefined) ?? Infinity;
  const settings = [...settingsBelow(layout, spot), ...places.filter(isOurs)].filter(({ at }) => at < limit);
  if (settings.length === 0) return layout;
  let end = settings.reduce((last, { at, length }) => Math.max(last, at + length), spot.at);
  // What has returned earlier in this run stays ahead.
  for (const place of places) if (place.at === end && place.step && isMade(place) && end < limit) end += place.length;
  const goes = (place: Place, nth: number) =>
    place.at === spot.at && place.isVacated && (nth >= index || place.uses.has(key));
  const rest = places.filter((place, nth) => !goes(place, nth));
  const slot = rest.findLastIndex((place) => place.at < end || settings.includes(place)) + 1;
  return layout.with(rest.toSpliced(slot, 0, ...places.filter(goes).map((place) => ({ ...place, at: end }))));
}

/** Says on which side of them the text has come to stand. */
export function returnWarnings(layout: Layout, { key }: Active): Warning[] {
  const { lines, places } = layout;
  const hasHeading = ({ at, length }: Place) => lastHeadingAt(lines.slice(at, length), lines) >= 0;
  const place = places.find((one) => one.uses.has(key) && isMade(one) && hasHeading(one));
  return place ? [isOccupied(layout, place) ? SETTINGS_CAPTURED : RETURNED_BELOW] : [];
}
