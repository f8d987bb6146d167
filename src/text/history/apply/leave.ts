import type { Lines } from "../../content/lines";
import { unlessRefused } from "../../error";
import type { Layout } from "../layout/layout";
import {
  areEqual,
  isMade,
  type Loss,
  type Member,
  NO_TEXT,
  type Place,
  textAt,
  type Use,
  withUse,
} from "../layout/place";
import { holdsAdded, workOf } from "../record/kept";
import { listIn, withoutItems } from "../layout/items";
import { withCommentsAsOriginal } from "./commented-blocks";
import { headingsToKeep, withKeptHeadings } from "./kept-headings";
import { hasPartedMatch } from "./parted-lines";
import {
  BARE_KEY,
  DOUBLED_KEY,
  KEPT_BESIDE_MATCH,
  HEADING_KEPT,
  lost,
  NARROWED,
  NO_WHOLE_LINE,
  type Warning,
} from "./warnings";

/** `"restore"` puts back what was there, `"remove"` takes our text out and puts nothing back, `"keep"` leaves it. */
export type OnDrop = "restore" | "remove" | "keep";

export interface Leaver {
  member: Member;
  onDrop: OnDrop;
}

/** Makes the original what each leaver is to leave behind, so that leaving is always a restore. */
export function prepareToLeave(start: Layout, leavers: readonly Leaver[], heirs: readonly Member[] = []): Layout {
  const prepared = leavers.reduce((layout, { member, onDrop }) => {
    if (onDrop === "restore") return withCommentsAsOriginal(layout, member, true);
    const stays = onDrop === "keep" || member.edit?.kind === "replace";
    const change = (place: Place) => (stays ? keeping(layout, place, member) : removing(place, member));
    const places = layout.places.map((place) => (place.uses.has(member.key) ? change(place) : place));
    return withCommentsAsOriginal(layout.withOriginal(places).pruned(), member, false);
  }, start);
  return withKeptHeadings(prepared, undoing(leavers), heirs);
}

export function leavingWarnings(layout: Layout, { member, onDrop }: Leaver, others: readonly Member[]): Warning[] {
  if (onDrop === "keep") return [];
  if (onDrop === "remove" && member.edit?.kind === "replace") return [NO_WHOLE_LINE];
  const { losses, places } = withCommentsAsOriginal(layout, member, true);
  // While another record has the original, its edit may yet mend the line. If not, that one tells of the loss when it goes.
  // One that stays is applied again now, and so may forget a stray line.
  const isRemembered = ({ keys, stray }: Loss) =>
    others.some((one) => keys.includes(one.key) && !one.keeps && !one.isLayered && !(stray && one.turn !== undefined));
  const own = losses.filter((loss) => loss.keys.includes(member.key) && !isRemembered(loss));
  // A line that we had added, and that another edit has added again, has cost nobody anything.
  const isAddedBy = ([key, { alone }]: [string, Use]) =>
    key !== member.key && alone?.length && areEqual(alone, member.edit?.addition ?? []);
  const hasHeir =
    own.length > 0 && places.some((place) => isMade(place) && place.length > 0 && [...place.uses].some(isAddedBy));
  const costly = own.filter(({ old, stray }) => old.length > 0 || stray !== undefined || !hasHeir);
  return lost(onDrop === "remove" ? costly.map((loss) => ({ ...loss, old: [] })) : costly);
}

/** What the leavers leave behind that needs a look, by the first of them that uses each place. */
export function remainsOf(
  before: Layout,
  leavers: readonly Leaver[],
  subjects: readonly Member[] = [],
  heirs: readonly Member[] = [],
): [Member, Warning][] {
  const members = undoing(leavers);
  const headings = headingsToKeep(before, members, heirs);
  const isInherited = ({ at }: Place) => subjects.some(({ edit }) => edit?.list?.syntax.parse(before.lines.at(at)));
  return before.places.flatMap((place): [Member, Warning][] => {
    const ofList = place.isEmptied ? BARE_KEY : place.isNarrowed ? NARROWED : undefined;
    const users = ofList || headings.has(place) ? members.filter(({ key }) => place.uses.has(key)) : [];
    const isLeft = users.length > 0 && users.length === place.uses.size && !isInherited(place);
    const warning = headings.has(place) ? HEADING_KEPT : isLeft ? ofList : undefined;
    return warning && users[0] ? [[users[0], warning]] : [];
  });
}

/** Warns if a key's only line comes back beside one that someone has written since, or stays beside a kept one. */
export function doubledKey(before: Layout, { member, onDrop }: Leaver): Warning[] {
  const { edit, matches } = member;
  if (onDrop === "keep") return hasPartedMatch(before, member) ? [KEPT_BESIDE_MATCH] : [];
  if (onDrop !== "restore" || matches !== 1 || !edit?.syntax || !edit.removes) return [];
  const countIn = (lines: Lines) => unlessRefused(() => edit.plan(lines, { isDone: () => true }).found) ?? 0;
  const now = countIn(before.lines);
  return now > 0 && countIn(before.original) > now ? [DOUBLED_KEY] : [];
}

/** Forgets the uses that a step has not confirmed. */
export function withoutStale(layout: Layout): Layout {
  const places = layout.places.map((place) => {
    let rest = place;
    for (const [key, use] of place.uses) if (use.isStale) rest = withUse(rest, key, undefined);
    return rest;
  });
  return layout.with(places).pruned();
}

export function undoing(leavers: readonly Leaver[]): Member[] {
  return leavers.filter(({ onDrop }) => onDrop !== "keep").map(({ member }) => member);
}

function keeping(layout: Layout, place: Place, member: Member): Place {
  const { lines } = layout;
  const use = place.uses.get(member.key);
  const rest = withUse(place, member.key, undefined);
  if (!use || use.role === "leans") return rest;
  const alone = workOf(member, layout, place, use);
  // What the others would have made of a line that is out for good must not bring it back.
  const isRevoked = alone.length === 0 && !isMade(place);
  const uses = [...rest.uses].map(([key, one]): [string, Use] => [
    key,
    isRevoked && one.role === "would" ? { ...one, alone: undefined } : one,
  ]);
  return {
    ...rest,
    uses: new Map(uses),
    old:
      rest.uses.size === 0 || holdsAdded(lines, place, alone) ? textAt(lines, place) : { ...place.old, lines: alone },
  };
}

function removing(place: Place, { key, edit }: Member): Place {
  if (place.uses.get(key)?.role !== "wrote" || isMade(place)) return place;
  if (!edit?.list) return place.drift ? place : { ...place, old: NO_TEXT };
  const list = listIn(edit.list.syntax, edit.replay(place.old.lines));
  return list ? { ...place, old: { ...place.old, lines: withoutItems(list, edit.list.wanted) } } : place;
}
