import type { Document } from "../content/document";
import type { Edit } from "../edits/kinds";
import type { OnDrop } from "./apply/leave";
import type { Member } from "./layout/place";
import { EDGE } from "./record/outline";
import type { FileRecord, Mark } from "./record/record";
import type { Recorded } from "./recover/witness";

/** A list of edits with one record. */
export interface Resource {
  id: string;
  /** By name, in order. A resource with only one edit names it "". */
  edits: ReadonlyMap<string, Edit>;
  /** Names an edit in messages. */
  label(name: string): string;
  create?: boolean;
  encoding?: string;
  onDrop?: OnDrop;
  /** It will never be asked to leave. */
  isRetained?: boolean;
}

/** A resource that has been applied. `turn` is set once the present run has met it. */
export interface Saved extends Resource {
  record: FileRecord;
  turn?: number;
}

export function isKeeper({ onDrop, isRetained }: Pick<Resource, "onDrop" | "isRetained">): boolean {
  return onDrop === "keep" || isRetained === true;
}

export function keyFor({ id }: Resource, name: string): string {
  return `${id}/${name}`;
}

/** Every step asks for those of all the file's resources. */
const members = new WeakMap<Saved, { encoding: string | undefined; all: readonly Member[] }>();

/** A saved resource's edits, as they apply to a document that may be read with another encoding. */
export function membersOf(saved: Saved, document: Document): readonly Member[] {
  const known = members.get(saved);
  if (known && known.encoding === document.encoding) return known.all;
  const all = listMembers(saved, document);
  members.set(saved, { encoding: document.encoding, all });
  return all;
}

function listMembers(saved: Saved, document: Document): Member[] {
  const { record, turn } = saved;
  return record.entries.map(({ name, stamp, matches, marks }, index) => {
    const edit = saved.edits.get(name);
    const isReadable = edit && document.recode(edit.key, saved.encoding) === edit.key;
    return {
      key: keyFor(saved, name),
      resource: saved.id,
      name,
      label: saved.label(name),
      edit: isReadable ? edit : undefined,
      stamp,
      savedAt: record.time,
      matches,
      headings: record.isLayered ? undefined : headingsOf(marks),
      turn: turn === undefined ? undefined : turn + index / record.entries.length,
      keeps: isKeeper(saved),
      isLayered: record.isLayered,
    };
  });
}

function headingsOf(marks: readonly Mark[]): number[] | undefined {
  const own = marks.filter(({ role }) => role !== "leans");
  return own.length > 0 || marks.length === 0
    ? own.map(({ under, section }) => under?.[0] ?? section?.[1] ?? EDGE)
    : undefined;
}

export function recordedOf(saved: Saved, document: Document): Recorded[] {
  const { record } = saved;
  const recode = (lines: readonly string[] | undefined) => lines?.map((line) => document.recode(line, record.encoding));
  const recoded = (mark: Mark): Mark => ({
    ...mark,
    old: recode(mark.old) ?? [],
    alone: recode(mark.alone),
    seen: recode(mark.seen),
  });
  return membersOf(saved, document).flatMap((member, index) => {
    const entry = record.entries[index];
    if (!entry) return [];
    return {
      member,
      record,
      entry: record.encoding === document.encoding ? entry : { ...entry, marks: entry.marks.map(recoded) },
    };
  });
}
