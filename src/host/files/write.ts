import { randomBytes } from "node:crypto";
import { posix } from "node:path";
import { split } from "shlex";
import { secondsOf } from "../access";
import { HostError } from "../error";
import type { Reply } from "../reply";
import type { Arguments } from "../shell";
import type { Backup } from "./backup";
import { afterRollback, faultIn } from "./faults";
import type { LoginGuard } from "./login-guard";
import type { WriteOptions } from "./options";
import type { Session } from "./session";
import { type Attributes, fileIn, keyOf, onlyFlags, type Snapshot, sumOf } from "./snapshot";

/** A change to a file. */
export interface Write {
  /** The new content; `null` to remove the file; undefined to change only attributes. */
  content: Buffer | null | undefined;
  /** Those that change. */
  attributes: Partial<Attributes>;
}

export interface Attempt {
  backup: Backup | undefined;
  /** Keep the write whatever `afterWrite` says. */
  final?: boolean;
  /** Set for `verifyLogin`. */
  guard?: LoginGuard;
}

export type Outcome =
  /** `snapshot` is missing if a hook has turned the file into something that cannot be read. */
  | { type: "written"; snapshot: Snapshot | undefined }
  /** The file is no longer what was read. The session still holds its lock. */
  | { type: "conflict" }
  /** The write was refused after it was made, and someone has written since: only a new edit can take it back. */
  | { type: "overtaken"; error: HostError };

/** The words of a validate command. Throws if a quote is left open. */
export function wordsOf(command: string): string[] {
  return split(command);
}

/** One attempt at a write, in one round trip; three with `verifyLogin`. */
export async function write(
  session: Session,
  before: Snapshot,
  change: Write,
  options: WriteOptions,
  attempt: Attempt,
): Promise<Outcome> {
  const seconds = secondsOf(session.access);
  const content = change.content ?? undefined;
  const body = content ? { content, sum: sumOf(content) } : before.file;
  const args = {
    ...(await attributeArguments(session, before, change)),
    ...writeArguments(before, change, options, attempt),
  };
  let reply = await session.request({ ...args, new_sum: body?.sum }, content);

  let refusal: HostError | undefined;
  if (reply.text("ask") === "start") {
    attempt.guard?.arm();
    reply = await session.answer(true);
  }
  if (reply.text("ask") === "keep") {
    const failure = await attempt.guard?.tryLogin();
    reply = await session.answer(!failure);
    const cause = `With the new file, a fresh login failed (verifyLogin): ${failure ?? "it took too long."}`;
    if (reply.text("fault") === "login") refusal = afterRollback("LOCKED_OUT", cause, reply, seconds);
  }
  attempt.guard?.disarm();
  if (reply.has("conflict")) return { type: "conflict" };
  if (reply.has("written")) return { type: "written", snapshot: snapshotAfter(reply, before, body) };
  const error = refusal ?? faultIn(reply, seconds) ?? new HostError("WRITE_FAILED", `The write failed: ${reply.log}`);
  if (reply.has("overtaken")) return { type: "overtaken", error };
  throw error;
}

function snapshotAfter(reply: Reply, before: Snapshot, body: Parameters<typeof fileIn>[1]): Snapshot | undefined {
  if (reply.has("fault")) return undefined;
  const file = fileIn(reply, body);
  return { path: before.path, base: file ? before.path : posix.dirname(before.path), file };
}

function writeArguments(
  { path, base, file }: Snapshot,
  { content }: Write,
  options: WriteOptions,
  attempt: Attempt,
): Arguments {
  return {
    op: "write",
    action: content ? "replace" : content === null ? "remove" : "attributes",
    path,
    base,
    size: content?.length ?? 0,
    sum: file?.sum,
    old_stat: file?.stat,
    id: randomBytes(8).toString("hex"),
    suffix: posix.extname(path).slice(0, 40),
    key: keyOf(path),
    // A rename would part the file from its other names.
    in_place: content === undefined || (content !== null && (file?.links ?? 1) > 1),
    unsafe: options.unsafeWrites,
    word: options.validate ? wordsOf(options.validate) : undefined,
    after: options.afterWrite,
    ask: attempt.guard !== undefined,
    final: attempt.final,
    backup: attempt.backup?.prefix,
    backup_time: attempt.backup?.time,
    backup_mode: ((file?.attributes.mode ?? 0) & 0o600).toString(8),
    backup_keep: typeof options.backup === "object" ? options.backup.keep : undefined,
  };
}

async function attributeArguments(
  session: Session,
  before: Snapshot,
  { content, attributes }: Write,
): Promise<Arguments> {
  const old = before.file?.attributes;
  const { uid, gid } = attributes;
  const owner = `${uid ?? old?.uid ?? ""}${(gid ?? old?.gid) === undefined ? "" : `:${gid ?? old?.gid}`}`;
  const changesOwner = uid !== undefined || gid !== undefined;
  const mode = attributes.mode ?? (changesOwner ? old?.mode : undefined);
  const flags = attributes.flags ?? old?.flags ?? "";
  const isNewWithLabel = !old && content && session.machine.selinux;
  return {
    old_owner: old && `${old.uid}:${old.gid}`,
    old_mode: old?.mode.toString(8),
    old_label: old?.label,
    old_flags: old?.flags,
    owner: changesOwner && owner,
    mode: mode?.toString(8),
    usual_mode: (0o666 & ~session.machine.umask).toString(8),
    label: attributes.label ?? (isNewWithLabel ? await session.defaultLabel(before) : old?.label),
    flags,
    flags_off: onlyFlags(old?.flags ?? "", flags),
    frozen: old?.flags.replace(/[^ia]/g, ""),
  };
}
