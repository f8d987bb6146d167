// Searches a file that others have edited in one sense of its records after another, until a reading adds up.
import type { Lines } from "../../content/lines";
import type { Place } from "../layout/place";
import { layerOf } from "../record/format-1";
import { audit, type Verdict } from "./audit";
import type { Copies } from "./copies";
import { lostAmongDoubles } from "./doubles";
import { Draft } from "./draft";
import { type Recovered, withLostMoves } from "./moves";
import { Search } from "./search";
import { asSaved, isDealtFairly, loosened } from "./senses";
import { Sharing } from "./sharing";
import type { Site } from "./site";
import { asUncovered } from "./uncovered";
import type { Recorded } from "./witness";

interface Audited extends Recovered {
  sites: readonly Site[];
  verdicts: Verdict[];
  flaws: number;
  /** How many places have got their recorded original. */
  originals: number;
}

/** What is still wrong with it is among its losses. */
export function bestReading(
  lines: Lines,
  saved: readonly Recorded[],
  copies: Copies,
  sitesOf: (edits: readonly Recorded[]) => readonly Site[],
): Recovered & { sites: readonly Site[] } {
  const edits = asUncovered(lines, saved);
  const sharing = new Sharing(edits);
  const read = (sense: readonly Recorded[]): Audited => {
    const sites = sitesOf(sense);
    const found = withLostMoves(lines, search(lines, sites), sites);
    const verdicts = audit(lines, found, edits, copies, sharing);
    const flaws = verdicts.reduce((sum, one) => sum + one.flaws, 0);
    const losses = [...found.losses, ...verdicts.flatMap((one) => one.losses)];
    return { places: found.places, losses, sites, verdicts, flaws, originals: countOriginals(found, sites) };
  };
  let best = read(edits);
  const keys = new Set(best.verdicts.filter(({ flaws }) => flaws > 0).map(({ key }) => key));
  const senses = [
    () => asSaved(edits, keys, copies, sharing),
    () => asUncovered(lines, edits, keys),
    () => loosened(edits, copies),
  ];
  for (const senseOf of senses) {
    const sense = best.flaws > 0 ? senseOf() : edits;
    const other = isSameSense(sense, edits) ? best : read(sense);
    if (isBetter(other, best) && isDealtFairly(lines, other.places, sense)) best = other;
  }
  return best;
}

export function isSameSense(one: readonly Recorded[], other: readonly Recorded[]): boolean {
  return one.every((edit, index) => edit === other[index]);
}

/** Fewer flaws count only if they cost nothing. */
function isBetter(one: Audited, other: Audited): boolean {
  return one.flaws < other.flaws && one.originals >= other.originals && one.losses.length <= other.losses.length;
}

function countOriginals({ places }: Recovered, sites: readonly Site[]): number {
  const olds = new Map(sites.flatMap(({ mark, old }) => mark.ids.map((id) => [id, old.lines])));
  const isRecovered = ({ ids, old }: Place) => ids.some((id) => olds.get(id)?.some((line) => old.lines.includes(line)));
  return places.filter(isRecovered).length;
}

/** Marks of format 1 come off newest first, so that each meets the text as it left it. */
function search(lines: Lines, sites: readonly Site[]): Recovered {
  const draft = new Draft(lines);
  const layers = new Map<number, Site[]>();
  const doubtful = lostAmongDoubles(lines, sites);
  for (const site of doubtful) draft.losses.push(...site.lossOf(site.writers));
  for (const site of sites.filter((one) => !doubtful.has(one))) {
    const layer = site.main.record.isLayered ? layerOf(site.mark) : Infinity;
    if (!layers.get(layer)?.push(site)) layers.set(layer, [site]);
  }
  const searches = [...layers]
    .sort(([a], [b]) => b - a)
    .map(([layer, own]) => {
      const one = new Search(draft, lines, own);
      if (layer === Infinity) one.findClaimed();
      one.findSure(layer !== Infinity);
      return one;
    });
  for (const one of searches) one.findRest();
  return draft;
}
