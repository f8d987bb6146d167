// An edit writes other lines while a neighbour hides some of its matches than once that has left, and its record has the
// marks of both. Equal texts then fit several of them, so they are dealt out together.
import { keyOf } from "../../content/lines";
import { isWork } from "../record/describe";
import { isFlatHeading } from "../record/outline";
import type { Entry, Mark } from "../record/record";
import type { Ground, Sighting } from "./ground";
import { isTelling } from "./likeness";
import type { Site } from "./site";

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
  return [...byEntry].flatMap(([{ marks }, own]) => {
    // A spare has no mark in the record, and follows the site that it is for.
    const rankOf = (mark: Mark) =>
      marks.includes(mark)
        ? marks.indexOf(mark)
        : marks.findIndex(({ ids }) => ids.some((id) => mark.ids[0]?.startsWith(`${id}~`))) + 0.5;
    const sites = [...new Set(own.sort((a, b) => rankOf(a.mark) - rankOf(b.mark)).map(({ site }) => site))];
    const isWhole = marks.every((mark) => own.some((one) => one.mark === mark));
    return isWhole && sites.some(mayBeHidden) && sites.every(isPlain) ? [deal(sites, ground())] : [];
  });
}

function setsLines({ kind, marks }: Entry): boolean {
  const isFew = marks.length > 1 && marks.length <= MAX_MARKS;
  return isFew && ["line", "setting"].includes(kind) && marks.some(({ alone = [] }) => alone.length > 0);
}

function mayBeHidden({ isMade, witnesses }: Site): boolean {
  return !isMade && witnesses.some(({ mark }) => mark.role === "would");
}

/** Headings, lists and lines that the original repeats have signs of their own. */
function isPlain({ mark, old, syntax, isPadding }: Site): boolean {
  return !mark.opens && !mark.twins && !syntax && !isPadding && !old.lines.some(isFlatHeading);
}

/** The lines in a site's gap that it may hold, likeliest first. */
function sightingsOf(site: Site, ground: Ground): Sighting[] {
  const { mark, old, writers } = site;
  const texts = [...site.texts, ...(site.isMade || writers.length > 0 ? [] : [old.lines])];
  const areOnSide = (hashes: readonly number[], isRight: (index: number) => boolean) =>
    hashes
      .filter(isTelling)
      .map((hash) => ground.likeness.all(hash))
      .every((all) => all.length === 0 || all.some(isRight));
  const isInGap = ({ at, count }: Sighting) =>
    count > 0 && areOnSide(mark.above, (index) => index < at) && areOnSide(mark.below, (index) => index > at);
  // Another's step writes a setting's values in a row, wherever someone had parted them.
  const followsOurs = ({ at }: Sighting) => site.isMade && writers.length > 0 && ground.mayBeAdded(at - 1);
  return ground
    .sightings(site, texts, mark.at, false)
    .filter((seen) => isInGap(seen) || followsOurs(seen))
    .sort((a, b) => b.score - a.score)
    .slice(0, MAX_SIGHTINGS);
}

/** The reading, in the sites' order, that accounts for most lines. None, if a line that must be there is not. */
function deal(sites: readonly Site[], ground: Ground): Share[] {
  const options = sites.map((site) => sightingsOf(site, ground));
  const textOf = ({ at, length }: Sighting) => keyOf(ground.text.slice(at, length));
  const isWritten = ({ site, seen }: Share) =>
    site.witnesses.some(({ mark }) => isWork(mark) && keyOf(mark.seen ?? mark.alone ?? []) === textOf(seen));
  // An edit has a text twice only if its record says so. Otherwise one is someone's copy.
  const isCopy = (share: Share, other: Share) =>
    textOf(share.seen) === textOf(other.seen) && !(isWritten(share) && isWritten(other));

  function* readings(index: number, shares: Share[]): Generator<Share[]> {
    const [site, last] = [sites[index], shares.at(-1)?.seen];
    if (!site) return yield shares;
    for (const seen of options[index] ?? [])
      if ((!last || seen.at >= last.at + last.length) && !shares.some((other) => isCopy({ site, seen }, other)))
        yield* readings(index + 1, [...shares, { site, seen }]);
    if (site.isMade || site.mayBeEmpty) yield* readings(index + 1, shares);
  }
  const worthOf = (shares: readonly Share[]) =>
    shares.reduce((sum, share) => sum + (isWritten(share) ? 1100 : 1000) + share.seen.score, 0);
  let best: Share[] = [];
  for (const reading of readings(0, [])) if (worthOf(reading) > worthOf(best)) best = reading;
  return best;
}
