// An edit writes other lines while a neighbour hides some of its matches than once that has left, and its record has the
// marks of both. Equal texts then fit several of them, so they are dealt out together.
import { keyOf } from "../../content/lines";
import { isWork } from "../record/describe";
import { isFlatHeading, signatureHash } from "../record/outline";
import type { Entry, Mark } from "../record/record";
import type { Ground, Sighting } from "./ground";
import { isTelling } from "./likeness";
import type { Site } from "./site";

/** A line that a site holds. Unless it `isKnown`, it is someone's version of ours. */
export interface Share {
  site: Site;
  seen: Sighting;
}

/** Bounds the ways that are tried. */
const MAX_MARKS = 10;
const MAX_SIGHTINGS = 4;

/** For each edit whose matches are or were hidden, and none of whose sites has been found: the sites that hold a line. */
export function sharesOf(pending: readonly Site[], ground: () => Ground): Share[][] {
  const byEntry = new Map<Entry, { site: Site; mark: Mark }[]>();
  for (const site of pending)
    for (const { entry, mark, record } of site.witnesses)
      if (!record.isLayered && setsLines(entry)) byEntry.set(entry, [...(byEntry.get(entry) ?? []), { site, mark }]);
  return [...byEntry].flatMap(([{ kind, marks }, own]) => {
    // A spare has no mark in the record, and follows the site that it is for.
    const rankOf = (mark: Mark) =>
      marks.includes(mark)
        ? marks.indexOf(mark)
        : marks.findIndex(({ ids }) => ids.some((id) => mark.ids[0]?.startsWith(`${id}~`))) + 0.5;
    const sites = [...new Set(own.sort((a, b) => rankOf(a.mark) - rankOf(b.mark)).map(({ site }) => site))];
    const isWhole = marks.every((mark) => own.some((one) => one.mark === mark));
    return isWhole && (kind === "setting" || sites.some(mayBeHidden)) && sites.every(isPlain)
      ? [withRemovedBeside(deal(sites, ground()), own, ground())]
      : [];
  });
}

export function setsLines({ kind, marks }: Entry): boolean {
  const isFew = marks.length > 1 && marks.length <= MAX_MARKS;
  return isFew && ["line", "setting"].includes(kind) && marks.some(({ alone = [] }) => alone.length > 0);
}

function mayBeHidden({ witnesses }: Site): boolean {
  return witnesses.some(({ mark }) => mark.role === "would");
}

/** Headings, lists and lines that the original repeats have signs of their own. */
function isPlain({ mark, old, syntax, isPadding, texts }: Site): boolean {
  return !mark.opens && !mark.twins && !syntax && !(isPadding && texts.length > 0) && !old.lines.some(isFlatHeading);
}

/** Those of some lines that are in a site's gap, likeliest first. */
function inGap({ mark, isMade, writers }: Site, all: readonly Sighting[], ground: Ground): Sighting[] {
  const areOnSide = (hashes: readonly number[], isRight: (index: number) => boolean) =>
    hashes
      .filter(isTelling)
      .map((hash) => ground.likeness.all(hash))
      .every((copies) => copies.length === 0 || copies.some(isRight));
  const isInGap = ({ at, count }: Sighting) =>
    count > 0 && areOnSide(mark.above, (index) => index < at) && areOnSide(mark.below, (index) => index > at);
  // Another's step writes a setting's values in a row, wherever someone had parted them.
  const followsOurs = ({ at }: Sighting) => isMade && writers.length > 0 && ground.mayBeAdded(at - 1);
  return all
    .filter((seen) => isInGap(seen) || followsOurs(seen))
    .sort((a, b) => b.score - a.score)
    .slice(0, MAX_SIGHTINGS);
}

function knownLines(site: Site, ground: Ground): Sighting[] {
  const texts = [...site.texts, ...(site.isMade || site.writers.length > 0 ? [] : [site.old.lines])];
  return inGap(site, ground.sightings(site, texts, site.mark.at, false), ground);
}

