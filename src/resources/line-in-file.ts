import type * as pulumi from "@pulumi/pulumi";
import type { LineOptions } from "../text/edits/line-options";
import type { NotBoth } from "../text/options/types";
import type { FileArgs, Inputs, Outputs } from "./args";
import { FileResource } from "./file-resource";

/** The options of one line edit. */
export type LineEdit = Inputs<LineOptions> & NotBoth<"regexp", "searchString"> & NotBoth<"insertAfter", "insertBefore">;
export type LineInFileArgs = FileArgs & LineEdit;

export interface LineInFile extends Outputs<LineOptions> {}

/**
 * ```ts
 * new LineInFile("db", { connection, path: "/etc/hosts", line: "192.0.2.10 db" });
 * ```
 * Owns one line of a file: adds it, replaces the line that a pattern finds, or keeps lines out.
 */
export class LineInFile extends FileResource {
  constructor(name: string, args: LineInFileArgs, opts?: pulumi.CustomResourceOptions) {
    super({ type: "LineInFile", kind: "line" }, name, args, opts);
  }
}
