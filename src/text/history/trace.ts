// These types are saved in users' state. A change to them needs a new format version and a migration.
import type { ListSource } from "../edits/item-list";
import type { KindName } from "../edits/kinds";
import type { ScopeSource } from "../edits/scope";

/** One place where an edit changed the file, or found it already right (`old` and `new` are then equal). */
export interface Hunk {
  /** The index of the first new line, just after the edit. */
  at: number;
  old: string[];
  new: string[];
  /** The line ending in use there. */
  eol: string;
  /** The endings of the old lines, where they are not all `eol`. */
  endings?: string[];
  /** Hashes of the neighbours, nearest first. Their text is not ours to keep. */
  above: number[];
  below: number[];
  /** How many other places held the same text as `new` or, for a removal, as `old`. */
  twins: number;
  /** Orders the hunks of all the resources on one file. */
  stamp: number;
  /** Set where the edit itself left the file with no final newline: whether it had none before. */
  wasOpen?: boolean;
  /** The old lines were already right when an edit first met them. */
  adopted?: true;
}

/** What one edit has done to a file. */
export interface Trace {
  kind: KindName;
  hunks: Hunk[];
  /** How many lines the edit's pattern matched afterwards. */
  matches: number;
  within?: ScopeSource;
  list?: ListSource & { wanted: string[] };
}

/** What edits have done to a file as a whole. Every resource that builds on that keeps a copy. */
export interface FileFacts {
  created?: true;
  /** The stamp of the first edit that gave the last line an ending. */
  addedFinalNewline?: number;
  /** Hashes of lines that ended the file before an edit. The newline is taken off again only after one of these. */
  lastLines?: number[];
}

/** All that is needed to take a list of edits back. */
export interface Ledger {
  encoding?: string;
  /** A trace with no name is left over from an edit that could not be taken back in full yet. */
  entries: { name?: string; trace: Trace }[];
  facts: FileFacts;
}

export function keyOf(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join("");
}

export function isClaim(hunk: Hunk): boolean {
  return keyOf(hunk.old) === keyOf(hunk.new);
}

/** The text by which a hunk is recognised. */
export function signature(hunk: Pick<Hunk, "old" | "new">): string[] {
  return hunk.new.length > 0 ? hunk.new : hunk.old;
}
