// Sections with one heading may have an equal line among equal neighbours. If one such line has gone, only a section's
// names tell whether that was ours, and to take another back would change a section that we never touched.
import { hashLine } from "../../content/hash";
import type { Lines } from "../../content/lines";
import { looksOf } from "../record/mark";
import { Outline } from "../record/outline";
import type { Mark } from "../record/record";
import { Siblings } from "./siblings";
import { Signs } from "./signs";
import type { Site } from "./site";

/** The sites whose line cannot be told from such doubles. */
export function lostAmongDoubles(lines: Lines, sites: readonly Site[]): Set<Site> {
  const doubled = sites.filter(({ mark }) => mark.doubled);
  if (doubled.length === 0) return new Set();
  const outline = Outline.of(lines);
  const keyOf = (mark: Mark) => `${mark.section?.[1]} ${looksOf(mark)}`;
  // The lines that are there, less those that are due.
  const surplus = new Map<string, number>();
  const count = (key: string, change: number) => surplus.set(key, (surplus.get(key) ?? 0) + change);
  for (const [hash, all] of outline.index(doubled.map(({ mark }) => looksOf(mark))))
    for (const at of all) count(`${outline.sectionOf({ at, length: 1 })[1]} ${hash}`, 1);
  for (const { mark, old } of sites.filter(({ writers }) => writers.length > 0)) {
    count(keyOf(mark), -1);
    // Another edit may have taken a double since.
    for (const line of old.lines) count(`${mark.section?.[1]} ${hashLine(line)}`, 1);
  }
  // If a neighbour has left, ours may hold another text by now.
  const isAlone = ({ texts }: Site) => texts.length === 1;
  const isShort = ({ mark }: Site) => (surplus.get(keyOf(mark)) ?? 0) < (mark.kin ?? 0);
  const siblings = new Siblings(
    new Signs(
      lines,
      doubled.map(({ mark }) => mark),
    ),
  );
  return new Set(doubled.filter((site) => isAlone(site) && isShort(site) && !siblings.isKnown(site.mark)));
}
