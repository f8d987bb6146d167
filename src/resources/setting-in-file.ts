import type * as pulumi from "@pulumi/pulumi";
import type { SettingOptions } from "../text/edits/setting";
import type { FileArgs, Inputs, Outputs } from "./args";
import { FileResource } from "./file-resource";

/** The options of one setting edit. */
export type SettingEdit = Inputs<SettingOptions>;
export type SettingInFileArgs = FileArgs & SettingEdit;

export interface SettingInFile extends Outputs<SettingOptions> {}

/**
 * ```ts
 * new SettingInFile("no-root", { connection, path: "/etc/ssh/sshd_config", syntax: "sshd", key: "PermitRootLogin", value: "no" });
 * ```
 * Owns one key, with no pattern: the program that reads the file sees this value.
 */
export class SettingInFile extends FileResource {
  constructor(name: string, args: SettingInFileArgs, opts?: pulumi.CustomResourceOptions) {
    super({ type: "SettingInFile", kind: "setting" }, name, args, opts);
  }
}
