import type { Layout } from "../layout/layout";
import { areEqual, type Member, type Place, spanAt, type Text } from "../layout/place";
import { flip } from "../layout/regroup";
import { listIn } from "../layout/items";
import { type Active, isActive, planAgain, type Step } from "./step";

/**
 * The original of a drifted place, once an edit has turned it into `now`. It is the first one if the edit has
 * overwritten what someone did there. Undefined if their work is still in it.
 */
export function firstOriginal({ old, drift }: Place, { key, edit }: Active, now: readonly string[]): Text | undefined {
  if (!drift) return undefined;
  const isOwn = drift.keys.includes(key);
  if (edit.rewrites)
    return drift.mends && (isOwn || areEqual(edit.replay(drift.first.lines), now)) ? drift.first : undefined;
  const { list } = edit;
  if (!list) return isOwn || now.length > 0 ? drift.first : undefined;

  const itemsOf = (lines: readonly string[]) => listIn(list.syntax, lines)?.items ?? [];
  const [theirs, first, result] = [itemsOf(old.lines), itemsOf(drift.first.lines), itemsOf(now)];
  const isOverwritten =
    theirs.every((item) => first.includes(item) || list.wanted.includes(item) || !result.includes(item)) &&
    first.every((item) => theirs.includes(item) || list.wanted.includes(item) || list.rejects(item));
  return isOwn && isOverwritten ? drift.first : undefined;
}

/** For a removed line that someone has put back elsewhere: the place where it stood first. */
export function firstPlaceOf({ ids, drift }: Place, { places }: Layout): Place | undefined {
  if (drift?.first.lines.length !== 0) return undefined;
  return places.find((other) => other.ids[0] === ids[0] && other.drift !== drift);
}

/** The earlier edits that would remove or rework a first original, and met its place only while someone's version hid that. */
export function missedByDrift(before: Layout, after: Layout, step: Step): Member[] {
  const drifted = new Set(before.places.flatMap(({ drift, ids }) => (drift ? ids : [])));
  if (drifted.size === 0) return [];
  const mended = flip(after.places).filter(({ place }) => !place.drift && drifted.has(place.ids[0] ?? ""));
  const hasMissed = ({ key, edit }: Active) => {
    const spans = mended.filter(
      ({ place }) => !place.uses.has(key) && place.old.lines.some((line) => edit.targets(line)),
    );
    const changes = spans.length > 0 ? (planAgain(edit, after.original, step)?.changes ?? []) : [];
    return changes.some(({ at, remove }) => remove > 0 && spanAt(spans, at));
  };
  const earlier = step.members
    .filter(isActive)
    .filter(({ key, turn }) => turn !== undefined && !step.subjects.has(key));
  return earlier.filter((one) => (one.edit.rewrites || one.edit.removes) && hasMissed(one));
}
