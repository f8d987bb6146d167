// A line or a block may bring a heading. If no setting of the file came below that, any that is there now was meant for it.
import { hashLine } from "../../content/hash";
import type { Lines } from "../../content/lines";
import type { Layout } from "../layout/layout";
import {
  indexesOf,
  isLive,
  isMade,
  type Member,
  NO_TEXT,
  opensSection,
  type Place,
  type Span,
  type Use,
  withUse,
} from "../layout/place";
import { flip } from "../layout/regroup";
import { isFlatHeading, startsWithSetting } from "../record/outline";
import { isAmidSection } from "./added-text";
import { bodyBelow, hasSettingIn, placeOfHeading } from "./headings";
import { lastHeadingAt, lastHeadingOf } from "./last-heading";
import type { Active } from "./step";

/** Notes where an edit's text is such a section. `former` is the place of the text that it succeeds. */
export function withApartness(layout: Layout, { key, edit }: Active, former: Place | undefined): Layout {
  if (edit.syntax || lastHeadingOf(edit, layout.lines) === undefined) return layout;
  const noted = (place: Place, use = place.uses.get(key)) => {
    if (!use || use.isStale || !isMade(place) || headingIn(layout.lines, place) === undefined) return place;
    const known = [use, ...place.uses.values(), ...(former?.uses.values() ?? [])];
    const apart =
      !edit.appends && standsApart(layout, place) ? true : known.find((one) => one.apart !== undefined)?.apart;
    const took =
      (apart ?? edit.appends)
        ? undefined
        : ([...known, former?.was].find((one) => one?.took)?.took ?? checksumBelow(layout, place));
    return apart === use.apart && took === use.took ? place : withUse(place, key, { ...use, apart, took });
  };
  return layout.with(layout.places.map((place) => noted(place)));
}

/** For an edit that leans on another's heading, and so may be the last to know whether that stands apart. */
export function apartnessBelow(layout: Layout, place: Place): Pick<Use, "apart"> {
  if (!isMade(place) || opensSection(place) || headingIn(layout.lines, place) === undefined) return {};
  return [...place.uses.values()].some(({ apart }) => apart) || standsApart(layout, place) ? { apart: true } : {};
}

/**
 * The headings that must stay when their last writers leave, for someone's settings below them: their indexes, by their
 * places. `heirs` are applied in the same step, and may write the heading again.
 */
export function headingsToKeep(
  layout: Layout,
  leavers: readonly Member[],
  heirs: readonly Member[],
): Map<Place, number> {
  const { lines } = layout;
  const kept = new Map<Place, number>();
  for (const place of sectionsOf(layout, leavers)) {
    const at = headingIn(lines, place);
    if (at === undefined) continue;
    const writes = ([key, { role, alone }]: [string, Use]) =>
      role !== "leans" && !leavers.some((leaver) => leaver.key === key) && (!alone || alone.includes(lines.at(at)));
    const inherits = ({ edit }: Member) =>
      edit !== undefined &&
      lastHeadingOf(edit, lines) === lines.at(at) &&
      leavers.some((leaver) => place.uses.has(leaver.key) && leaver.edit?.placement === edit.placement);
    if (![...place.uses].some(writes) && !heirs.some(inherits) && isOccupied(layout, place)) kept.set(place, at);
  }
  return kept;
}

/** Each such heading becomes original. The text on each side stays a place: for an update, and for the edits that share it. */
export function withKeptHeadings(layout: Layout, leavers: readonly Member[], heirs: readonly Member[]): Layout {
  const kept = headingsToKeep(layout, leavers, heirs);
  const parted = (place: Place, heading = kept.get(place)): Place[] => {
    if (heading === undefined) return [place];
    const uses = new Map([...place.uses].filter(([key]) => leavers.some((leaver) => leaver.key === key)));
    return [
      { at: place.at, length: heading - place.at, old: NO_TEXT, ids: [`${place.ids[0]}-`], uses },
      { ...place, at: heading + 1, length: place.at + place.length - heading - 1 },
    ];
  };
  return kept.size > 0 ? layout.withOriginal(layout.places.flatMap((place) => parted(place))) : layout;
}

/** Whether each heading that was left to an heir in `before` ends that place's text in `after` too. */
export function areHeadingsInherited(before: Layout, after: Layout, leavers: readonly Member[]): boolean {
  return [...headingsToKeep(before, leavers, [])].every(([{ ids }, at]) => {
    const place = after.places.find((one) => one.ids.some((id) => ids.includes(id)));
    const heading = place && headingIn(after.lines, place);
    return heading !== undefined && after.lines.at(heading) === before.lines.at(at);
  });
}

/** The keepers that work in a section which is about to go, and that have no step to come in which to make it anew. */
export function keepersUnder(layout: Layout, leavers: readonly Member[], others: readonly Member[]): Member[] {
  const { lines } = layout;
  const keepers = others.filter(({ keeps, turn }) => keeps && turn === undefined);
  const sections = keepers.length > 0 ? sectionsOf(layout, leavers) : [];
  const bodies = sections.filter((one) => headingIn(lines, one) !== undefined).map((one) => bodyBelow(lines, one));
  const follows = (keeper: Member) => bodies.some((body) => hasSettingIn(layout, body, keeper));
  return keepers.filter((keeper) => placeOfHeading(lines, sections, keeper) ?? follows(keeper));
}

/**
 * The places where some members have added text that may be such a section. One at the end of the file always is.
 * A bare record, as in `undo` or the retraction of a write, takes all its text back.
 */
function sectionsOf({ places }: Layout, members: readonly Member[]): Place[] {
  const isApart = ({ uses }: Place) =>
    members.some(({ key, edit }) => edit && uses.has(key) && (uses.get(key)?.apart ?? edit.appends));
  return members.length > 0 ? places.filter((place) => isMade(place) && isApart(place) && !opensSection(place)) : [];
}

/** Whether no setting of the original would come under a place's heading, even if the stack's other text went. */
function standsApart(layout: Layout, place: Place): boolean {
  return !isOccupied(layout, place) && !isAmidSection(layout, place);
}

export function isOccupied(layout: Layout, place: Place): boolean {
  return settingsBelow(layout, place).length > 0;
}

/** Where the original has settings between a place and the next heading, whatever edits have made of either. */
export function settingsBelow({ lines, places }: Layout, place: Place): Span[] {
  const body = bodyBelow(lines, place);
  const later = places.slice(places.indexOf(place) + 1).filter(({ at }) => at <= body.at + body.length);
  const next = later.findIndex(({ old }) => old.lines.some(isFlatHeading));
  const inside = next < 0 ? later : later.slice(0, next + 1);
  const [end, taken] = [later[next]?.at ?? body.at + body.length, indexesOf(inside)];
  const untouched = [...indexesOf([{ at: body.at, length: end - body.at }])].filter((at) => !taken.has(at));
  return [
    ...untouched.filter((at) => isLive(lines.at(at))).map((at) => ({ at, length: 1 })),
    ...inside.filter(({ old }) => startsWithSetting(old.lines)),
  ];
}

/** A checksum of the original's settings between a place and the next heading there. */
export function checksumBelow({ places, original }: Layout, place: Place): number {
  const body = bodyBelow(original, { at: flip(places)[places.indexOf(place)]?.at ?? original.length, length: 0 });
  return hashLine(original.slice(body.at, body.length).filter(isLive).join("\n"));
}

/** The index of the last heading in a span. */
export function headingIn(lines: Lines, { at, length }: Span): number | undefined {
  const offset = lastHeadingAt(lines.slice(at, length), lines);
  return offset < 0 ? undefined : at + offset;
}
