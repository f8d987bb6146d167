// These types are saved in users' state. Any change but an optional field needs a new format version and a migration.
import type { ListSource } from "../../edits/list-syntax";
import type { KindName } from "../../edits/kinds";
import type { ScopeSource } from "../../edits/scope";
import type { SyntaxName } from "../../syntax/settings";
import type { Use } from "../layout/place";

/** A place's surroundings in the original, as hashes: their text is not ours to keep. */
export interface Context {
  /** Nearest first. */
  above: number[];
  below: number[];
  /** The heading before the place's own, its own, and the next. Missing if there are none, or that is not known. */
  section?: [previous: number, own: number, next: number];
  /** How many sections had its own section's heading, if several. */
  namesakes?: number;
  /** The headings that the stack had put above it, and that may come to stay: at most two, nearest first. */
  under?: number[];
  /** For each of the sections around it, innermost first: the hash of its heading, then those of its names. */
  names?: number[][];
  /** If only an indent showed its section: the hashes of the YAML keys that it was nested under, outermost first. */
  keys?: number[];
  /** The depth of the innermost of those that has names, from 1, and then their hashes. */
  keyNames?: number[];
}

/** One place, as one edit saw it. */
export interface Mark extends Context, Omit<Use, "role" | "isStale" | "isMisplaced"> {
  ids: readonly string[];
  /** The index in the original. */
  at: number;
  old: readonly string[];
  /** The line ending in use there, and those of the old lines where they differ from it. */
  eol: string;
  endings?: readonly string[];
  /** Missing for `"wrote"`. */
  role?: Use["role"];
  /** What stood there after all edits, if that is not `alone`. */
  seen?: readonly string[];
  /** How many untouched lines of the section looked like this one. For a made heading: how many in the original. */
  twins?: number;
  /** For a written line whose heading repeats: how many did in all those sections. */
  kin?: number;
  /** One of those in another section had its neighbours too. */
  doubled?: true;
  /** If only an indent showed its section, and its neighbours there stood elsewhere too: how many such sections there were. */
  stanzas?: number;
  /** For added text: its order among the texts of its gap. Missing for 0. */
  rank?: number;
  byRepair?: true;
}

/** What one edit has to do with a file. */
export interface Entry {
  name: string;
  stamp: number;
  kind: KindName;
  marks: Mark[];
  /** How many lines of the original it matched. */
  matches: number;
  within?: ScopeSource;
  syntax?: SyntaxName;
  list?: ListSource & { wanted: string[] };
}

/** What one resource knows of a file's original. */
export interface FileRecord {
  /** When it was made. Where records disagree, the latest wins. */
  time: number;
  entries: Entry[];
  encoding?: string;
  /** The original is no file at all. */
  created?: true;
  /** A checksum of the original, as `fingerprint` gives it. */
  origin?: string;
  /** The original had no final newline: hashes of the lines that may end it. */
  open?: number[];
  /** Places of other resources: landmarks, and those whose records are of format 1 and do not describe the original. */
  onBehalf?: Mark[];
  /** It comes from format 1, so its marks describe whatever the edit before had left. */
  isLayered?: true;
  /** In format 1: an edit has added the final newline. */
  addedNewline?: boolean;
}
