import { hashLine } from "../../content/hash";
import type { Lines } from "../../content/lines";
import type { Layout } from "../layout/layout";
import { isLive, opensSection } from "../layout/place";
import { flip } from "../layout/regroup";
import { EDGE, isFlatHeading, Outline } from "../record/outline";
import type { FileRecord, Mark } from "../record/record";
import { SETTINGS_CAPTURED, type Warning } from "./warnings";

/**
 * While a heading is commented out, a setting that someone adds below it counts in the section above. Warns if a step,
 * which has left `after`, brings back such a heading of one record. A setting is known to be new only if the record
 * has seen all the lines from one of its places to the next, or to the section's end.
 */
export function capturedSettings(before: Layout, after: Lines, record: FileRecord | undefined): Warning[] {
  if (!record || record.isLayered || after === before.lines) return [];
  const marks = record.entries.flatMap((entry) => entry.marks);
  const count = (lines: Lines, line: string) => Outline.of(lines).countHeadings(hashLine(line));
  const isBack = (line: string) => isFlatHeading(line) && count(after, line) > count(before.lines, line);
  const isReturning = ({ role, removes, old }: Mark) => !role && !removes && old.some(isBack);
  if (!marks.some(isReturning)) return [];

  const { original } = before;
  const outline = Outline.of(original);
  const byId = new Map(marks.map((mark) => [mark.ids[0], mark]));
  const own = flip(before.places).flatMap(({ at, length, place }) =>
    place.ids.flatMap((id) => byId.get(id) ?? []).map((mark) => ({ mark, at, end: at + length })),
  );
  const made = flip(before.places).flatMap(({ at, place }) => (place.length > 0 && opensSection(place) ? at : []));
  const sections = new Set(own.filter(({ mark }) => isReturning(mark)).map(({ end }) => outline.sectionRange(end).end));
  const hasNewSetting = own.some(({ mark: { below }, end }, index) => {
    const section = outline.sectionRange(end).end;
    const stop = Math.min(section - 1, own[index + 1]?.at ?? Infinity);
    // Lines below a heading that we made are in that section.
    const last = Math.min(stop, ...made.filter((at) => at >= end));
    const known = sections.has(section) ? below.indexOf(outline.hash(stop) ?? EDGE) : -1;
    const isNew = (line: string) => isLive(line) && !below.slice(0, known).includes(hashLine(line));
    return known >= 0 && stop - end > known && original.slice(end, last - end).some(isNew);
  });
  return hasNewSetting ? [SETTINGS_CAPTURED] : [];
}
