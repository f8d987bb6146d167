import type { Lines } from "../../content/lines";
import { Layout } from "../layout/layout";
import { areEqual, type Place } from "../layout/place";
import { isLandmark } from "../record/landmarks";
import { Outline } from "../record/outline";
import { claimOf } from "./claims";
import { listIn } from "../layout/items";
import { readList } from "./lists";
import { paddedBy } from "./padding";
import type { Site } from "./site";

/** One way to read the next lines: as a site, or as the end of the sites that are made at one index. */
interface Choice {
  site: Site;
  length: number;
}

interface Frame {
  options: Iterator<Choice>;
  cursor: number;
  choice?: Choice;
}

const MAX_CHECKSUMS = 12;

/**
 * Finds every site, provided that nobody else has changed the file. Then the records' indexes are exact, and the
 * original's checksum proves the reading, however many equal lines there are. `sites` are in order, made ones first.
 */
export function readExactly(lines: Lines, sites: readonly Site[], origin: string): Place[] | undefined {
  const outline = Outline.of(lines);
  const taken = new Set<Site>();
  const stack: Frame[] = [];
  let [steps, checksums] = [2000 + 20 * sites.length, MAX_CHECKSUMS];

  /** The sites at one index of the original can be made in any order, and any of them may be empty. */
  function* optionsAt(cursor: number): Generator<Choice> {
    const next = sites[stack.length - 1];
    if (!next) return;
    const group = next.isMade ? (groups.get(next.mark.at) ?? []).filter((site) => !taken.has(site)) : [next];
    const isLast =
      stack.at(-2)?.choice?.length === 0 &&
      next.isMade &&
      stack.at(-2)?.choice?.site.isMade &&
      stack.at(-2)?.choice?.site.mark.at === next.mark.at;
    const previous = stack.at(-2)?.choice?.site;
    const ranked =
      cursor < lines.length && lines.at(cursor) === ""
        ? byNearness(lines, group, cursor, previous)
        : byHeading(group, stack);
    for (const site of isLast ? [] : ranked.filter((one) => (claims.get(one) ?? cursor) === cursor))
      for (const length of lengthsAt(lines, site, cursor)) yield { site, length };
    if (group[0] && (next.isMade || next.mayBeEmpty)) yield { site: group[0], length: 0 };
  }
  const claims = claimsAmongEquals(lines, sites);
  const groups = new Map<number, Site[]>();
  for (const site of sites.filter(({ isMade }) => isMade).sort((a, b) => b.writers.length - a.writers.length))
    groups.set(site.mark.at, (groups.get(site.mark.at) ?? []).concat(site));

  const descend = (cursor: number, end: number): Place[] | undefined => {
    const next = sites[stack.length];
    const gap = (next?.mark.at ?? parseInt(origin)) - end;
    const previous = sites[stack.length - 1];
    if (gap < 0 || (gap > 0 && previous && outline.hash(cursor) !== previous.mark.below[0])) return undefined;
    if (next) {
      if (gap === 0 || outline.hash(cursor + gap - 1) === next.mark.above[0])
        stack.push({ options: optionsAt(cursor + gap), cursor: cursor + gap });
      return undefined;
    }
    if (cursor + gap !== lines.length || checksums-- <= 0) return undefined;
    const places = stack.flatMap(
      ({ choice, cursor: at }) =>
        choice?.site.placeOf(at, choice.length, choice.site, lines.slice(at, choice.length)) ?? [],
    );
    return Outline.of(new Layout(lines, places).original).fingerprint === origin ? places : undefined;
  };

  let places = descend(0, 0);
  for (let frame = stack.at(-1); frame && !places && steps-- > 0; frame = stack.at(-1)) {
    if (frame.choice) taken.delete(frame.choice.site);
    const choice = (frame.choice = frame.options.next().value as Choice | undefined);
    if (!choice) stack.pop();
    else {
      taken.add(choice.site);
      places = descend(frame.cursor + choice.length, choice.site.mark.at + choice.site.old.lines.length);
    }
  }
  return places;
}

function lengthsAt(lines: Lines, site: Site, at: number): Set<number> {
  const texts = [...(site.isGivenUp ? [] : site.texts), ...(site.isMade ? [] : [site.old.lines])];
  const lengths = new Set(texts.filter((text) => lines.holds(text, at)).map((text) => text.length));
  const list = site.syntax && at < lines.length ? lines.slice(at, site.syntax.lengthAt(lines, at)) : [];
  if (!lengths.has(list.length) && site.syntax && listIn(site.syntax, list)) {
    if (areEqual(readList(site, list).old.lines, site.old.lines)) lengths.add(list.length);
  }
  return lengths;
}

/** Blank lines are all alike, so one goes first to the edit that has the text below it, and then to that above it. */
function byNearness(lines: Lines, sites: readonly Site[], at: number, above: Site | undefined): Site[] {
  const below = sites.filter(({ texts }) => texts.some((text) => text[0] !== "" && lines.holds(text, at + 1)));
  const isOf = (site: Site, other: Site | undefined) =>
    (other !== undefined && isLandmark(site.mark) && isLandmark(other.mark)) ||
    site.witnesses.some(({ member }) => other?.witnesses.some((one) => one.member === member));
  const rank = (site: Site) =>
    below.some((other) => isOf(site, other)) && paddedBy(site)?.offset !== -1 ? 0 : isOf(site, above) ? 1 : 2;
  return sites.toSorted((a, b) => rank(a) - rank(b) || Number(a.isUnseenPadding) - Number(b.isUnseenPadding));
}

/** Sections may get equal lines. One goes first to an edit that uses the heading above it, and last to one whose own is to come. */
function byHeading(sites: readonly Site[], stack: readonly Frame[]): readonly Site[] {
  if (sites.length < 2) return sites;
  const usersOf = (some: readonly Site[]) =>
    new Set(some.flatMap(({ witnesses }) => witnesses.map(({ member }) => member)));
  const above = stack.findLast(({ choice }) => choice?.site.mark.opens && choice.length > 0)?.choice?.site;
  const [present, later] = [usersOf(above ? [above] : []), usersOf(sites.filter(({ mark }) => mark.opens))];
  if (present.size + later.size === 0) return sites;
  const rank = ({ witnesses, mark }: Site) =>
    witnesses.some(({ member }) => present.has(member))
      ? 0
      : !mark.opens && witnesses.every(({ member }) => later.has(member))
        ? 2
        : 1;
  return [0, 1, 2].flatMap((nth) => sites.filter((site) => rank(site) === nth));
}

/** A checksum cannot tell which of two equal lines is whose. Gives the index of each such line that its setting points out. */
function claimsAmongEquals(lines: Lines, sites: readonly Site[]): Map<Site, number | undefined> {
  const byText = new Map<string | undefined, Site[]>();
  for (const site of sites.filter(({ isMade, isPadding }) => isMade && !isPadding)) {
    const line = site.texts[0]?.[0];
    if (!byText.get(line)?.push(site)) byText.set(line, [site]);
  }
  const equal = [...byText.values()].filter((all) => all.length > 1).flat();
  return new Map(equal.map((site) => [site, claimOf(site, lines, sites)?.at]));
}
