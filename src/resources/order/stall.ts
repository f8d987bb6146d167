import * as pulumi from "@pulumi/pulumi";
import { isEngineBusy } from "../sdk";
import type { Member } from "./member";

export const TICK_MS = 100;
/** How long nothing must happen before the order gives way: in doubt, and when a wait is known to be in vain. */
const DOUBT_MS = 20_000;
const SURE_MS = 2000;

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
  choose([first, ...rest]: readonly Member[]): Member | undefined {
    if (!first || this.still <= TICK_MS) return undefined;
    const held = rest.filter(({ release }) => release);
    // A failed input or dependency can leave a resource unregistered for good.
    const isLost = this.drained >= DOUBT_MS || (pulumi.log.hasErrors() && (first.hasStalled || this.still >= SURE_MS));
    const isDue = isLost || first.hasStalled || this.drained >= SURE_MS || this.still >= DOUBT_MS;
    const chosen = isDue ? held.find(({ isAwaited }) => isAwaited || isLost) : undefined;
    if (chosen) first.hasStalled = true;
    return chosen;
  }
}

/** Whether only our own timer keeps the process alive. The standard streams are listed even when idle. */
function wouldDrain(): boolean {
  return process.getActiveResourcesInfo().filter((type) => type !== "PipeWrap" && type !== "TTYWrap").length <= 1;
}
