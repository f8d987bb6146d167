// Neighbours show in which gap a deleted text stood, but not where among the other added texts. Its rank does.
import type { Lines } from "../../content/lines";
import { isBlank, isBlankText, isMade, type Place, withVacancy } from "../layout/place";
import { isWork } from "../record/mark";
import { isHeading } from "../record/outline";
import { rankOf } from "../record/ranks";
import type { Mark } from "../record/record";
import { isTelling } from "./likeness";
import { REACH } from "./runs";
import type { Site } from "./site";
import type { Witness } from "./witness";

/** Puts the spot of each deleted text in its order among those of its gap. */
export function inRankOrder(lines: Lines, given: readonly Place[], sites: readonly Site[]): Place[] {
  // Blank lines are all alike, so one may have been given another's rank. The other texts have the last word.
  const isText = (place: Place) => !isBlankText(lines, place);
  return [() => true, isText].reduce((places, counts) => ordered(lines, places, sites, counts), [...given]);
}

function ordered(lines: Lines, given: Place[], sites: readonly Site[], counts: (place: Place) => boolean): Place[] {
  const places = [...given];
  const due = new Set(given.filter(({ vacancy }) => vacancy));
  const latest = new Map(sites.filter(({ isMade }) => isMade).flatMap(latestRanked));
  const witnessOf = ({ ids }: Place) => ids.map((id) => latest.get(id)).find(Boolean);

  // The latest record knows best on which side of someone's new lines the texts stood.
  const timeOf = (place: Place) => witnessOf(place)?.record.time ?? 0;
  for (const gone of [...due].sort((a, b) => timeOf(b) - timeOf(a))) {
    due.delete(gone);
    const [index, own] = [places.indexOf(gone), witnessOf(gone)];
    if (!own) continue;
    const sideOf = ({ place, isJoined }: Sibling) => {
      const other = due.has(place) || !counts(place) ? undefined : witnessOf(place);
      const isSibling = other && (isJoined || shareGap(other.mark, own.mark));
      return isSibling ? compare(other, own) : 0;
    };
    const [above, below] = [-1, 1].map((direction) => siblingsOf(lines, places, index, direction, own));
    const next = above?.findLast((one) => sideOf(one) > 0)?.place;
    const previous = next ? undefined : below?.findLast((one) => sideOf(one) < 0)?.place;
    const isTied = ({ place, isJoined }: Sibling, other = witnessOf(place)) =>
      isJoined && other && other.record !== own.record && areTwins(other, own) && compare(other, own) === 0;
    const isUnordered = [...(above ?? []), ...(below ?? [])].some((one) => isTied(one));
    const beside = next ?? previous;
    places.splice(index, 1);
    const slot = beside ? places.indexOf(beside) + (previous ? 1 : 0) : index;
    const at = beside ? beside.at + (previous?.length ?? 0) : gone.at;
    places.splice(slot, 0, withVacancy({ ...gone, at }, { isUnordered }));
  }
  return places;
}

/** Whether two marks are below one line, though one may know of a few new ones between. */
function shareGap({ above: one }: Mark, { above: other }: Mark): boolean {
  const follows = (near: number[], [first]: number[]) =>
    first !== undefined && isTelling(first) && near.includes(first);
  return one[0] === other[0] || follows(one, other) || follows(other, one);
}

/** Whether two edits have written texts between the very same lines. */
function areTwins(...both: [Witness, Witness]): boolean {
  const [{ mark: one }, { mark: other }] = both;
  // A line in another's block had no spot of its own.
  const isOwn = ({ alone = [], seen = alone }: Mark) => !isBlank(alone) && seen.length <= alone.length;
  const isText = both.every(({ mark }) => isWork(mark) && isOwn(mark));
  return isText && one.above[0] === other.above[0] && one.below[0] === other.below[0];
}

function latestRanked({ witnesses }: Site): [string, Witness][] {
  const ranked = witnesses.filter(({ mark, record }) => !record.isLayered && rankOf(mark) !== undefined);
  const [latest] = ranked.sort((a, b) => b.record.time - a.record.time);
  return latest ? latest.mark.ids.map((id) => [id, latest]) : [];
}

/** Negative if one text stood above the other. Older records have equal ranks, but what was appended later is below. */
function compare(one: Witness, other: Witness): number {
  const follows = ({ member, entry }: Witness, earlier: Witness) =>
    member.stamp > earlier.member.stamp && (member.edit?.appends === true || entry.marks.some(({ opens }) => opens));
  return (one.mark.rank ?? 0) - (other.mark.rank ?? 0) || Number(follows(one, other)) - Number(follows(other, one));
}

interface Sibling {
  place: Place;
  /** No line of the original lies between the two. */
  isJoined: boolean;
}

/** The made places on one side of another, nearest first, as far as the next line that its mark knows. */
function siblingsOf(lines: Lines, places: readonly Place[], index: number, direction: number, { mark }: Witness) {
  const siblings: Sibling[] = [];
  const isBound = (line: string, at: number) =>
    isHeading(line) || [...mark.above, ...mark.below].includes(lines.hash(at));
  for (let [nth, passed] = [index + direction, 0]; ; nth += direction) {
    const [place, near] = [places[nth], places[nth - direction]];
    if (!place || !near || !isMade(place)) return siblings;
    const [upper, lower] = direction < 0 ? [place, near] : [near, place];
    const start = upper.at + upper.length;
    passed += lower.at - start;
    if (passed > REACH || lines.slice(start, lower.at - start).some((line, offset) => isBound(line, start + offset)))
      return siblings;
    siblings.push({ place, isJoined: passed === 0 });
  }
}
