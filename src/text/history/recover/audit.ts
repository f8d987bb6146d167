// The search decides one place at a time. The audit looks at the whole reading, and counts what does not add up.
import { hashLine } from "../../content/hash";
import type { Lines } from "../../content/lines";
import { areEqual, type Loss, type Member, type Place, spanAt } from "../layout/place";
import { isPlainLine, isWork, type Written, writtenLines } from "../record/mark";
import { EDGE, Outline } from "../record/outline";
import type { Entry, Mark } from "../record/record";
import { setsLines } from "./groups";
import type { Recovered } from "./moves";
import type { Recorded } from "./witness";

/** A thing that does not add up, for one member. */
export interface Flaw {
  key: string;
  /** What is left wrong in the file, if the reading stands. */
  loss?: Loss;
}

export function audit(lines: Lines, { places, losses }: Recovered, edits: readonly Recorded[]): Flaw[] {
  const byUser = new Map<string, Place[]>();
  for (const place of places)
    for (const key of place.uses.keys()) if (!byUser.get(key)?.push(place)) byUser.set(key, [place]);
  const written = new Set(edits.flatMap(({ entry }) => entry.marks.filter(isWork).flatMap(({ ids }) => ids)));
  const told = new Set(losses.flatMap(({ ids }) => ids));
  // No heading hides such a line, and the edit that had covered it has left.
  const isInherited = (mark: Mark) =>
    mark.role === "would" && mark.old.length > 0 && !mark.under && !mark.ids.some((id) => written.has(id));

  return edits.flatMap(({ member, entry, record }): Flaw[] => {
    if (record.isLayered || entry.list) return [];
    const { key } = member;
    const own = byUser.get(key) ?? [];
    const due = writtenLines(entry);
    const inherited = entry.marks.filter((mark) => isInherited(mark) && isPlainLine(mark));
    const missing = missingOf(due.length > 0 ? due : inherited.flatMap(rewriteOf), own, lines);
    const strays = straysOf(missing, lines, places).map((at) => strayLoss(at, member, own, places));
    const dropped = droppedOf(entry, inherited, own).filter(({ ids }) => !ids.some((id) => told.has(id)));
    // While all of an edit's lines are there, no other is someone's version of one.
    const versions = due.length > 0 && missing.length === 0 ? own.filter((place) => isVersion(place, key, entry)) : [];
    return [
      ...strays.map((loss) => ({ key, loss })),
      ...dropped.map(({ ids, at, old }) => ({ key, loss: { ids, keys: [key], at, old } })),
      ...versions.map(() => ({ key })),
    ];
  });
}

function isVersion({ length, drift, old }: Place, key: string, { marks }: Entry): boolean {
  return length > 0 && drift?.keys.includes(key) === true && !marks.some((mark) => areEqual(mark.old, old.lines));
}

/** The inherited originals that the reading lacks. A setting takes every match, so nobody else can have deleted one. */
function droppedOf(entry: Entry, inherited: readonly Mark[], own: readonly Place[]): Mark[] {
  const isRecovered = ({ ids: [id = ""], old }: Mark) =>
    own.some((place) => place.ids.includes(id) && (!place.drift || areEqual(place.old.lines, old)));
  return entry.kind === "setting" && setsLines(entry) ? inherited.filter((mark) => !isRecovered(mark)) : [];
}

function rewriteOf(mark: Mark): Written[] {
  const [line, ...more] = mark.alone ?? [];
  return line === undefined || more.length > 0 || mark.old.includes(line) ? [] : [{ mark, line }];
}

/** Those of an edit's lines that are in none of its places. Of equal ones, it is one whose own place lacks it. */
function missingOf(due: readonly Written[], places: readonly Place[], lines: Lines): Written[] {
  const held = places.filter(({ drift }) => !drift);
  const counts = new Map<string, number>();
  const count = (line: string, change: number) => counts.set(line, (counts.get(line) ?? 0) + change);
  for (const { at, length } of held) for (const line of lines.slice(at, length)) count(line, 1);
  for (const { line } of due) count(line, -1);
  const byId = new Map(held.flatMap((place) => place.ids.map((id) => [id, place])));
  return due.filter(({ mark, line }) => {
    const place = byId.get(mark.ids[0] ?? "");
    return (counts.get(line) ?? 0) < 0 && !(place && lines.slice(place.at, place.length).includes(line));
  });
}

/** The copies of some lines that count as original, and that their sections did not have. */
function straysOf(missing: readonly Written[], lines: Lines, places: readonly Place[]): number[] {
  const outline = Outline.of(lines);
  const alike = outline.index(missing.map(({ line }) => hashLine(line)));
  const isOriginal = (at: number, place = spanAt(places, at)) => !place || place.drift !== undefined;
  return missing.flatMap(({ mark, line }) => {
    const heading = mark.under?.[0] ?? mark.section?.[1] ?? EDGE;
    if (mark.namesakes || outline.countHeadings(heading) > 1) return [];
    const isHome = (at: number) => outline.sectionOf({ at, length: 1 })[1] === heading;
    const copies = (alike.get(hashLine(line)) ?? []).filter((at) => isHome(at) && isOriginal(at));
    return copies.length > (mark.twins ?? 0) ? copies.slice(-1) : [];
  });
}

/** It is also for the edits that share a place with the owner: their steps apply that again, and may use the line up. */
function strayLoss(index: number, owner: Member, own: readonly Place[], places: readonly Place[]): Loss {
  const above = places.filter(({ at, length }) => at + length <= index);
  return {
    ids: spanAt(places, index)?.ids ?? [],
    keys: [...new Set([owner.key, ...own.flatMap(({ uses }) => [...uses.keys()])])],
    at: above.reduce((sum, { length, old }) => sum + old.lines.length - length, index),
    old: [],
    stray: { owner: owner.label },
  };
}
