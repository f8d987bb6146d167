// Sections with one heading are alike down to a line's neighbours, and people make more by copying one. What tells them
// apart is a few lines, such as a server's name or a peer's key, which may be far from ours.
import type { Lines } from "../../content/lines";
import { isBlank, isLive } from "../layout/place";
import { textOf } from "./mark";
import { type Body, Nesting } from "./nesting";
import { isHeading, Outline } from "./outline";
import type { Mark } from "./record";

const NAMES = 4;
/** How far below a heading names are looked for. */
const REACH = 24;

/** Notes in each mark the names of the sections around it. `touched` are the lines that the stack may change. */
export function nameSections(marks: readonly Mark[], original: Lines, touched: ReadonlySet<number>): void {
  const inner = marks.filter(isInner);
  if (inner.length === 0) return;
  const bodiesOf = ({ at }: Mark) => Nesting.of(original).telling(at);
  const linesOf = ({ start, end }: Body) =>
    Array.from({ length: Math.min(end - start - 1, REACH) }, (_, step) => start + 1 + step).filter(
      (at) => !touched.has(at) && isLive(original.at(at)),
    );
  const bodies = new Map([...new Set(inner.flatMap(bodiesOf))].map((body) => [body, linesOf(body)]));
  const copies = Outline.of(original).index([...bodies.values()].flat().map((at) => original.hash(at)));
  const isOnly = (at: number) => copies.get(original.hash(at))?.length === 1;
  const names = new Map([...bodies].map(([body, all]) => [body, namesAmong(original, all.filter(isOnly))]));
  for (const mark of inner) {
    const named = bodiesOf(mark).map((body) => [body.heading, ...(names.get(body) ?? [])]);
    if (named.some(({ length }) => length > 1)) mark.names = named;
  }
}

/** A blank line, or a text with a heading, may belong to the sections on either side. */
function isInner(mark: Mark): boolean {
  const text = [...mark.old, ...textOf(mark)];
  return mark.section !== undefined && !isBlank(text) && !text.some(isHeading);
}

/** The first line of each key, since a run of one key says no more than its first. */
function namesAmong(lines: Lines, indexes: readonly number[]): number[] {
  const keys = indexes.map((at) => /[^\s=]+/.exec(lines.at(at))?.[0]);
  const firsts = indexes.filter((_, nth) => keys.indexOf(keys[nth]) === nth);
  return firsts.slice(0, NAMES).map((at) => lines.hash(at));
}
