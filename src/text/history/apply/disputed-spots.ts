import { Scope } from "../../edits/scope";
import { lineNumbers } from "../../error";
import type { Layout } from "../layout/layout";
import { isBlank } from "../layout/place";
import { isWork, lineOf, textOf } from "../record/mark";
import { isHeading } from "../record/outline";
import type { FileRecord, Mark } from "../record/record";
import { LookAlikes } from "../recover/look-alikes";
import type { Warning } from "./warnings";

/** Warns if a record's place has a look-alike. A step that changes nothing does too, for it forgets the doubt. */
export function disputedSpot(before: Layout, after: Layout, { entries }: FileRecord): Warning | undefined {
  const { original } = before;
  const isLine = (mark: Mark) => !mark.role && !isBlank([lineOf(mark)]) && !isHeading(lineOf(mark));
  const lookAlikes = new LookAlikes(
    before,
    entries.flatMap(({ marks }) => marks.filter(isLine)),
  );
  const countIn = ({ lines }: Layout, mark: Mark) => lines.find(textOf(mark), lines.all).length;
  for (const { marks, within } of entries) {
    const range = new Scope(within).range(original) ?? original.all;
    for (const mark of marks.filter(isLine)) {
      const spans = lookAlikes.spansOf(mark);
      for (const span of spans.filter(({ place }) => isWork(mark) || place.drift)) {
        const rival = lookAlikes.rivalOf(mark, span, range);
        if (rival !== undefined) return disputed(span.at, rival);
      }
      // A rewritten line that is not found warns as a loss.
      const isWritten = isWork(mark) && textOf(mark).length > 0 && (spans.length > 0 || mark.old.length === 0);
      const former = isWritten && after.lines !== before.lines ? lookAlikes.renamedHomeOf(mark) : undefined;
      if (former !== undefined && countIn(after, mark) > countIn(before, mark)) return addedAgain(former);
    }
  }
  return undefined;
}

function disputed(taken: number, rival: number): Warning {
  const message = `Two parts of the file are like the edit's place, as when a section is renamed or copied. It took the one at ${lineNumbers([taken])} of the original, and left the one at ${lineNumbers([rival])} alone. Check both.`;
  return { message };
}

function addedAgain(at: number): Warning {
  const message = `The edit's text is written again, but it also stands in what looks like its old section, under another heading (${lineNumbers([at])} of the original). Check both.`;
  return { message };
}
