import type { LoginOptions } from "../../host/access";
import type { AttributeOptions, WriteOptions } from "../../host/files/options";
import type { ContentOptions } from "../../text/options/types";

export interface LifecycleOptions {
  /**
   * The file: absolute, or relative to the home folder (`~/` too) of the user that does the work. For `"local"`, a
   * relative path starts at the project. Symbolic links are followed.
   * @example path: "/etc/ssh/sshd_config"
   */
  path: string;
  /**
   * What deleting the resource does. `"restore"` puts back what was there. `"remove"` takes our text out, even if it was
   * there first, and puts nothing back. `"keep"` leaves the file alone, which is right for revoking a key.
   * @default "restore"
   * @example onDestroy: "keep"
   */
  onDestroy?: "restore" | "remove" | "keep";
  /**
   * Lets delete and refresh forget the resource, and its original, whenever they cannot get in: the machine is gone, silent
   * or has a new host key, the login or sudo is refused, or your key is missing or locked. They do not wait for it.
   * `LINEINFILE_DELETE_UNREACHABLE=true` does the same for one run.
   * @default false
   * @example deleteUnreachable: true
   */
  deleteUnreachable?: boolean;
  /**
   * Whether to print the changed lines, or only count them. The lines of an edit with a secret input are never printed.
   * @default whether the file is readable by everyone
   * @example showDiff: true
   */
  showDiff?: boolean;
  /**
   * How many unchanged lines to print around each change.
   * @default 0
   * @example diffContext: 3
   */
  diffContext?: number;
}

/** What every resource takes beside its edits. */
export interface FileOptions extends LoginOptions, LifecycleOptions, ContentOptions, WriteOptions, AttributeOptions {}