/** The matches that are no text of any site, and no neighbour. */
function strangeLines(site: Site, sites: readonly Site[], ground: Ground): Sighting[] {
  const known = sites.flatMap(({ mark, old, texts }) => [
    ...mark.above,
    ...mark.below,
    ...[old.lines, ...texts].map(signatureHash),
  ]);
  const spans = ground
    .planned(site)
    .spans.filter((span) => ground.isFree(span) && !known.includes(ground.hashAt(span)));
  return inGap(
    site,
    spans.map((span) => ground.likeness.fit(site.mark, span)),
    ground,
  );
}

/** The reading, in the sites' order, that accounts for most lines. None, if a line that must be there is not. */
function deal(sites: readonly Site[], ground: Ground): Share[] {
  const known = sites.map((site) => knownLines(site, ground));
  const textOf = ({ at, length }: Sighting) => keyOf(ground.text.slice(at, length));
  const writtenAt = ({ witnesses }: Site) =>
    witnesses.flatMap(({ mark }) =>
      isWork(mark) && (mark.seen ?? mark.alone)?.length ? keyOf(mark.seen ?? mark.alone ?? []) : [],
    );
  const present = new Set(known.flat().map(textOf));
  const hasDrifted = (site: Site) => writtenAt(site).some((text) => !present.has(text));
  const options = sites.map((site, index) => [
    ...(known[index] ?? []),
    ...(hasDrifted(site) ? strangeLines(site, sites, ground) : []),
  ]);
  const isWritten = ({ site, seen }: Share) => writtenAt(site).includes(textOf(seen));
  // An edit has a text twice only if its record says so. Otherwise one is someone's copy.
  const isCopy = (share: Share, other: Share) =>
    textOf(share.seen) === textOf(other.seen) && !(isWritten(share) && isWritten(other));

  function* readings(index: number, shares: Share[]): Generator<Share[]> {
    const [site, last] = [sites[index], shares.at(-1)?.seen];
    if (!site) {
      yield shares;
      return;
    }
    for (const seen of options[index] ?? [])
      if ((!last || seen.at >= last.at + last.length) && !shares.some((other) => isCopy({ site, seen }, other)))
        yield* readings(index + 1, [...shares, { site, seen }]);
    if (site.isMade || site.mayBeEmpty || hasDrifted(site)) yield* readings(index + 1, shares);
  }
  const worthOf = (shares: readonly Share[]) =>
    shares.reduce(
      (sum, share) => sum + (isWritten(share) ? 1100 : share.seen.isKnown ? 1000 : 500) + share.seen.score,
      0,
    );
  let best: Share[] = [];
  for (const reading of readings(0, [])) if (worthOf(reading) > worthOf(best)) best = reading;
  return best;
}

/** Someone's version is no neighbour by which the lines that were removed beside ours could find their side of it. */
function withRemovedBeside(
  shares: readonly Share[],
  own: readonly { site: Site; mark: Mark }[],
  { likeness }: Ground,
): Share[] {
  const isRemoved = ({ site }: (typeof own)[number]) =>
    site.mayBeEmpty &&
    likeness.all(signatureHash(site.old.lines)).length === 0 &&
    !shares.some((one) => one.site === site);
  const run = (from: number, direction: 1 | -1): Site[] => {
    const [last, next] = [own[from], own[from + direction]];
    const [upper, lower] = direction < 0 ? [next, last] : [last, next];
    if (!next || !upper || upper.mark.at + upper.mark.old.length !== lower?.mark.at) return [];
    if (next.site.isMade) return shares.some(({ site }) => site === next.site) ? [] : run(from + direction, direction);
    return isRemoved(next) ? [next.site, ...run(from + direction, direction)] : [];
  };
  return shares.flatMap((share) => {
    const { seen } = share;
    const index = own.findIndex(({ site }) => site === share.site);
    const emptyAt = (at: number) => (site: Site) => ({ site, seen: { ...seen, at, length: 0, isKnown: true } });
    if (seen.isKnown) return share;
    return [
      ...run(index, -1).reverse().map(emptyAt(seen.at)),
      share,
      ...run(index, 1).map(emptyAt(seen.at + seen.length)),
    ];
  });
}
