import type { Range } from "./lines";

/** Lines that another edit has added, and that must stay together. */
export interface Added extends Range {
  /** The same with the blank lines that were made for them. */
  padded: Range;
  /** Whether the settings that follow them belong to the section above them, once the stack's text has gone. */
  isAmidSection(): boolean;
  /** Whether a line counts in another section at `to` than at `from`. */
  changesSection(from: number, to: number): boolean;
}

/** Finds those that hold a line. */
export type AddedAt = (index: number) => Added | undefined;

/** Those that a new line at `at` would split. */
export function splitBy(at: number, addedAt: AddedAt | undefined): Added | undefined {
  const added = addedAt?.(at);
  return added && added.start < at ? added : undefined;
}
