import type * as pulumi from "@pulumi/pulumi";
import type { ReplaceOptions } from "../text/edits/replace";
import type { FileArgs, Inputs, Outputs } from "./args";
import { FileResource } from "./file-resource";

/** The options of one replace edit. */
export type ReplaceEdit = Inputs<ReplaceOptions>;
export type ReplaceInFileArgs = FileArgs & ReplaceEdit;

export interface ReplaceInFile extends Outputs<ReplaceOptions> {}

/**
 * ```ts
 * new ReplaceInFile("port", { connection, path: "/etc/xrdp/xrdp.ini", regexp: "=3389$", replace: "=3391" });
 * ```
 * Replaces every match of a pattern in a file.
 */
export class ReplaceInFile extends FileResource {
  constructor(name: string, args: ReplaceInFileArgs, opts?: pulumi.CustomResourceOptions) {
    super({ type: "ReplaceInFile", kind: "replace" }, name, args, opts);
  }
}
