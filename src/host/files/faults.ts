import { HostError, type HostErrorCode } from "../error";
import type { Reply } from "../reply";

const TYPES: Readonly<Record<string, string>> = {
  1: "a FIFO",
  2: "a device",
  4: "a folder",
  6: "a device",
  c: "a socket",
};
const IN_PLACE = "unsafeWrites: true allows writing it in place, which is not atomic.";

/** What each fault that the scripts name means, and what to do about it. */
const FAULTS: Readonly<Record<string, [HostErrorCode, string]>> = {
  "link-loop": ["NOT_A_FILE", "The path leads into a loop of symbolic links. Repair the links, or correct the path."],
  "not-a-folder": ["NOT_A_FILE", "A part of the path is not a folder. Correct the path."],
  "too-large": ["FILE_TOO_LARGE", "The file is over the limit of 64 MiB, so it was not read. Split it up."],
  unreadable: [
    "PERMISSION_DENIED",
    "This user may not read the file or enter its folder. Set become: true, or log in as its owner.",
  ],
  "read-only": ["PERMISSION_DENIED", "The file is read-only for this user. Set become: true, or log in as its owner."],
  folder: [
    "PERMISSION_DENIED",
    `This user cannot make a file in the file's folder. Set become: true. Or, if the file itself is writable, ${IN_PLACE}`,
  ],
  foreign: [
    "UNSAFE_WRITE",
    `A new file could not be given this one's owner, group and attributes. Set become: true. Or ${IN_PLACE}`,
  ],
  rename: ["UNSAFE_WRITE", `The file cannot be replaced by a rename; it may be a mount point. ${IN_PLACE}`],
  attributes: [
    "ATTRIBUTES_FAILED",
    "The owner, group, mode or label could not be set. Most such changes need become: true.",
  ],
  flags: [
    "ATTRIBUTES_FAILED",
    "chattr failed. It must be installed, the file system must have the flag, and i and a need become: true. On BSD, use chflags by hand.",
  ],
  upload: ["WRITE_FAILED", "The new content arrived damaged, so the file was left as it was. Run again."],
  write: ["WRITE_FAILED", "The new content could not be written. Check the file's disk and permissions."],
  backup: ["WRITE_FAILED", "The backup could not be made, so the file was left as it was. Check backup.directory."],
  lock: ["INTERRUPTED", "An interrupted write has left hidden files that this user cannot remove. Set become: true."],
  locked: ["CONTENDED", "Another run holds the .lineinfile-*.lock~ beside the file. Let it finish, or raise timeout."],
  "validate-wrote": ["VALIDATE_FAILED", "validate changed the copy that it was given. Use a command that only checks."],
};

/** The error for a reply that names a fault. */
export function faultIn(reply: Reply, seconds: number): HostError | undefined {
  const fault = reply.text("fault");
  if (fault === undefined) return undefined;
  const ended = (hook: string) => endOf(reply, hook, seconds);
  if (fault === "validate") {
    const message = `validate ${ended("validate")}, so the file was left as it was. Correct the edit, or the command.`;
    return new HostError("VALIDATE_FAILED", message, outputOf(reply, "validate"));
  }
  if (fault === "after") return afterRollback("AFTER_WRITE_FAILED", `afterWrite ${ended("after")}.`, reply, seconds);
  if (fault === "not-a-file") {
    const type = TYPES[reply.text("stat")?.charAt(0) ?? ""] ?? "something else";
    return new HostError("NOT_A_FILE", `The path is ${type}, not a regular file. Correct the path.`);
  }
  const [code, message] = causeIn(reply.log) ?? FAULTS[fault] ?? ["WRITE_FAILED", `The host reported "${fault}".`];
  return new HostError(code, `${message}${stranded(reply)}${reply.log && `\nThe host said: ${reply.log}`}`);
}

/** The error for a write that was made and then refused. */
export function afterRollback(code: HostErrorCode, cause: string, reply: Reply, seconds: number): HostError {
  const again = reply.has("again-status") ? `, and afterWrite then ${endOf(reply, "again", seconds)}` : "";
  const outcome = stranded(reply) || ` The old content was put back${again}.`;
  const outputs = [
    ["With the new file", outputOf(reply, "after")],
    ["With the old file", outputOf(reply, "again")],
  ].flatMap(([title, output]) => (output ? [`${title}:\n${output}`] : []));
  const cure =
    code === "LOCKED_OUT" ? "Change the edit so that this login still works." : "Correct the edit, or the command.";
  return new HostError(code, `${cause}${outcome} ${cure}`, outputs.join("\n") || undefined);
}

function causeIn(log: string): [HostErrorCode, string] | undefined {
  if (/No space left|quota exceeded/i.test(log)) {
    return [
      "DISK_FULL",
      "The disk is full, so the file was left as it was. Free enough space for a second copy of it.",
    ];
  }
  if (!/Read-only file system/i.test(log)) return undefined;
  return [
    "PERMISSION_DENIED",
    `The file system is read-only. Remount it for writing. If only the folder is, ${IN_PLACE}`,
  ];
}

function stranded(reply: Reply): string {
  const journal = reply.text("stranded");
  return journal
    ? ` The old file could NOT be put back. It is kept in ${journal}, and the next up or destroy tries again.`
    : "";
}

export function endOf(reply: Reply, hook: string, seconds: number): string {
  const status = reply.text(`${hook}-status`);
  if (status === "0") return "succeeded";
  if (status === "lost") return "never came to its end";
  if (status === "137") return `was killed (its timeout is ${seconds} s)`;
  return status === "127"
    ? "failed: a command was not found on the PATH (exit code 127)"
    : `failed with exit code ${status}`;
}

export function outputOf(reply: Reply, hook: string): string | undefined {
  return reply.text(`${hook}-output`)?.replace(/^\n+/, "").trimEnd() || undefined;
}
