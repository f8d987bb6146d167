import { secondsOf } from "../access";
import { HostError } from "../error";
import { endOf, faultIn, outputOf } from "./faults";
import { damaged, foreign } from "./interruption";
import type { Session } from "./session";
import { keyOf, type Snapshot } from "./snapshot";

export interface Recovery {
  /** What was done, for the user. */
  report?: string;
  /** Someone had written since, so the interrupted change may still be in the file. */
  wasOvertaken: boolean;
  /** The hook does not accept the file as it stands. */
  refusal?: HostError;
}

/** Rolls back the write that a snapshot shows to be interrupted, and sweeps up after it. */
export async function recover(session: Session, snapshot: Snapshot, skipHooks: boolean): Promise<Recovery> {
  const { path, file, interruption } = snapshot;
  const seconds = secondsOf(session.access);
  const sum = interruption?.finding === "torn" ? file?.sum : undefined;
  const reply = await session.request({ op: "recover", path, key: keyOf(path), sum, skip_hooks: skipHooks });
  const [finding, journal = ""] = [reply.text("recovered"), reply.text("journal")];
  if (finding === "foreign") throw foreign(journal);
  if (finding === "damaged") throw damaged(journal);
  const fault = faultIn(reply, seconds);
  if (fault) throw fault;
  if (!finding) return { wasOvertaken: false, report: orphanReport(reply.text("orphan")) };

  const wasOvertaken = finding === "overtaken";
  const hook = reply.has("again-status") ? ` afterWrite was run again, and ${endOf(reply, "again", seconds)}.` : "";
  const report = wasOvertaken
    ? `A write was interrupted, and someone has changed the file since, so it was not rolled back.${hook}`
    : `An interrupted write was rolled back.${hook}`;
  if (!wasOvertaken || (reply.text("again-status") ?? "0") === "0") return { wasOvertaken, report };
  const refusal = new HostError(
    "AFTER_WRITE_FAILED",
    `${report} Correct the edit, or the file.`,
    outputOf(reply, "again"),
  );
  return { wasOvertaken, refusal };
}

function orphanReport(copy: string | undefined): string | undefined {
  return copy && `A write by an older release was interrupted. Check the file against ${copy}, and then remove that.`;
}
