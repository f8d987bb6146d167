import { hashLine } from "../../content/hash";
import { isLive } from "../layout/place";
import { EDGE, isFlatHeading, isHeading, NEIGHBOURS } from "../record/outline";
import type { Context, FileRecord } from "../record/record";
import type { Draft } from "./draft";
import type { Ground } from "./ground";
import { firstBelow, isTelling } from "./likeness";
import type { Site } from "./site";

/** How many new lines of a gap are looked past. */
export const REACH = 50;

/** Sites that follow each other in the original. */
interface Run {
  first: Site;
  last: Site;
  sites: Site[];
}

export function runsOf(sites: readonly Site[]): Run[] {
  const runs: Run[] = [];
  for (const site of sites) {
    const run = runs.at(-1);
    if (run && follows(site, run.last)) {
      run.last = site;
      run.sites.push(site);
    } else runs.push({ first: site, last: site, sites: [site] });
  }
  return runs;
}

function follows({ mark, main, old }: Site, last: Site): boolean {
  if (last.mark.at + last.old.lines.length !== mark.at) return false;
  const [upper, lower] = [hashLine(last.old.lines.at(-1) ?? ""), hashLine(old.lines[0] ?? "")];
  const areNeighbours = mark.above[0] === upper && last.mark.below[0] === lower && [upper, lower].every(isTelling);
  const isOneSection = mark.section?.[1] === last.mark.section?.[1] || last.old.lines.some(isHeading);
  return haveOneOriginal(last.main.record, main.record) || (areNeighbours && isOneSection && !main.record.isLayered);
}

function haveOneOriginal(one: FileRecord, other: FileRecord): boolean {
  return one === other || (one.origin !== undefined && one.origin === other.origin);
}

/** A run's neighbours. Its latest record may know of lines that have come since its ends were described. */
export function contextOf({ first, last, sites }: Run): Context {
  const latest = sites.reduce((one, other) => (other.main.record.time > one.main.record.time ? other : one));
  const index = sites.indexOf(latest);
  const beyond = (known: number[], newer: number[], between: readonly Site[]) => {
    const rest = newer.slice(between.reduce((sum, { old }) => sum + old.lines.length, 0));
    const isNews = !latest.main.record.isLayered && rest.some((hash, distance) => hash !== known[distance]);
    return isNews ? [...rest, ...known.filter((hash) => !rest.includes(hash))].slice(0, NEIGHBOURS.length) : known;
  };
  return {
    ...first.mark,
    above: beyond(first.mark.above, latest.mark.above, sites.slice(0, index)),
    below: beyond(last.mark.below, latest.mark.below, sites.slice(index + 1)),
  };
}

/** Drops each run that has a neighbour in an earlier one of another record, which will show its spot better. */
export function withoutFollowers<T extends Run>(runs: readonly T[]): T[] {
  const due = new Map<number, FileRecord>();
  return runs.filter(({ first, last, sites }) => {
    const { record } = first.main;
    if ([...first.mark.above, ...last.mark.below].some((hash) => (due.get(hash) ?? record) !== record)) return false;
    for (const hash of sites.flatMap(({ old }) => old.lines.map(hashLine)).filter(isTelling)) due.set(hash, record);
    return true;
  });
}

/** Among someone's new lines a run's spot is a guess, unless text of ours is there too, whose mark has the run on one side. */
export function besideMadeText({ first, last }: Run, draft: Draft, at: number): number {
  const [above, below] = [first.mark.above, last.mark.below];
  const isNew = (index: number) => ![...above, ...below].includes(draft.text.hash(index));
  let [start, end] = [at, at];
  while (start > 0 && at - start < REACH && isNew(start - 1)) start--;
  while (end < draft.text.length && end - at < REACH && isNew(end)) end++;
  if (start === end) return at;

  const [top, bottom] = [hashLine(first.old.lines[0] ?? ""), hashLine(last.old.lines.at(-1) ?? "")];
  const made = draft.takenOut.filter((one) => start <= one.at && one.at <= end);
  const upper = made.findLast(({ mark }) => mark.below[0] === top && mark.above[0] === above[0]);
  const lower = made.find(({ mark }) => mark.above[0] === bottom && mark.below[0] === below[0]);
  return Math.min(Math.max(at, upper?.at ?? at), lower?.at ?? Infinity);
}

/** A run that holds a whole section returns below what has been added to the one above, which it would take in. */
export function belowAdditions({ last, sites }: Run, ground: Ground, at: number): number {
  const [{ mark }, { likeness }] = [last, ground];
  if (!sites.some(({ old }) => old.lines.some(isFlatHeading))) return at;
  const next = firstBelow(mark);
  if (next !== (mark.section?.[2] ?? EDGE)) return at;
  const rest = likeness.lines.slice(at, likeness.outline.sectionRange(at).end - 1 - at);
  // The next heading may still be commented out.
  const end = rest.findIndex((_, offset) => likeness.is(at + offset, next, mark));
  let below = at + rest.slice(0, end < 0 ? undefined : end).findLastIndex(isLive) + 1;
  // A block ends in a comment.
  while (below > at && ground.isInsideText(below, last)) below++;
  return below;
}

/** Whether a site's heading is in its own run. The gap is then in the section above, whose equal lines are not the site's. */
export function returnsWithHeading({ sites }: Run, site: Site): boolean {
  const opener = sites.find(({ old }) => old.lines.some(isHeading));
  return opener !== undefined && opener.mark.at < site.mark.at;
}
