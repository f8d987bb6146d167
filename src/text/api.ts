import { type Content, Document } from "./content/document";
import type { BlockOptions } from "./edits/block";
import type { ItemOptions } from "./edits/item-options";
import { checkEdit, compileEdit, contentRules, type KindName } from "./edits/kinds";
import type { LineOptions } from "./edits/line-options";
import type { ReplaceOptions } from "./edits/replace";
import { LineInFileError } from "./error";
import { revise } from "./history/revise";
import { takeBack, type Withdrawal } from "./history/take-back";
import type { Ledger } from "./history/trace";
import { isRecord } from "./options/rules";
import type { ContentOptions } from "./options/types";

/** How to take one edit back. It is plain JSON; treat it as opaque, and as being as private as the lines it replaced. */
export interface UndoRecord extends Ledger {
  version: 1;
}

/** Content comes back as the kind that went in; where there was no file, as a string. */
export type SameKind<C extends Content> = C extends Uint8Array ? Uint8Array : C extends string ? string : string | null;

export interface EditResult<C extends Content> {
  content: SameKind<C>;
  changed: boolean;
  /** How many lines matched before the edit. */
  found: number;
  undo: UndoRecord;
}

export interface UndoResult<C extends Content> {
  /** `null` when the edit had created the file. */
  content: SameKind<C> | null;
  changed: boolean;
  /** What was left alone because someone has changed it. */
  warnings: string[];
}

/**
 * Makes sure that a line is there, or is not.
 * @example lineInFile("Port 22\n", { regexp: "^Port ", line: "Port 2222" }).content
 */
export function lineInFile<C extends Content>(content: C, options: LineOptions & ContentOptions): EditResult<C> {
  return edit("line", content, options);
}

/**
 * Makes sure that an item is in a list on a line, or is not.
 * @example itemInLine('ARGS="quiet"\n', { key: "ARGS", item: "audit=1" }).content
 */
export function itemInLine<C extends Content>(content: C, options: ItemOptions & ContentOptions): EditResult<C> {
  return edit("item", content, options);
}

/**
 * Makes sure that a marked block of lines is there, or is not.
 * @example blockInFile("", { block: "one\ntwo" }).content
 */
export function blockInFile<C extends Content>(content: C, options: BlockOptions & ContentOptions): EditResult<C> {
  return edit("block", content, options);
}

/**
 * Replaces every match of a pattern.
 * @example replaceInFile("port=3389\n", { regexp: "=3389$", replace: "=3391" }).content
 */
export function replaceInFile<C extends Content>(content: C, options: ReplaceOptions & ContentOptions): EditResult<C> {
  return edit("replace", content, options);
}

/** Takes an edit back, and keeps what others have changed since. */
export function undo<C extends Content>(content: C, record: UndoRecord): UndoResult<C> {
  if (!isRecord(record) || record.version !== 1 || !Array.isArray(record.entries) || !isRecord(record.facts)) {
    throw new LineInFileError(
      "INVALID_RECORD",
      "This is no undo record that this version knows. Pass an edit's `undo`.",
    );
  }
  const before = read(content, record.encoding);
  const withdrawal: Withdrawal = { ledger: record, mode: "restore" };
  const { document, warnings } = takeBack(before, [withdrawal], []);
  return { ...outcome(content, before, document), warnings: warnings.get(withdrawal) ?? [] };
}

function edit<C extends Content>(kind: KindName, content: C, options: ContentOptions): EditResult<C> {
  const problems = checkEdit(kind, options, contentRules);
  if (problems[0]) throw new LineInFileError(problems[0].code, problems.map(({ message }) => message).join("\n"));
  const before = read(content, options.encoding ?? undefined);
  const { document, ledger, found } = revise(before, {
    edits: new Map([["", compileEdit(kind, { ...options })]]),
    create: options.create ?? false,
    label: () => "the edit",
    others: [],
    facts: {},
    released: new Set(),
    stamp: () => 0,
  });
  return { ...outcome(content, before, document), found, undo: { version: 1, ...ledger } };
}

function read(content: Content, encoding: string | undefined): Document {
  if (content === null || typeof content === "string" || content instanceof Uint8Array)
    return Document.read(content, encoding);
  throw new LineInFileError("INVALID_OPTIONS", "The content must be a string, a Uint8Array, or null for no file.");
}

function outcome<C extends Content>(content: C, before: Document, after: Document) {
  if (after.equals(before)) return { content: content as unknown as SameKind<C>, changed: false };
  const result = content instanceof Uint8Array ? after.toBytes() : after.toText();
  const isPlainArray = result instanceof Uint8Array && !Buffer.isBuffer(content);
  return { content: (isPlainArray ? new Uint8Array(result) : result) as SameKind<C>, changed: true };
}
