// Blank lines are all alike, so one that the stack has made is known by the text that it was made for.
import { hashLine } from "../../content/hash";
import { isBlank } from "../layout/place";
import { isWork } from "../record/mark";
import type { Mark } from "../record/record";
import type { Draft } from "./draft";
import type { Site } from "./site";

/** Whether a made blank line stood right beside one of the file's. It may then have gone with a neighbour. */
export function doublesBlank(site: Site): boolean {
  const [beyond] = paddedBy(site)?.offset === 1 ? site.mark.above : site.mark.below;
  return beyond === hashLine("");
}

/** The indexes directly beside the texts for which some sites' blank lines were made, or beside where those were. */
export function paddedSpots(draft: Draft, sites: readonly Site[]): Set<number> {
  const [linesBelow, linesAbove] = [new Set<string>(), new Set<string>()];
  const spots = new Set<number>();
  for (const site of sites) {
    const padded = paddedBy(site);
    if (!padded) continue;
    (padded.offset === 1 ? linesBelow : linesAbove).add(padded.line);
    for (const { at, length } of draft.madeBy(site)) if (length === 0) spots.add(at - Math.max(padded.offset, 0));
  }
  for (let at = 0; at < draft.text.length; at++) {
    if (linesBelow.has(draft.text.at(at))) spots.add(at - 1);
    if (linesAbove.has(draft.text.at(at))) spots.add(at + 1);
  }
  return spots;
}

/** For a made blank line: the nearest line of the text that it was made for, and its side. */
export function paddedBy({ isPadding, witnesses, main }: Site): { line: string; offset: 1 | -1 } | undefined {
  if (!isPadding) return undefined;
  const { entry, mark } = witnesses.find((witness) => isWork(witness.mark)) ?? main;
  const textsOf = (marks: Mark[]) =>
    marks.map(({ alone, seen }) => alone ?? seen ?? []).filter((text) => !isBlank(text));
  // A section's blank line is above its heading, wherever its mark is.
  const headings = entry.marks.filter(({ opens }) => opens);
  const below = textsOf([...headings, ...entry.marks.slice(entry.marks.indexOf(mark))])[0]?.[0];
  if (below !== undefined) return { line: below, offset: 1 };
  const above = textsOf(entry.marks).at(-1)?.at(-1);
  return above === undefined ? undefined : { line: above, offset: -1 };
}
