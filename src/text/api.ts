import { type Content, Document } from "./content/document";
import type { BlockOptions } from "./edits/block";
import type { ItemOptions } from "./edits/item-options";
import { checkEdit, compileEdit, contentRules, type KindName } from "./edits/kinds";
import type { LineOptions } from "./edits/line-options";
import type { ReplaceOptions } from "./edits/replace";
import type { SettingOptions } from "./edits/setting";
import { LineInFileError } from "./error";
import { wordsOf } from "./history/apply/warnings";
import { History } from "./history/history";
import { fromLedger, type Ledger } from "./history/record/format-1";
import type { FileRecord } from "./history/record/record";
import { isRecord } from "./options/rules";
import type { ContentOptions } from "./options/types";

/** How to take one edit back. It is plain JSON; treat it as opaque, and as being as private as the lines it replaced. */
export type UndoRecord = (FileRecord & { version: 2 }) | (Ledger & { version: 1 });

const THE_EDIT = { id: "edit", label: () => "the edit" };

/** Content comes back as the kind that went in; where there was no file, as a string. */
export type SameKind<C extends Content> = C extends Uint8Array ? Uint8Array : C extends string ? string : string | null;

export interface EditResult<C extends Content> {
  content: SameKind<C>;
  changed: boolean;
  /** How many lines matched before the edit. */
  found: number;
  undo: UndoRecord;
  /** What may not be as it was meant. Missing if there is nothing to say. */
  warnings?: string[];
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

/**
 * Makes sure that the program which reads the file sees a key with a value, or does not see the key.
 * @example settingInFile("#Port 22\n", { syntax: "sshd", key: "Port", value: 2222 }).content
 */
export function settingInFile<C extends Content>(content: C, options: SettingOptions & ContentOptions): EditResult<C> {
  return edit("setting", content, options);
}

/** Takes an edit back, and keeps what others have changed since. */
export function undo<C extends Content>(content: C, record: UndoRecord): UndoResult<C> {
  const isKnown = isRecord(record) && (record.version === 2 || (record.version === 1 && isRecord(record.facts)));
  if (!isKnown || !Array.isArray(record.entries)) {
    throw new LineInFileError(
      "INVALID_RECORD",
      "This is no undo record that this version knows. Pass an edit's `undo`.",
    );
  }
  const before = read(content, record.encoding);
  const saved = { ...THE_EDIT, edits: new Map(), record: record.version === 1 ? fromLedger(record) : record };
  const { history, losses } = History.of(before, [saved]).remove([saved.id]);
  const warnings = [...losses.values()].flat().map((warning) => wordsOf(warning, true));
  return { ...outcome(content, before, history.document), warnings };
}

function edit<C extends Content>(kind: KindName, content: C, options: ContentOptions): EditResult<C> {
  const problems = checkEdit(kind, options, contentRules);
  if (problems[0]) throw new LineInFileError(problems[0].code, problems.map(({ message }) => message).join("\n"));
  const before = read(content, options.encoding ?? undefined);
  const edits = new Map([["", compileEdit(kind, { ...options })]]);
  const resource = { ...THE_EDIT, edits, create: options.create, encoding: before.encoding };
  const { history, record, found, warnings } = History.of(before).apply(resource, 0);
  const said = warnings.length > 0 && { warnings: warnings.map((warning) => wordsOf(warning, true)) };
  return { ...outcome(content, before, history.document), found, undo: { version: 2, ...record }, ...said };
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
