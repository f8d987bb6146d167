import type { Edit } from "../../edits/kinds";
import type { Layout } from "../layout/layout";
import { areEqual, type Member, type Place, type Use } from "../layout/place";
import { flip } from "../layout/regroup";
import { countIn, Outline, signatureHash } from "./outline";
import type { Entry, FileRecord, Mark } from "./record";

export interface Described {
  name: string;
  member: Member;
  edit: Edit;
  matches: number;
}

/** Describes the original of every place that some edits use. `keepers` are the other edits whose work will stay. */
export function describe(layout: Layout, edits: readonly Described[], keepers: readonly Member[]) {
  const { lines, original } = layout;
  const outline = Outline.of(original);
  const spans = flip(layout.places);
  const mine = new Map(edits.map(({ member }) => [member.key, [] as { mark: Mark; place: Place }[]]));
  let isLayered = false;

  for (const { at, length, place } of spans) {
    for (const [key, use] of place.uses) {
      if (!mine.has(key)) continue;
      const mark = markOf(
        place,
        use,
        lines.slice(place.at, place.length),
        lines.ending(place.at) || lines.ending(place.at - 1),
      );
      const kept = overKept(mark, place, keepers);
      isLayered ||= kept !== mark;
      if (kept) mine.get(key)?.push({ place, mark: { ...kept, at, ...outline.around({ at, length }) } });
    }
  }

  const marks = [...mine.values()].flat().map(({ mark }) => mark);
  const touched = new Set(spans.flatMap(({ at, length }) => Array.from({ length }, (_, offset) => at + offset)));
  const alike = marks.length > 0 ? outline.index(marks.map(looksOf)) : new Map<number, number[]>();
  for (const [hash, all] of alike)
    alike.set(
      hash,
      all.filter((index) => !touched.has(index)),
    );
  for (const mark of marks) {
    const twins = countIn(alike.get(looksOf(mark)) ?? [], outline.sectionRange(mark.at));
    if (twins > 0) mark.twins = twins;
  }

  const entries = edits.map(({ name, member, edit, matches }): Entry => {
    const own = mine.get(member.key) ?? [];
    const range = edit.scope.source && edit.scope.range(lines);
    // An edit can move its section's bounds past its own text, which must then be looked for further off.
    const isConfined =
      range &&
      own.every(({ place, mark }) => mark.role || (place.at >= range.start && place.at + place.length <= range.end));
    return {
      name,
      stamp: member.stamp,
      kind: edit.kind,
      marks: own.map(({ mark }) => mark),
      matches,
      ...(isConfined && { within: edit.scope.source }),
      ...(edit.list && { list: { ...edit.list.syntax.source, wanted: edit.list.wanted } }),
    };
  });
  const record: Omit<FileRecord, "time"> = {
    entries,
    ...(!isLayered && { origin: outline.fingerprint }),
    ...(original.open && { open: [outline.hash(original.length - 1) ?? 0] }),
  };
  return record;
}

/** Whether the edit has changed the place. */
export function isWork({ role, old, alone, seen }: Mark): boolean {
  return !role && !areEqual(old, seen ?? alone ?? old);
}

/** The hash of the line that shows where a mark is or, for a removal, that someone has put it back. */
export function looksOf({ seen, alone, old }: Mark): number {
  const text = seen ?? alone ?? [];
  return signatureHash(text.length > 0 ? text : old);
}

function markOf({ ids, old, byRepair }: Place, use: Use, now: string[], eol: string): Mark {
  const { role, alone, removes, adopted, ends } = use;
  const endings = old.lines.map((_, index) => old.endings[index] ?? "");
  const seen = role === "would" || (alone && areEqual(alone, now)) ? undefined : structuredClone(now);
  const optional = { role: role === "wrote" ? undefined : role, alone, seen, removes, adopted, ends, byRepair };
  return {
    ids,
    at: 0,
    old: old.lines,
    eol,
    ...(endings.some((ending) => ending !== eol) && { endings }),
    above: [],
    below: [],
    ...Object.fromEntries(Object.entries(optional).filter(([, value]) => value !== undefined)),
  };
}

/** To other resources, work that is to stay counts as original, or their destroy would bring a revoked key back. */
function overKept(mark: Mark, place: Place, keepers: readonly Member[]): Mark | undefined {
  let old = mark.old;
  for (const { key, edit } of keepers) {
    const use = place.uses.get(key);
    if (use?.role === "wrote" && edit) old = old === mark.old && use.alone ? use.alone : edit.replay(old);
  }
  if (areEqual(old, mark.old)) return mark;
  if (mark.role) return undefined;
  const { alone, ...rest } = mark;
  return { ...rest, ids: mark.ids.map((id) => `${id}+`), old, endings: undefined, seen: mark.seen ?? alone };
}
