// Someone has deleted text of ours that had a heading. The settings that stand at its spot now may never have been under it.
import type { Memory } from "../../edits/edit";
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
    isVacated && !was && length === 0 && (use?.apart ?? edit.appends) && lastHeadingIn(use?.alone ?? [], layout.lines);
  const place = edit.syntax ? undefined : layout.places.find((one) => isSpot(one));
  return place && isOccupied(layout, place) ? place : undefined;
}

/** Below those settings, and the stack's own among them, unless some of these had the heading too. */
export function spotBelowSettings(layout: Layout, place: Place): Memory["place"] {
  if (place.hadSettings) return undefined;
  const { lines, places } = layout;
  const body = bodyBelow(lines, place);
  const ours = places.filter(
    ({ at, length }) =>
      body.at <= at && at + length <= body.at + body.length && startsWithSetting(lines.slice(at, length)),
  );
  const ends = [...settingsBelow(layout, place), ...ours].map(({ at, length }) => at + length);
  return { at: ends.reduce((a, b) => Math.max(a, b)), remove: 0, clings: true };
}

/** Says on which side of them the text has come to stand. */
export function returnWarnings(layout: Layout, { key }: Active): Warning[] {
  const { lines, places } = layout;
  const hasHeading = ({ at, length }: Place) => lastHeadingAt(lines.slice(at, length), lines) >= 0;
  const place = places.find((one) => one.uses.has(key) && isMade(one) && hasHeading(one));
  return place ? [isOccupied(layout, place) ? SETTINGS_CAPTURED : RETURNED_BELOW] : [];
}
