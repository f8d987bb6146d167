import type { Change } from "../../content/lines";
import { unlessRefused } from "../../error";
import type { Layout } from "../layout/layout";
import {
  areEqual,
  isBlank,
  isBlankText,
  isChanged,
  isMade,
  isScoped,
  type Member,
  opensSection,
  type Place,
  textAt,
  type Use,
  withUse,
} from "../layout/place";
import {
  type Cluster,
  flip,
  flipBack,
  type Flipped,
  joined,
  lengthInFile,
  type Move,
  regroup,
} from "../layout/regroup";
import { isFlatHeading, Outline } from "../record/outline";
import { needsOwnHeading } from "./headings";
import { apartnessBelow } from "./kept-headings";
import { type Active, planAgain, type Step } from "./step";

/**
 * Notes what an edit alone would make of the original. Neighbours leave without its record being saved again, so that
 * must already have every place that the edit can come to touch.
 */
export function noteStakes(layout: Layout, member: Active, step: Step): { layout: Layout; matches?: number } {
  const { key, edit } = member;
  const isOthers = (place: Place) =>
    isChanged(layout.lines, place) && (opensSection(place) || [...place.uses.keys()].some((other) => other !== key));
  if (!layout.places.some(isOthers)) return { layout };

  const { original } = layout;
  const plan = planAgain(edit, original, step);
  const isWalled = wallTest(layout, member);
  const changes = plan?.changes.filter((change) => change.remove + change.insert.length > 0 && !isWalled(change)) ?? [];
  const additions = changes.filter(({ remove, opens }) => remove === 0 && !opens);
  const headings = changes.filter(({ opens, insert }) => opens && needsOwnHeading(layout, member, insert));
  const isAdopting = layout.places.some(({ uses }) => uses.get(key)?.adopted);

  // What goes beside a line that the edit would rewrite has no other spot.
  const isBound = changes.some(({ remove, insert }) => remove > 0 && insert.length > 0) && edit.kind === "setting";
  const spans = isBound ? flip(layout.places) : [];
  const places = layout.places.map((place, index) => {
    const use = place.uses.get(key);
    if (!use || use.isStale || use.role === "leans" || use.opens) return place;
    const isPadding = use.alone ? isBlank(use.alone) : isBlankText(layout.lines, place);
    const nth = isMade(place)
      ? additions.findIndex(({ at, insert }) => isBlank(insert) === isPadding && (!isBound || at === spans[index]?.at))
      : -1;
    const alone = nth < 0 ? undefined : additions.splice(nth, 1)[0]?.insert;
    return alone || (place.uses.size > 1 && use.role === "wrote") ? withUse(place, key, { ...use, alone }) : place;
  });
  const moves = changes
    .filter((change) => change.remove > 0 || ([...additions, ...headings].includes(change) && !isAdopting))
    .map((change) => ({ change, at: change.at, remove: change.remove, length: change.remove }));

  const formers = step.unmet.filter((one) => one.edit?.key === edit.key && !one.keeps);
  const shared = layout.places.filter(({ uses }) => formers.some((one) => uses.has(one.key)));
  const textsNow = new Map(shared.map(({ ids, at, length }) => [ids[0], layout.lines.slice(at, length)]));
  const merge = (cluster: Cluster<Flipped, Move & { change: Change }>): Flipped => {
    const known = joined(cluster.spans.map(({ place }) => place));
    const [only] = cluster.spans;
    const old =
      only?.length === cluster.length && cluster.spans.length === 1 ? only.place.old : textAt(original, cluster);
    const place: Place = {
      ...known,
      at: 0,
      length: lengthInFile(cluster),
      old,
      ids: known.ids.length > 0 ? known.ids : [step.newId()],
    };
    const alone = [...old.lines];
    for (const { at, remove, change } of cluster.moves.toReversed())
      alone.splice(at - cluster.start, remove, ...change.insert);
    const now = only && cluster.spans.length === 1 ? textsNow.get(only.place.ids[0]) : undefined;
    const earlier = place.uses.get(key) ?? (now && formerUse(place, formers, now, alone));
    // Another edit has taken the line out since, and this one has added its own elsewhere.
    const isOusted = place.length === 0 && alone.length > 0 && edit.addition !== undefined && !earlier?.removes;
    const use: Use = {
      ...(earlier?.role === "wrote" && !earlier.isStale && !isOusted ? earlier : { role: "would" }),
      alone,
      ...(cluster.moves.some(({ change }) => change.opens) && { opens: true }),
    };
    return {
      at: cluster.at,
      length: cluster.length,
      place:
        place.drift && !edit.list ? place : withUse({ ...place, ...(!step.repairing.has(key) && { step }) }, key, use),
    };
  };
  const staked = flipBack(regroup(flip(places), moves, merge));
  return {
    layout: leanOnHeading(layout.with(staked), member),
    matches: plan?.found,
  };
}

/**
 * What an edit has done under its former name is still its work, though it now finds nothing to do there. That is the
 * text that it makes `alone`, or a removal that no other edit may have made.
 */
function formerUse(
  { uses }: Place,
  formers: readonly Member[],
  now: readonly string[],
  alone: readonly string[],
): Use | undefined {
  const writers = [...uses].filter(([, { role }]) => role === "wrote");
  const own = writers.filter(([key]) => formers.some((one) => one.key === key));
  return areEqual(now, alone) || (now.length === 0 && own.length === writers.length) ? own[0]?.[1] : undefined;
}

/**
 * Someone's lines below a heading of ours keep it in the file. The original has them in the section above, but no edit
 * will ever find them there. Nor does an edit match several lines while another's text stands among them, and a place around
 * that text would lose its spot. Gives the test of whether a change of the original has made either mistake.
 */
function wallTest({ places, original }: Layout, { key, edit }: Active): (change: Change) => boolean {
  const isWall = (place: Place) => place.length > 0 && opensSection(place);
  const walls = edit.rewrites || isScoped(edit) ? flip(places).filter(({ place }) => isWall(place)) : [];
  const isAdded = (place: Place) => place.length > 0 && isMade(place) && !place.uses.has(key);
  const parts = [...walls, ...(edit.rewrites ? flip(places).filter(({ place }) => isAdded(place)) : [])];
  const isBehind = (wall: number, at: number) =>
    isScoped(edit) &&
    wall <= at &&
    Outline.of(original).sectionRange(at).start <= wall &&
    !isFlatHeading(original.at(at));
  return ({ at, remove }) =>
    remove > 0 &&
    (parts.some((one) => at < one.at && one.at < at + remove) || walls.some((wall) => isBehind(wall.at, at)));
}

/** A heading that the stack made goes with its last user. */
function leanOnHeading(layout: Layout, { key, edit }: Active): Layout {
  const { lines, places } = layout;
  const at = edit.removes ? undefined : unlessRefused(() => edit.heading?.(lines));
  const isMadeHeading = places.some((place) => place.at === at && place.length === 1 && opensSection(place));
  const isItsBlank = (place: Place) =>
    isMadeHeading && place.at + 1 === at && isMade(place) && lines.at(place.at) === "";
  const isHeading = (place: Place) =>
    (place.at === at || isItsBlank(place)) &&
    place.length === 1 &&
    isChanged(lines, place) &&
    (place.uses.get(key)?.isStale ?? !place.uses.has(key));
  const leaning = (place: Place) =>
    withUse(place, key, {
      role: "leans",
      ...(opensSection(place) && { opens: true }),
      ...apartnessBelow(layout, place),
    });
  return at === undefined ? layout : layout.with(places.map((place) => (isHeading(place) ? leaning(place) : place)));
}
