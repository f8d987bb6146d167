import { createHash } from "node:crypto";
import type { Reply } from "../reply";

export const MAX_BYTES = 64 * 1024 * 1024;
/** The flags that chattr can set on a file. */
export const FLAGS = "ACDPSTacdijmstux";
const VIRTUAL = /^(proc|sysfs|cgroup|configfs|debugfs|securityfs|selinux|tracefs)/;

export interface Attributes {
  uid: number;
  gid: number;
  mode: number;
  /** chattr's letters, in the order of `FLAGS`. */
  flags: string;
  /** The SELinux label, where SELinux is on. */
  label?: string;
}

export interface FileState {
  content: Buffer;
  sum: string;
  /** The host's own description, which a write compares. */
  stat: string;
  links: number;
  attributes: Attributes;
  names: { user: string; group: string };
  /** It is a view into the kernel, such as a file of /proc/sys. */
  isVirtual: boolean;
}

/** What a write that never ended has left. */
export interface Interruption {
  /**
   * `"litter"`: only hidden files. `"ours"`: a write that can be rolled back. `"torn"`: likewise, half done in place.
   * `"overtaken"`: someone has written since. `"damaged"`: they have written to a torn file. `"unread"`: its journal
   * seems to be another user's.
   */
  finding: "litter" | "ours" | "torn" | "overtaken" | "damaged" | "unread";
  journal: string;
  /** The file as a rollback would leave it. */
  former: FileState | undefined;
}

/** A file as it was at one moment. */
export interface Snapshot {
  /** With all links followed. */
  path: string;
  /** The deepest part of `path` that exists. */
  base: string;
  /** Whether a link led to a file that does not exist. */
  isDangling?: boolean;
  file?: FileState;
  interruption?: Interruption;
}

export function sumOf(content: Buffer | string): string {
  return createHash("sha256").update(content).digest("hex");
}

/** What names the hidden files of a resolved path. scripts/read.sh works it out in the same way. */
export function keyOf(path: string): string {
  return sumOf(path).slice(0, 16);
}

/** The flags among `letters`, less those in `except`. */
export function onlyFlags(letters: string, except = ""): string {
  return [...FLAGS].filter((flag) => letters.includes(flag) && !except.includes(flag)).join("");
}

/** Reads a file's description from a reply, which leaves out content that is `known`. */
export function fileIn(
  reply: Reply,
  known: Pick<FileState, "content" | "sum"> | undefined,
  prefix = "",
): FileState | undefined {
  const stat = reply.text(`${prefix}stat`)?.trim();
  const sent = reply.bytes(`${prefix}content`);
  const body = sent ? { content: sent, sum: sumOf(sent) } : known;
  if (!stat || !body) return undefined;
  const [mode = "", uid, gid, links, , , , user = "", group = ""] = stat.split("/");
  const label = reply.text(`${prefix}label`)?.trim();
  return {
    content: body.content,
    sum: body.sum,
    stat,
    links: Number(links),
    names: { user, group },
    isVirtual: VIRTUAL.test(reply.text("filesystem") ?? ""),
    attributes: {
      uid: Number(uid),
      gid: Number(gid),
      mode: parseInt(mode, 16) & 0o7777,
      flags: onlyFlags(reply.text(`${prefix}flags`)?.split(" ")[0] ?? ""),
      ...(label?.includes(":") && { label }),
    },
  };
}
