import * as pulumi from "@pulumi/pulumi";
import { isEngineBusy } from "../sdk";
import type { Member } from "./member";

export const TICK_MS = 100;
/** How long nothing must happen before the order gives way: after an error, as a rule, and where no wait can be seen. */
const FAILED_MS = 2000;
const DOUBT_MS = 20_000;
const BLIND_MS = 300_000;

/**
 * Finds the waits that never end by watching the program stand still. That is the only sign of a cycle that runs through
 * a promise, a deferred output or another package's resource. Time is counted in ticks, so a busy process is not still.
 */
export class Stall {
  private still = 0;
  private drained = 0;

  /** Starts the count again. */
  stir(): void {
    this.still = this.drained = 0;
  }

  tick(): void {
    if (isEngineBusy()) return this.stir();
    this.still += TICK_MS;
    this.drained = wouldDrain() ? this.drained + TICK_MS : 0;
  }

  /** The member of a queue that should go ahead now, if any. */
  choose(queue: readonly Member[]): Member | undefined {
    const [first, ...rest] = queue;
    if (!first || this.still <= TICK_MS) return undefined;
    // A failed input or dependency can leave a resource unregistered for good.
    const hasFailed = pulumi.log.hasErrors() && (this.drained >= FAILED_MS || this.still >= DOUBT_MS);
    const isLost = hasFailed || this.drained >= DOUBT_MS || this.still >= BLIND_MS;
    if (!isLost && !first.hasStalled && this.still < DOUBT_MS) return undefined;
    const chosen = rest.find(({ release, isAwaited }) => release && (isAwaited || isLost));
    // All of them have sat through this wait, so their own cycles need no other.
    if (chosen) for (const member of queue) member.hasStalled = true;
    return chosen;
  }
}

/** Whether only our own timer seems to keep the process alive. Idle streams look like Unix sockets, so it is no proof. */
function wouldDrain(): boolean {
  return process.getActiveResourcesInfo().filter((type) => type !== "PipeWrap" && type !== "TTYWrap").length <= 1;
}
