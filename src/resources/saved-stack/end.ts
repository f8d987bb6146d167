import { setTimeout as sleep } from "node:timers/promises";
import * as pulumi from "@pulumi/pulumi";
import { promiseOf } from "../prepare";
import { holdOpen, isInline, pendingWork } from "../sdk";

const QUIET_MS = 30;

/** Runs `work` when the program has declared all that it will, and keeps the engine waiting for it. */
export function atEnd(work: (hasFailed: boolean) => Promise<void>): void {
  if (isInline()) return void atInlineEnd(work);
  // The SDK's own handler, which lets the engine go on, runs after this one's work.
  process.once("beforeExit", (code) => void work(code !== 0 || pulumi.log.hasErrors()));
}

/** An inline program has no event for its end. It has ended when it has returned, and nobody else holds it open. */
async function atInlineEnd(work: (hasFailed: boolean) => Promise<void>): Promise<void> {
  let release = holdOpen();
  let hasFailed = false;
  const fail = () => void (hasFailed = true);
  process.on("uncaughtExceptionMonitor", fail).on("unhandledRejection", fail);
  try {
    await promiseOf((pulumi.runtime.getStackResource() as { outputs?: unknown } | undefined)?.outputs).catch(fail);
    for (let mark: unknown; !hasFailed && (mark === undefined || mark !== pendingWork());) {
      const [earlier, releaseEarlier] = [pendingWork(), release];
      release = holdOpen();
      mark = pendingWork();
      releaseEarlier();
      await earlier;
      await sleep(QUIET_MS);
    }
    await work(hasFailed || pulumi.log.hasErrors());
  } finally {
    process.off("uncaughtExceptionMonitor", fail).off("unhandledRejection", fail);
    release();
  }
}
