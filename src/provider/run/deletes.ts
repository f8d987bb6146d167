import { setTimeout as sleep } from "node:timers/promises";
import type { Warning } from "../../text/history/apply/warnings";

const PATIENCE_MS = 2000;

/** The deletes on one file. Pulumi sends them in any order, and never says how many are to come. */
export class Deletes {
  done = 0;
  private active = 0;
  private waiting = 0;
  private losses: ReadonlyMap<string, Warning[]> = new Map();
  private readonly reporters = new Map<string, (warnings: Warning[]) => void>();

  /**
   * Runs a delete. Text that seems lost may only be covered by a resource whose record has yet to arrive. So unless all
   * records are known, it is the last delete that reports for all.
   */
  async during(knowsAll: boolean, work: () => Promise<void>): Promise<void> {
    this.active++;
    try {
      await work();
    } finally {
      const isLast = () => this.active === 1;
      const isInDoubt = () => [...this.reporters.keys()].some((id) => this.losses.get(id)?.length);
      if (!knowsAll) await this.waitWhile(() => isLast() && isInDoubt());
      if (knowsAll || isLast()) this.report();
      this.active--;
    }
  }

  succeeded(id: string, losses: ReadonlyMap<string, Warning[]>, reporter: (warnings: Warning[]) => void): void {
    this.done++;
    this.losses = new Map([...this.losses, ...losses]);
    this.reporters.set(id, reporter);
  }

  /** Waits briefly for more than `done` deletes to have succeeded. */
  async another(done: number): Promise<boolean> {
    this.waiting++;
    do await this.waitWhile(() => this.done === done);
    while (this.done === done && this.active > this.waiting);
    this.waiting--;
    return this.done > done;
  }

  private report(): void {
    for (const [id, reporter] of this.reporters) reporter(this.losses.get(id) ?? []);
    this.reporters.clear();
  }

  private async waitWhile(condition: () => boolean): Promise<void> {
    for (const deadline = Date.now() + PATIENCE_MS; condition() && Date.now() < deadline;) await sleep(25);
  }
}
