// A heading that the stack has added may come to stay. The places below it are then in a section that the original lacked.
import { hashLine } from "../../content/hash";
import type { Layout } from "../layout/layout";
import { isLive, isMade, opensSection, type Place, textDue } from "../layout/place";
import { flip } from "../layout/regroup";
import { isFlatHeading, Outline } from "./outline";

export interface MadeHeading {
  hash: number;
  /** The text that holds it. */
  place: Place;
}

/**
 * Gives the function that finds a place's made headings: the one that it stands under, and the one that would be left
 * if the stack's text went but for those with a setting of the original below them. An edit knows one that it needs.
 */
export function madeHeadingsIn(layout: Layout): (below: Place) => MadeHeading[] {
  const { lines, places } = layout;
  const all = places.flatMap((place, nth) => {
    const heading = isMade(place) ? textDue(lines, place).findLast(isFlatHeading) : undefined;
    return heading === undefined ? [] : { hash: hashLine(heading), place, nth };
  });
  const spans = all.length > 0 ? flip(places) : [];
  const holderOf = (below: Place) => {
    const { original } = layout;
    let at = (spans[places.indexOf(below)]?.at ?? 0) - 1;
    while (at >= 0 && !isLive(original.at(at))) at--;
    const { start } = Outline.of(original).sectionRange(at + 1);
    const holder = all.findLast(({ nth }) => (spans[nth]?.at ?? 0) <= at);
    return holder && (spans[holder.nth]?.at ?? 0) >= start ? holder : undefined;
  };
  return (below) => {
    // A section of the original is under no other.
    if (isFlatHeading(below.old.lines[0] ?? "")) return [];
    const index = places.indexOf(below);
    const last = all.findLast(({ nth }) => nth < index);
    if (!last || (opensSection(last.place) && [...below.uses.keys()].some((key) => last.place.uses.has(key))))
      return [];
    const isUnder = Outline.of(lines).sectionRange(below.at).start <= last.place.at + last.place.length;
    return [...new Set([isUnder ? last : undefined, holderOf(below)])].filter((one) => one !== undefined);
  };
}

/** Notes on the places of `after` which of their made headings have become original since `before`. */
export function withStayedHeadings(before: Layout, after: Layout): Layout {
  if (before.original === after.original) return after;
  const headingsAbove = madeHeadingsIn(before);
  const made = new Map(before.places.map((place) => [place.ids[0], headingsAbove(place)]));
  const places = flip(after.places).map(({ place, ...span }) => {
    const isOriginal = ({ hash }: MadeHeading) => hash === Outline.of(after.original).sectionOf(span)[1];
    const kept = made.get(place.ids[0])?.find(isOriginal);
    return kept ? { ...place, keptHeading: kept.hash } : place;
  });
  return after.with(places);
}
