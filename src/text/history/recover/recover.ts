import type { Lines } from "../../content/lines";
import { Layout } from "../layout/layout";
import type { Loss, Place, Text } from "../layout/place";
import { withBareEnd } from "../record/format-1";
import { isLandmark } from "../record/landmarks";
import { hasLostHeading } from "../record/lost-heading";
import type { Mark } from "../record/record";
import { Copies } from "./copies";
import { readExactly } from "./exact";
import { withDeletedHeadings, withHeadedSettings } from "./headed";
import { withLostMoves } from "./moves";
import { inRankOrder } from "./ranked";
import { bestReading, isSameSense } from "./readings";
import { isDealtFairly, loosened } from "./senses";
import type { Site } from "./site";
import { sitesOf } from "./sites";
import { betweenBlanks } from "./spacing";
import { withoutFalseVacancies } from "./superseded";
import type { Recorded } from "./witness";

/** Works out the original of a file from the records of the edits on it. */
export function recover(lines: Lines, edits: readonly Recorded[]): Layout {
  const sites = sitesOf(edits, asRecorded);
  const copies = new Copies(lines, edits);
  const exact = recoverExactly(lines, edits, sites) ?? recoverLoosely(lines, edits, copies);
  if (exact) return exact;
  const isConverted = conversionTest(lines);
  const asNow = (mark: Mark): Text => (isConverted(mark) ? { lines: mark.old, endings: [] } : asRecorded(mark));
  const isAsRecorded = (sense: readonly Recorded[]) =>
    isSameSense(sense, edits) && !sites.some(({ mark }) => isConverted(mark));
  const {
    places,
    losses,
    sites: sought,
  } = bestReading(lines, edits, copies, (sense) => (isAsRecorded(sense) ? sites : sitesOf(sense, asNow)));
  const found = withoutLandmarks(inOrder(lines, places, sought));
  const layout = new Layout(lines, withBareEnd(lines, found, edits), losses, openEndsOf(edits));
  // A line that we had added goes with its heading.
  const isGone = ({ uses }: Place) =>
    [...uses.values()].every(({ alone }) => !alone?.length || lines.find(alone, lines.all).length === 0);
  const isEvicted = ({ ids, old }: Loss) =>
    old.length === 0 &&
    layout.places.some((place) => place.ids[0] === ids[0] && hasLostHeading(layout, place) && isGone(place));
  return losses.some(isEvicted)
    ? layout.withOriginal(
        layout.places,
        losses.filter((loss) => !isEvicted(loss)),
      )
    : layout;
}

/** Succeeds only if these are all the edits on the file, and nobody else has changed it. */
export function recoverExactly(
  lines: Lines,
  edits: readonly Recorded[],
  sites = sitesOf(edits, asRecorded),
): Layout | undefined {
  if (edits.length === 0) return new Layout(lines);
  const origins = new Set(sites.map(({ main }) => main.record.origin));
  const [origin] = origins;
  const places = origin && origins.size === 1 ? readExactly(lines, sites, origin) : undefined;
  const found = places && withLostMoves(lines, { places: inOrder(lines, places, sites), losses: [] }, sites);
  return found ? new Layout(lines, withoutLandmarks(found.places), found.losses, openEndsOf(edits)) : undefined;
}

function recoverLoosely(lines: Lines, edits: readonly Recorded[], copies: Copies): Layout | undefined {
  const loose = loosened(edits, copies);
  const layout = isSameSense(loose, edits) ? undefined : recoverExactly(lines, loose);
  return layout && isDealtFairly(lines, layout.places, loose) ? layout : undefined;
}

/** Settles where deleted texts stood among the others. */
function inOrder(lines: Lines, places: readonly Place[], sites: readonly Site[]): Place[] {
  if (!places.some(({ vacancy }) => vacancy)) return [...places];
  const members = [...new Set(sites.flatMap(({ witnesses }) => witnesses.map(({ member }) => member)))];
  const ranked = inRankOrder(lines, withDeletedHeadings(withoutFalseVacancies(lines, places), sites), sites);
  return withHeadedSettings(lines, betweenBlanks(lines, ranked, members), sites);
}

function withoutLandmarks(places: readonly Place[]): Place[] {
  return places.filter((place) => !isLandmark(place));
}

function openEndsOf(edits: readonly Recorded[]): number[] {
  return edits.flatMap(({ record }) => record.open ?? []);
}

function asRecorded({ old, eol, endings = old.map(() => eol) }: Mark): Text {
  return { lines: old, endings };
}

/** Gives the function that tells whether someone has converted the file's line endings since a mark was made. */
function conversionTest({ text }: Lines): (mark: Mark) => boolean {
  const used = [...(text.includes("\r\n") ? ["\r\n"] : []), ...(/(?<!\r)\n/.test(text) ? ["\n"] : [])];
  if (used.length === 0 && text.includes("\r")) used.push("\r");
  return ({ eol, endings = [] }) =>
    used.length === 1 && eol !== "" && ![eol, ...endings].some((ending) => used.includes(ending));
}
