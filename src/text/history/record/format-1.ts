// All that only the records of format 1 need. They hold each change against whatever the edit before had left.
import type { Lines } from "../../content/lines";
import type { Layout } from "../layout/layout";
import { isBlank, isChanged, isMade, type Member, type Place, textAt, type Use } from "../layout/place";
import type { Entry, FileRecord, Mark } from "./record";

interface Hunk extends Pick<Mark, "at" | "eol" | "above" | "below" | "twins" | "adopted"> {
  old: string[];
  new: string[];
  endings?: string[];
  /** Orders the hunks of all the resources on one file. */
  stamp: number;
  /** Set where the edit itself left the file with no final newline: whether it had none before. */
  wasOpen?: boolean;
}

export interface Ledger {
  encoding?: string;
  /** One with no name is what a dropped edit could not take back. */
  entries: { name?: string; trace: Pick<Entry, "kind" | "matches" | "within" | "list"> & { hunks: Hunk[] } }[];
  facts: { created?: true; addedFinalNewline?: number; lastLines?: number[] };
}

const MAX_ON_BEHALF = 100;

export function fromLedger({ encoding, entries, facts }: Ledger): FileRecord {
  const named = entries.flatMap(({ name, trace: { hunks, ...trace } }, nth): Entry[] => {
    const marks = marksOf(hunks, nth, facts.addedFinalNewline);
    const stamp = hunks.reduce((first, hunk) => Math.min(first, hunk.stamp), hunks[0]?.stamp ?? 0);
    return name === undefined ? [] : [{ ...trace, name, stamp, marks }];
  });
  for (const [nth, { name, trace }] of entries.entries()) {
    if (name !== undefined) continue;
    const heir =
      named.find(({ marks }) => marks.some(({ old }) => trace.hunks.some((hunk) => hunk.new[0] === old[0]))) ??
      named[0];
    heir?.marks.push(...marksOf(trace.hunks, nth).map((mark): Mark => ({ ...mark, role: "leans" })));
  }
  return {
    time: 0,
    entries: named,
    encoding,
    created: facts.created,
    open: facts.lastLines,
    isLayered: true,
    addedNewline: facts.addedFinalNewline !== undefined,
  };
}

/** What a dropped edit could not take back, unless that was for the sake of an edit that is still there. */
export function isLeftover(record: FileRecord, mark: Mark, members: readonly Member[]): boolean {
  const { alone = [] } = mark;
  if (!record.isLayered || mark.role !== "leans" || alone.length === 0) return false;
  // A block's blank lines stay or go with it.
  const kin = isBlank(alone)
    ? record.entries.flatMap(({ marks }) => marks).filter((other) => traceOf(other) === traceOf(mark))
    : [mark];
  const text = kin.flatMap((one) => one.alone ?? []);
  return !members.some(({ edit }) => edit && !edit.rewrites && text.some((line) => edit.concerns(line)));
}

/** By id: the latest description that a record of a later format gives of a hunk's place. */
export function descriptionsIn(records: readonly FileRecord[]): Map<string, { record: FileRecord; mark: Mark }> {
  const descriptions = new Map<string, { record: FileRecord; mark: Mark }>();
  for (const record of [...new Set(records)].sort((a, b) => a.time - b.time))
    for (const mark of record.onBehalf ?? []) for (const id of mark.ids) descriptions.set(id, { record, mark });
  return descriptions;
}

/** A replacement that only added the final newline has no hunk. It gets the last line as its place. */
export function withBareEnd(
  lines: Lines,
  places: Place[],
  edits: readonly { member: Member; record: FileRecord; entry: Entry }[],
): Place[] {
  const adder = edits.find(({ record, entry }) => record.addedNewline && entry.kind === "replace");
  const last = { at: lines.length - 1, length: 1 };
  if (!adder || last.at < 0 || places.some(({ at, length }) => at + length > last.at)) return places;
  const uses = new Map<string, Use>([[adder.member.key, { role: "wrote", ends: true }]]);
  return [...places, { ...last, old: textAt(lines, last), ids: ["end"], uses }];
}

/** Hunks fit only together. Once one resource no longer has its own, it describes the others' places for them. */
export function placesToDescribe(places: readonly Place[], layered: readonly Member[]): Set<Place> {
  const theirs = layered.length > 0 ? places.filter(({ uses }) => layered.some(({ key }) => uses.has(key))) : [];
  return new Set(theirs.filter(({ drift }) => !drift).slice(0, MAX_ON_BEHALF));
}

/** The stamp of the layer that a mark belongs to. */
export function layerOf({ ids: [id = ""] }: Mark): number {
  return parseInt(id, 36);
}

/** Which of a ledger's traces a mark comes from. */
function traceOf({ ids: [id = ""] }: Mark): string | undefined {
  return id.split(":")[1];
}

function marksOf(hunks: readonly Hunk[], nth: number, addedFinalNewline?: number): Mark[] {
  const shifts = new Map<number, number>();
  return hunks.map(({ new: alone, stamp, wasOpen, ...hunk }, index): Mark => {
    const shift = shifts.get(stamp) ?? 0;
    shifts.set(stamp, shift + alone.length - hunk.old.length);
    return {
      ...hunk,
      ids: [`${stamp.toString(36)}:${nth}:${index}`],
      at: hunk.at - shift,
      alone,
      ...((wasOpen === false || stamp === addedFinalNewline) && { ends: true }),
    };
  });
}

/** A record of format 1 previews clean. But once a step has reworked a place that it shares, it no longer describes that. */
export function isUpgradeDue(own: readonly Place[], step: object): boolean {
  return own.some((place) => place.uses.size > 1 && place.step !== undefined && place.step !== step);
}

/** The edits with records of format 1 that now hold a place whose original only the leavers knew. */
export function heirsWithoutOriginal(
  before: Layout,
  after: Layout,
  leavers: readonly Member[],
  layered: readonly Member[],
): Member[] {
  if (layered.length === 0) return [];
  const left = new Set(
    before.places.filter(({ uses }) => leavers.some(({ key }) => uses.has(key))).flatMap(({ ids }) => ids),
  );
  const held = after.places.filter((place) => place.ids.some((id) => left.has(id)) && isChanged(after.lines, place));
  return layered.filter(({ key, edit }) =>
    held.some((place) => place.uses.get(key)?.role === "wrote" && (!edit?.list || isMade(place))),
  );
}
