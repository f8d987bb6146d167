import type * as pulumi from "@pulumi/pulumi";
import type { BlockOptions } from "../text/edits/block";
import type { NotBoth } from "../text/options/types";
import type { FileArgs, Inputs, Outputs } from "./args";
import { FileResource } from "./file-resource";

/** The options of one block edit. */
export type BlockEdit = Inputs<BlockOptions> & NotBoth<"insertAfter", "insertBefore">;
export type BlockInFileArgs = FileArgs & BlockEdit;

export interface BlockInFile extends Outputs<BlockOptions> {}

/**
 * ```ts
 * new BlockInFile("cluster", { connection, path: "/etc/hosts", block: "192.0.2.1 n1\n192.0.2.2 n2" });
 * ```
 * Owns the lines between two marker lines.
 */
export class BlockInFile extends FileResource {
  constructor(name: string, args: BlockInFileArgs, opts?: pulumi.CustomResourceOptions) {
    super({ type: "BlockInFile", kind: "block" }, name, args, opts);
  }
}
