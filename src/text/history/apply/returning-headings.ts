import { hashLine } from "../../content/hash";
import type { Lines } from "../../content/lines";
import type { Layout } from "../layout/layout";
import { isLive } from "../layout/place";
import { flip } from "../layout/regroup";
import { countBelow, EDGE, isFlatHeading, Outline } from "../record/outline";
import type { FileRecord, Mark } from "../record/record";
import { SETTINGS_CAPTURED, type Warning } from "./warnings";

/**
 * While a heading is commented out, a setting that someone adds below it counts in the section above. Warns if a step,
 * which has left `after`, brings back such a heading of one record. A setting is known to be new only if the record
 * has seen all the rest of the section.
 */
export function capturedSettings(before: Layout, after: Lines, record: FileRecord | undefined): Warning[] {
  if (!record || record.isLayered || after === before.lines) return [];
  const marks = record.entries.flatMap((entry) => entry.marks);
  const count = (lines: Lines, line: string) => Outline.of(lines).countHeadings(hashLine(line));
  const isBack = (line: string) => isFlatHeading(line) && count(after, line) > count(before.lines, line);
  const isReturning = ({ role, removes, old }: Mark) => !role && !removes && old.some(isBack);
  if (!marks.some(isReturning)) return [];

  const { original } = before;
  const byId = new Map(marks.map((mark) => [mark.ids[0], mark]));
  const own = flip(before.places).flatMap(({ at, length, place }) =>
    place.ids.flatMap((id) => byId.get(id) ?? []).map((mark) => ({ mark, end: at + length })),
  );
  const ends = own.map(({ end }) => end);
  const hasNewSetting = (start: number) => {
    const end = Outline.of(original).sectionRange(start).end - 1;
    const last = own[countBelow(ends, end + 1) - 1];
    if (!last?.mark.below.includes(last.mark.section?.[2] ?? EDGE)) return false;
    return original
      .slice(last.end, end - last.end)
      .some((line) => isLive(line) && !last.mark.below.includes(hashLine(line)));
  };
  return own.some(({ mark, end }) => isReturning(mark) && hasNewSetting(end)) ? [SETTINGS_CAPTURED] : [];
}
