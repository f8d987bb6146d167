import type * as pulumi from "@pulumi/pulumi";
import type { FileArgs } from "./args";
import type { BlockEdit } from "./block-in-file";
import { FileResource } from "./file-resource";
import type { ItemEdit } from "./item-in-line";
import type { LineEdit } from "./line-in-file";
import type { ReplaceEdit } from "./replace-in-file";
import type { SettingEdit } from "./setting-in-file";

/** One edit of an `EditsInFile`: the text options of a resource, and which resource's they are. */
export type NamedEdit =
  | ({ kind?: "line" } & LineEdit)
  | ({ kind: "setting" } & SettingEdit)
  | ({ kind: "item" } & ItemEdit)
  | ({ kind: "block" } & BlockEdit)
  | ({ kind: "replace" } & ReplaceEdit);

export interface EditsOptions {
  /**
   * The edits by name, applied in the order written. Each has a `kind` (`"line"` by default, `"setting"`, `"item"`, `"block"` or
   * `"replace"`) and that resource's text options. Dropping one takes back just that one. JavaScript puts names that
   * are whole numbers in ascending order, so those cannot be mixed with others.
   * @example edits: { port: { regexp: "^#?Port ", line: "Port 2222" } }
   */
  edits: pulumi.Input<Record<string, pulumi.Input<NamedEdit>>>;
}

export type EditsInFileArgs = FileArgs & EditsOptions;

/**
 * ```ts
 * new EditsInFile("hosts", { connection, path: "/etc/hosts", edits: { db: { line: "192.0.2.10 db" } } });
 * ```
 * Many edits of one file, with one write and one `validate`. It is also the fast form: Pulumi's own cost is per resource.
 */
export class EditsInFile extends FileResource {
  /** The edits, as given. */
  declare readonly edits: pulumi.Output<Record<string, Record<string, unknown>>>;

  constructor(name: string, args: EditsInFileArgs, opts?: pulumi.CustomResourceOptions) {
    super({ type: "EditsInFile", kind: "edits" }, name, args, opts);
  }
}
