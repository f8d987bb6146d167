import type * as pulumi from "@pulumi/pulumi";
import type { BlockOptions } from "../text/edits/block";
import type { NotBoth } from "../text/options/types";
import type { FileArgs, Inputs, Names, Outputs } from "./args";
import { FileResource } from "./file-resource";

/** The options of one block edit. */
export type BlockEdit = Inputs<BlockOptions> & NotBoth<"insertAfter", "insertBefore">;
export type BlockInFileArgs = FileArgs & BlockEdit;

const OPTIONS: Names<BlockOptions> = {
  block: 0,
  marker: 0,
  markerBegin: 0,
  markerEnd: 0,
  state: 0,
  insertAfter: 0,
  insertBefore: 0,
  prependNewline: 0,
  appendNewline: 0,
  within: 0,
};

export interface BlockInFile extends Outputs<BlockOptions> {}

/**
 * ```ts
 * new BlockInFile("cluster", { connection, path: "/etc/hosts", block: "192.0.2.1 n1\n192.0.2.2 n2" });
 * ```
 * Owns the lines between two marker lines.
 */
export class BlockInFile extends FileResource {
  constructor(name: string, args: BlockInFileArgs, opts?: pulumi.CustomResourceOptions) {
    super({ type: "BlockInFile", kind: "block", options: OPTIONS }, name, args, opts);
  }
}
