// What to make of a write that never ended. scripts/recover.sh does the work.
import { HostError } from "../error";
import type { Reply } from "../reply";
import { fileIn, type FileState, type Interruption, type Snapshot } from "./snapshot";

/** Reads an interruption from the reply that described `file`. */
export function interruptionIn(reply: Reply, file: FileState | undefined): Interruption | undefined {
  const reported = reply.text("interrupted") as Interruption["finding"] | undefined;
  if (!reported) return undefined;
  const former = reply.has("former-stat") ? fileIn(reply, file, "former-") : file;
  const isDamaged = reported === "torn" && !isMixOf(file?.content, [former?.content, reply.bytes("intended")]);
  return { finding: isDamaged ? "damaged" : reported, journal: reply.text("journal") ?? "", former };
}

/** The file as `up` will plan on it, once it has dealt with an interruption. */
export function asRecovered(snapshot: Snapshot): Snapshot {
  const { interruption, ...rest } = snapshot;
  if (interruption?.finding === "damaged") throw damaged(interruption.journal);
  return interruption ? { ...rest, file: interruption.former } : snapshot;
}

/** What a preview says. */
export function forecast({ finding, journal }: Interruption): string {
  if (finding === "litter") return "An interrupted write has left hidden files, which up will remove.";
  if (finding === "unread") return `A write by another user was interrupted, and has left ${journal}.`;
  return finding === "overtaken"
    ? "A write was interrupted, and someone has changed the file since. up will keep it as it is, and run that write's afterWrite, if any."
    : "A write was interrupted. up will first roll it back, and the diffs here start from that.";
}

export function damaged(journal: string): HostError {
  return new HostError(
    "INTERRUPTED",
    "A write in place was interrupted, so the file may be torn, and someone has changed it since. " +
      `Its whole old content is in ${journal}/old. Repair the file from that, and then remove ${journal}.`,
  );
}

export function foreign(journal: string): HostError {
  return new HostError(
    "INTERRUPTED",
    `A write by another user was interrupted. Run it again as that user; or check the file, and remove ${journal}.`,
  );
}

/** Whether each byte is one that a source has at that offset, or the zero that a power cut leaves. */
function isMixOf(content: Buffer | undefined, sources: (Buffer | undefined)[]): boolean {
  const length = Math.max(...sources.map((source) => source?.length ?? 0));
  if (!content || content.length > length) return false;
  return content.every((byte, offset) => byte === 0 || sources.some((source) => source?.[offset] === byte));
}
