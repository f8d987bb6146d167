import { hashLine } from "../../content/hash";
import type { Lines } from "../../content/lines";
import { indexesOf, isBlank, type Span } from "../layout/place";
import { isWork, lineOf, looksOf, textOf } from "./mark";
import { countIn, Outline, withinSection } from "./outline";
import type { Context, Mark } from "./record";

/** Notes in each mark how many lines of the original could pass for its own. `spans` are the places, and `kept` those that will have gone. */
export function countTwins(
  marks: readonly Mark[],
  spans: readonly Span[],
  original: Lines,
  kept: readonly Span[],
): void {
  const outline = Outline.of(original);
  const [touched, gone] = [indexesOf(spans), indexesOf(kept)];
  const headings = marks.some(({ opens }) => opens) ? outline.headings.filter((at) => !gone.has(at)) : [];
  // A few lines are found sooner than the whole file is hashed.
  const copiesOf = (line: string) => [hashLine(line), original.find([line], original.all)] as const;
  const alike = marks.length > 4 ? outline.index(marks.map(looksOf)) : new Map(marks.map(lineOf).map(copiesOf));
  for (const [hash, all] of alike)
    alike.set(
      hash,
      all.filter((index) => !touched.has(index)),
    );
  for (const mark of marks) {
    const twins = mark.opens
      ? headings.filter((at) => outline.hash(at) === looksOf(mark)).length
      : countIn(alike.get(looksOf(mark)) ?? [], outline.sectionRange(mark.at));
    if (twins > 0) mark.twins = twins;
  }
  countKin(marks, alike, outline);
}

/** Sections with one heading may have an equal line among equal neighbours. Only their number then shows that ours has gone. */
function countKin(marks: readonly Mark[], alike: ReadonlyMap<number, readonly number[]>, outline: Outline): void {
  const keyOf = (context: Context) => JSON.stringify([context.section?.[1], withinSection(context)]);
  const census = new Map<number, { keys: Set<string>; counts: Map<number | undefined, number> }>();
  const censusOf = (hash: number) => {
    const contexts = (alike.get(hash) ?? []).map((at) => outline.around({ at, length: 1 }));
    const counts = new Map<number | undefined, number>();
    for (const { section } of contexts) counts.set(section?.[1], (counts.get(section?.[1]) ?? 0) + 1);
    return { keys: new Set(contexts.map(keyOf)), counts };
  };
  for (const mark of marks) {
    const text = textOf(mark);
    if (!mark.namesakes || mark.opens || !isWork(mark) || text.length !== 1 || isBlank(text)) continue;
    const found = census.get(looksOf(mark)) ?? censusOf(looksOf(mark));
    census.set(looksOf(mark), found);
    mark.kin = found.counts.get(mark.section?.[1]) ?? 0;
    if (mark.kin > (mark.twins ?? 0) && found.keys.has(keyOf(mark))) mark.doubled = true;
  }
}
