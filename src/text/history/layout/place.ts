import { detached, keyOf, type Lines } from "../../content/lines";
import type { Edit } from "../../edits/kinds";

/** Lines with their endings. An empty ending is filled in from the neighbours. */
export interface Text {
  lines: readonly string[];
  endings: readonly string[];
}

export const NO_TEXT: Text = { lines: [], endings: [] };

export interface Span {
  at: number;
  length: number;
}

/** One edit of one resource. */
export interface Member {
  /** Unique in the file. */
  key: string;
  resource: string;
  name: string;
  label: string;
  /** Missing if only its record is known, so that it can be taken back but not applied again. */
  edit: Edit | undefined;
  /** When it was first applied. */
  stamp: number;
  /** When its record was made, if it has one. */
  savedAt?: number;
  /** Its place in the program, once this run has met it. Until then it may be leaving. */
  turn?: number;
  /** How many lines of the original it matched when it was saved. */
  matches?: number;
  /** The hashes of the headings that its text stood under then, or would have. Missing if that is not known. */
  headings?: readonly number[];
  /** Its work is to outlive it. */
  keeps?: boolean;
  /** Its record is of format 1. */
  isLayered?: boolean;
}

/** What one edit has to do with one place. */
export interface Use {
  /** It wrote the place or found it right; or would, were the other edits gone; or needs another's work there. */
  role: "wrote" | "would" | "leans";
  /** What it alone makes of the original there. Missing if it only builds on another edit. */
  alone?: readonly string[];
  removes?: true;
  /** The line was already right when the edit first met it. */
  adopted?: true;
  /** It has added or taken off the file's final newline. */
  ends?: true;
  /** The place is a heading that the stack made. */
  opens?: true;
  /** For text with a heading: whether that took in none of the file's settings when it came here. */
  apart?: boolean;
  /** If it did take some in: a checksum of them. */
  took?: number;
  /** An update has changed where the edit's text goes. */
  isMisplaced?: true;
  /** From before the present step, which has yet to confirm it. */
  isStale?: true;
}

/** Someone has changed or removed our text. The place's `old` is theirs, unless an edit overwrites it. */
export interface Drift {
  /** The first original. */
  first: Text;
  /** The members whose work is missing. */
  keys: readonly string[];
  /** Whether those that rework what they find would get the same result from the changed text. */
  mends: boolean;
}

/** A record has added text of ours at a place, and it has gone. */
export interface Vacancy {
  /** The members that had it, also once this run has dropped them. */
  formers: ReadonlyMap<Member, Use>;
  /** It had a heading, and settings that the stack has added under that are still there. */
  hadSettings?: boolean;
  /** It had a heading, which would now have taken in someone's settings at its first spot. */
  isCrowded?: boolean;
  /** No record tells on which side of another added text it stood. */
  isUnordered?: boolean;
}

/** A run of the file's lines, and the original lines that it stands for. Either may be empty. */
export interface Place extends Span {
  old: Text;
  /** They link the records that describe this place. */
  ids: readonly string[];
  /** By `Member.key`. */
  uses: ReadonlyMap<string, Use>;
  /** What stood here before it was last put back, and the options that had put it here. */
  was?: Text & Pick<Use, "took"> & { placement?: string };
  drift?: Drift;
  vacancy?: Vacancy;
  /** This run has written its text where the anchor says, and not in a spot that it or a former edit had. */
  isFresh?: boolean;
  /** This run has taken its block for that member under a new name, and so kept it from its anchor. */
  lender?: Member;
  /** Someone has removed all the items of its list but ours, so `old` is a bare key. */
  isEmptied?: boolean;
  /** Someone has added to a line that we made, such as `AllowUsers`. So `old` now admits only their items. */
  isNarrowed?: boolean;
  /** Its text stands under a heading that someone has renamed or put in since. */
  isRehoused?: boolean;
  /** The hash of the heading above it, if the stack had added that, and this run has let it stay for good. */
  keptHeading?: number;
  /** Someone has put its original back elsewhere than the records say. */
  isRelocated?: boolean;
  /** It holds a line that someone added later, and that a repair displaced. */
  byRepair?: true;
  /** The last step of this run that worked on it. */
  step?: object;
}

/** A place that could not be taken back. */
export interface Loss {
  ids: readonly string[];
  keys: readonly string[];
  at: number;
  old: readonly string[];
  /** It is only a line of ours, which seems to be still in the file. */
  stray?: { owner: string; line: string };
  /** Or only a blank one. */
  isBlank?: true;
}

export function indexesOf(spans: readonly Span[]): Set<number> {
  const indexes = new Set<number>();
  for (const { at, length } of spans) for (let index = at; index < at + length; index++) indexes.add(index);
  return indexes;
}

/** The span that has the line at an index. */
export function spanAt<T extends Span>(spans: readonly T[], index: number): T | undefined {
  return spans.find(({ at, length }) => at <= index && index < at + length);
}

export function textAt(lines: Lines, { at, length }: Span): Text {
  return {
    lines: lines.slice(at, length).map(detached),
    endings: Array.from({ length }, (_, offset) => lines.ending(at + offset)),
  };
}

/** A place's lines or, if someone has deleted them, those that its edit will write again. */
export function textDue(lines: Lines, { at, length, vacancy, uses }: Place): readonly string[] {
  if (!vacancy) return lines.slice(at, length);
  return [...uses.values()].map(({ alone = [] }) => alone).find((text) => !isBlank(text)) ?? [];
}

export function isChanged(lines: Lines, { at, length, old }: Place): boolean {
  return length !== old.lines.length || !lines.holds(old.lines, at);
}

/** Whether the original has nothing there. */
export function isMade({ old }: Place): boolean {
  return old.lines.length === 0;
}

export function opensSection({ uses }: Place): boolean {
  for (const { opens } of uses.values()) if (opens) return true;
  return false;
}

/** Whether any of some members uses a place. Each step asks this of every place, so it makes no copy. */
export function isUsedBy({ uses }: Place, keys: ReadonlySet<string>): boolean {
  for (const key of uses.keys()) if (keys.has(key)) return true;
  return false;
}

export function isBlank(lines: readonly string[]): boolean {
  return lines.every((line) => line.trim() === "");
}

/** Whether a span has lines, and only blank ones. */
export function isBlankText(lines: Lines, { at, length }: Span): boolean {
  return length > 0 && isBlank(lines.slice(at, length));
}

/** Whether a line is neither blank nor a comment. */
export function isLive(line: string): boolean {
  return !/^\s*([#;]|$)/.test(line);
}

export function areEqual(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && keyOf(a) === keyOf(b);
}

export function areEqualTrimmed(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((line, index) => line.trim() === b[index]?.trim());
}

/** Whether an edit goes by sections or by a range. */
export function isScoped(edit: Edit | undefined): boolean {
  return (edit?.syntax ?? edit?.scope.source) !== undefined;
}

export function withUse(place: Place, key: string, use: Use | undefined): Place {
  const uses = new Map(place.uses);
  if (use) uses.set(key, use);
  else uses.delete(key);
  return { ...place, uses };
}

/** With more that is known of its deleted text, if it has one. */
export function withVacancy(place: Place, news: Partial<Vacancy>): Place {
  return place.vacancy ? { ...place, vacancy: { ...place.vacancy, ...news } } : place;
}
