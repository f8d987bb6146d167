/** Where backups go, and how many stay. */
export interface BackupOptions {
  /**
   * The folder for the copies, made if need be. It is resolved like `path`.
   * @default the file's own folder
   * @example directory: "/var/backups"
   */
  directory?: string;
  /**
   * How many copies of this file to keep. The oldest go first.
   * @default all
   * @example keep: 5
   */
  keep?: number;
}

/** What guards a write. */
export interface WriteOptions {
  /**
   * A command that must accept the new content before it is written, on destroy too. `%s` is a copy with the file's
   * suffix, mode and owner. The command is split into words as a shell would split it, but no shell runs it.
   * @example validate: "visudo -cf %s"
   */
  validate?: string;
  /**
   * A shell command that runs after each write, destroy's too. If it fails, the old file is put back and the command
   * runs again. A cut connection never skips it.
   * @example afterWrite: "systemctl reload-or-restart ssh"
   */
  afterWrite?: string;
  /**
   * Logs in afresh, sudo included, after the write and `afterWrite`. If that fails, the write is rolled back over the
   * connection that is still open. Use it for sshd_config, sudoers and authorized_keys.
   * @default false
   * @example verifyLogin: true
   */
  verifyLogin?: boolean;
  /**
   * Keeps a copy of the file from before each write. Its name has the time and ends in `~`, and only the user who wrote
   * it can read it. Destroy does not need backups, and leaves them.
   * @default false
   * @example backup: { keep: 5 }
   */
  backup?: boolean | BackupOptions;
  /**
   * Allows writing in place where a rename cannot work: a mount point, a closed folder, someone else's file. A reader
   * may then see a half-written file.
   * @default false
   * @example unsafeWrites: true
   */
  unsafeWrites?: boolean;
}

/** A file's attributes. They are previewed, checked for drift, and restored on destroy if still as they were set. */
export interface AttributeOptions {
  /**
   * The file's owner, by name or id.
   * @default as it is
   * @example owner: "root"
   */
  owner?: string | number;
  /**
   * The file's group, by name or id.
   * @default as it is
   * @example group: "adm"
   */
  group?: string | number;
  /**
   * The file's mode: an octal string, a number such as `0o640`, or symbolic as for chmod. A number that looks like
   * forgotten octal, such as `644`, is an error.
   * @default as it is; for a new file, from the host's umask
   * @example mode: "0640"
   */
  mode?: string | number;
  /**
   * Flags as for chattr, after `+`, `-` or `=` (the default). An immutable file is edited only if this names `i`, and an
   * append-only file only if it names `a`.
   * @default as they are
   * @example attributes: "+i"
   */
  attributes?: string;
  /**
   * The user part of the SELinux label, or `"_default"` for the policy's. Ignored where SELinux is off.
   * @default as it is
   * @example seUser: "system_u"
   */
  seUser?: string;
  /**
   * The role part of the SELinux label, or `"_default"` for the policy's. Ignored where SELinux is off.
   * @default as it is
   * @example seRole: "object_r"
   */
  seRole?: string;
  /**
   * The type part of the SELinux label, or `"_default"` for the policy's. Ignored where SELinux is off.
   * @default as it is
   * @example seType: "etc_t"
   */
  seType?: string;
  /**
   * The level part of the SELinux label, or `"_default"` for the policy's. Ignored where SELinux is off.
   * @default as it is
   * @example seLevel: "s0"
   */
  seLevel?: string;
}
