import type * as pulumi from "@pulumi/pulumi";
import type { ItemOptions } from "../text/edits/item-options";
import type { NotBoth } from "../text/options/types";
import type { FileArgs, Inputs, Outputs } from "./args";
import { FileResource } from "./file-resource";

/** The options of one item edit. */
export type ItemEdit = Inputs<ItemOptions> & NotBoth<"key", "regexp">;
export type ItemInLineArgs = FileArgs & ItemEdit;

export interface ItemInLine extends Outputs<ItemOptions> {}

/**
 * ```ts
 * new ItemInLine("audit", { connection, path: "/etc/default/grub", key: "GRUB_CMDLINE_LINUX", item: "audit=1" });
 * ```
 * Owns one word in a list on a line. Other resources, and people, can share that line.
 */
export class ItemInLine extends FileResource {
  constructor(name: string, args: ItemInLineArgs, opts?: pulumi.CustomResourceOptions) {
    super({ type: "ItemInLine", kind: "item" }, name, args, opts);
  }
}
