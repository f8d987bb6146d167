import { detached, encloses, type Lines } from "../../content/lines";
import type { Edit } from "../../edits/kinds";
import type { Layout } from "../layout/layout";
import { areEqual, isBlankText, isMade, isUsedBy, type Member, type Place, type Use } from "../layout/place";
import { flip } from "../layout/regroup";
import { isSpare } from "../layout/spare";
import { placesToDescribe } from "./format-1";
import { isWhollyKept, keptOriginal, overKept } from "./kept";
import { asLandmark, landmarksOf } from "./landmarks";
import { madeHeadingsIn } from "./made-headings";
import { nameSections } from "./names";
import { Outline } from "./outline";
import { ranksOf } from "./ranks";
import type { Entry, FileRecord, Mark } from "./record";
import { countTwins } from "./twins";

export interface Company {
  /** The other edits whose work will stay. */
  keepers: readonly Member[];
  /** Those whose records are of format 1. */
  layered: readonly Member[];
  /** All of the file's, as they are saved. */
  records: readonly FileRecord[];
}

/** Describes the original of every place that some edits use. `matches` counts each one's lines there. */
export function describe(
  given: Layout,
  members: readonly (Member & { edit: Edit })[],
  matches: ReadonlyMap<string, number>,
  { keepers, layered, records }: Company,
) {
  const mine = new Map(members.map((member) => [member.key, { member, own: [] as { mark: Mark; place: Place }[] }]));
  const keys = new Set(mine.keys());
  const layout = withDeletedLines(given, keys);
  const { lines, original } = layout;
  const outline = Outline.of(original);
  const spans = flip(layout.places);
  const others = placesToDescribe(layout.places, layered);
  const landmarks = landmarksOf(layout, keys, keepers);
  const headingsAbove = madeHeadingsIn(layout);
  const ranks = ranksOf(
    spans,
    { isOwn: (place) => isUsedBy(place, keys), isText: (place) => !isBlankText(lines, place) },
    records,
  );
  const onBehalf: Mark[] = [];
  let isOverKept = false;

  const sharesKept = (key: string) =>
    layout.places.some((place) => place.uses.has(key) && isWhollyKept(layout, place, keepers));
  for (const span of spans) {
    const { place } = span;
    const located = (mark: Mark): Mark => ({ ...mark, at: span.at, ...outline.around(span) });
    if (others.has(place)) onBehalf.push(located(markOf(lines, place, { role: "leans" })));
    if (landmarks.has(place)) onBehalf.push(asLandmark(located(markOf(lines, place, { role: "leans" })), place));
    for (const [key, use] of place.uses) {
      const subject = mine.get(key);
      // Without the keeper's record, a spare place would take the kept line for its own.
      if (!subject || (isSpare(place) && place.length === 0 && sharesKept(key))) continue;
      const under = [...new Set(headingsAbove(place).map(({ hash }) => hash))];
      const rank = use.role === "would" ? 0 : (ranks.get(place) ?? 0);
      const mark = { ...markOf(lines, place, use), ...(under.length > 0 && { under }), ...(rank !== 0 && { rank }) };
      const over = overKept(mark, subject.member, layout, place, keepers);
      isOverKept ||= over !== mark;
      if (over) subject.own.push({ place, mark: located(over) });
    }
  }
  const kept =
    keepers.length > 0 ? spans.filter(({ place }) => keptOriginal(layout, place, keepers) !== place.old.lines) : [];
  const marks = [...onBehalf, ...[...mine.values()].flatMap(({ own }) => own.map(({ mark }) => mark))];
  nameSections(marks, original);
  countTwins(
    marks,
    // No mark will account for a place that nobody uses, so its line is a twin like any other.
    spans.filter(({ place }) => place.uses.size > 0),
    original,
    kept,
  );

  const entries = [...mine.values()].map(({ member: { key, name, stamp, edit }, own }): Entry => {
    const range = edit.scope.source && edit.scope.range(lines);
    const first = range && edit.scope.range(original);
    // This edit or another can move the bounds past its text, which must then be looked for further off.
    const isConfined =
      range &&
      own.every(
        ({ place, mark }) =>
          mark.role ||
          (encloses(range, place.at, place.length) && (!first || encloses(first, mark.at, mark.old.length))),
      );
    return {
      name,
      stamp,
      kind: edit.kind,
      marks: own.map(({ mark }) => mark),
      matches: matches.get(key) ?? 0,
      ...(isConfined && { within: edit.scope.source }),
      ...(edit.syntax && { syntax: edit.syntax }),
      ...(edit.list && { list: { ...edit.list.syntax.source, wanted: edit.list.wanted } }),
    };
  });
  const record: Omit<FileRecord, "time"> = {
    entries,
    ...(onBehalf.length > 0 && { onBehalf }),
    ...(!isOverKept && { origin: outline.fingerprint }),
    ...(original.open && { open: [outline.hash(original.length - 1) ?? 0] }),
  };
  return record;
}

/**
 * Someone has deleted another resource's line, which its own step is about to put back. A record that did not know that
 * line could later put a removed one on its wrong side. One that knows a line too many is merely a little old.
 */
function withDeletedLines(layout: Layout, subjects: ReadonlySet<string>): Layout {
  const isDue = (place: Place) =>
    place.length === 0 &&
    isMade(place) &&
    !isUsedBy(place, subjects) &&
    [...place.uses.values()].some(({ role, alone }) => role === "wrote" && alone?.length);
  const revived = (place: Place) => (place.drift && isDue(place) ? { ...place, old: place.drift.first } : place);
  return layout.places.some(({ drift }) => drift) ? layout.withOriginal(layout.places.map(revived)) : layout;
}

function markOf(lines: Lines, { at, length, ids, old, byRepair }: Place, use: Use): Mark {
  const [now, eol] = [lines.slice(at, length), lines.ending(at) || lines.ending(at - 1)];
  const { role, alone, removes, adopted, ends, opens, apart, took } = use;
  const endings = old.lines.map((_, index) => old.endings[index] ?? "");
  const seen = role === "would" || (alone && areEqual(alone, now)) ? undefined : now.map(detached);
  const optional = {
    role: role === "wrote" ? undefined : role,
    alone,
    seen,
    removes,
    adopted,
    ends,
    opens,
    apart,
    took,
    byRepair,
  };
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
