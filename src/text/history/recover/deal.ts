// Deals a file's lines out to a group's sites.
import { keyOf, type Range } from "../../content/lines";
import { countIn, signatureHash } from "../record/outline";
import type { Ground, Sighting } from "./ground";
import type { Group } from "./groups";
import { isTelling } from "./likeness";
import type { Site } from "./site";

/** What a site holds. Unless that `isKnown`, it is someone's version of our line. */
export interface Share {
  site: Site;
  seen: Sighting;
}

const MAX_SIGHTINGS = 4;
/** Each line that a reading accounts for weighs more than all its neighbours. */
const WORTH = { written: 1100, known: 1000, strange: 500 };

/**
 * The reading that accounts for most lines. None, if a line that must be there is not, or someone has put back an original
 * or moved a rewritten line.
 */
export function deal(group: Group, ground: Ground): Share[] {
  const sites = group.map(({ site }) => site);
  const shares = bestReading(sites, ground);
  const isLeftOver = (site: Site) =>
    [site.old.lines, ...(site.isMade || shares.some((one) => one.site === site) ? [] : site.written)]
      .flatMap((text) => (text.length === 1 ? ground.likeness.all(signatureHash(text)) : []))
      .some((at) => !shares.some(({ seen }) => seen.at === at) && ground.section(site, { at, length: 1 }) === "own");
  if (sites.some(isLeftOver)) return [];
  // Otherwise a line that someone has added further off would pass for its new version.
  const isDeleted = (site: Site) =>
    !site.mayBeEmpty && site.writers.length > 0 && ground.planned(site).found > shares.length;
  const placed = new Set(shares.map(({ site }) => site));
  return shares.flatMap((share) => withEmptyBeside(share, group, placed, isDeleted));
}

function bestReading(sites: readonly Site[], ground: Ground): Share[] {
  const keyAt = ({ at, length }: Sighting) => keyOf(ground.text.slice(at, length));
  const known = sites.map((site) => knownLines(site, ground));
  const present = new Set(known.flat().map(keyAt));
  const hasDrifted = (site: Site) => site.written.some((text) => !present.has(keyOf(text)));
  const options = sites.map((site, index) => [
    ...(known[index] ?? []),
    ...(hasDrifted(site) ? strangeLines(site, sites, ground) : []),
  ]);
  const isWritten = ({ site, seen }: Share) => site.hasWritten(ground.text.slice(seen.at, seen.length));
  const isOriginal = ({ site, seen }: Share) => keyAt(seen) === keyOf(site.old.lines);
  // An edit has a text twice only if its record says so. Otherwise one is someone's copy.
  const areCopies = (pair: readonly [Share, Share]) =>
    keyAt(pair[0].seen) === keyAt(pair[1].seen) && !pair.every(isWritten) && !pair.some(isOriginal);

  function* readings(index: number, shares: Share[]): Generator<Share[]> {
    const [site, last] = [sites[index], shares.at(-1)?.seen];
    if (!site) {
      yield shares;
      return;
    }
    for (const seen of options[index] ?? [])
      if ((!last || seen.at >= last.at + last.length) && !shares.some((other) => areCopies([{ site, seen }, other])))
        yield* readings(index + 1, [...shares, { site, seen }]);
    if (site.isMade || site.mayBeEmpty || hasDrifted(site)) yield* readings(index + 1, shares);
  }
  const worthOf = (share: Share) =>
    share.seen.score + (isWritten(share) ? WORTH.written : share.seen.isKnown ? WORTH.known : WORTH.strange);
  let best = { shares: [] as Share[], worth: 0 };
  for (const shares of readings(0, [])) {
    const worth = shares.reduce((sum, share) => sum + worthOf(share), 0);
    if (worth > best.worth) best = { shares, worth };
  }
  return best.shares;
}

function knownLines(site: Site, ground: Ground): Sighting[] {
  const texts = [...site.texts, ...(site.isMade || site.writers.length > 0 ? [] : [site.old.lines])];
  return inGap(site, ground.sightings(site, texts, site.mark.at, false), ground);
}

/** The matches that are no text of any site, and no neighbour. */
function strangeLines(site: Site, sites: readonly Site[], ground: Ground): Sighting[] {
  const hashesOf = ({ mark, old, texts }: Site) => [
    ...mark.above,
    ...mark.below,
    ...[old.lines, ...texts].map(signatureHash),
  ];
  const known = new Set(sites.flatMap(hashesOf));
  const spans = ground.planned(site).spans.filter((span) => ground.isFree(span) && !known.has(ground.hashAt(span)));
  const fits = spans.map((span) => ground.likeness.fit(site.mark, span));
  return inGap(site, fits, ground);
}

/** Those of some lines that are in a site's gap, likeliest first. */
function inGap({ mark, isMade, writers }: Site, all: readonly Sighting[], ground: Ground): Sighting[] {
  const isInGap = ({ at, count }: Sighting) => {
    const { start, end } = ground.likeness.outline.sectionRange(at);
    const isAstray = (hash: number, [near, far]: readonly [Range, Range]) =>
      isTelling(hash) && countIn(ground.likeness.all(hash), near) === 0 && countIn(ground.likeness.all(hash), far) > 0;
    const [above, below] = [
      { start, end: at },
      { start: at + 1, end },
    ];
    return (
      count > 0 &&
      !mark.above.some((hash) => isAstray(hash, [above, below])) &&
      !mark.below.some((hash) => isAstray(hash, [below, above]))
    );
  };
  // Another's step writes a setting's values in a row, wherever someone had parted them.
  const followsOurs = ({ at }: Sighting) => isMade && writers.length > 0 && ground.mayBeAdded(at - 1);
  return all
    .filter((seen) => isInGap(seen) || followsOurs(seen))
    .sort((a, b) => b.score - a.score)
    .slice(0, MAX_SIGHTINGS);
}

/**
 * A share, with the sites directly beside it that hold nothing, where their neighbours would mislead: beside someone's
 * version, or a deleted line. They join the `placed` ones.
 */
function withEmptyBeside(share: Share, group: Group, placed: Set<Site>, isDeleted: (site: Site) => boolean): Share[] {
  const { seen } = share;
  const run = (from: number, direction: 1 | -1): Site[] => {
    const [last, next] = [group[from], group[from + direction]];
    const [upper, lower] = direction < 0 ? [next, last] : [last, next];
    if (!next || !upper || upper.mark.at + upper.mark.old.length !== lower?.mark.at || placed.has(next.site)) return [];
    if (next.site.isMade) return run(from + direction, direction);
    return next.site.mayBeEmpty || isDeleted(next.site) ? [next.site, ...run(from + direction, direction)] : [];
  };
  const index = group.findIndex(({ site }) => site === share.site);
  const [above, below] = [run(index, -1).reverse(), run(index, 1)];
  if (seen.isKnown && ![...above, ...below].some(isDeleted)) return [share];
  for (const site of [...above, ...below]) placed.add(site);
  const emptyAt = (at: number) => (site: Site) => ({
    site,
    seen: { ...seen, at, length: 0, isKnown: site.mayBeEmpty },
  });
  return [...above.map(emptyAt(seen.at)), share, ...below.map(emptyAt(seen.at + seen.length))];
}
