import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import type { Session } from "../../host/files/session";
import type { Attributes, Snapshot } from "../../host/files/snapshot";
import { mergeFacts } from "../../text/history/file-facts";
import type { Holder } from "../../text/history/holders";
import type { FileFacts } from "../../text/history/trace";
import type { Spec } from "../inputs/spec";
import { freeCopies } from "../plan/memory";
import type { Teardown } from "../plan/removal";
import type { View } from "../plan/view";
import type { UndoState } from "../state";

/** A resource of the program that has had its turn on a file in this run. */
export interface Tenant {
  id: string | undefined;
  spec: Spec;
  holders: Holder[];
  attributes: Partial<Attributes>;
}

const PATIENCE_MS = 2000;

/** What one run knows about one file. */
export class TrackedFile {
  /** In a preview: the file as the edits so far would leave it. */
  previewed: View | undefined;
  teardown: Teardown | undefined;
  deletesDone = 0;
  /** What earlier resources did to the file as a whole, for later ones to inherit. */
  facts: FileFacts = {};
  base: string | undefined;
  /** The lines, items and attributes that updates have taken back in this run. */
  readonly released = new Set<string>();
  hasSecrets = false;
  private readonly tenants = new Map<string, Tenant>();
  private readonly queue = pLimit(1);
  private latestStamp = 0;

  /** The snapshot follows our own writes. It is undefined after one that failed. */
  constructor(
    public snapshot: Snapshot | undefined,
    readonly path: string,
  ) {}

  /** Runs one piece of work on the file at a time. */
  turn<T>(work: () => Promise<T>): Promise<T> {
    return this.queue(() => {
      freeCopies(this.snapshot);
      return work();
    });
  }

  async current(session: Session): Promise<Snapshot> {
    return (this.snapshot ??= await session.read(this.path));
  }

  others(spec: Spec, id: string | undefined): Tenant[] {
    const own = this.tenants.get(spec.key);
    return [...this.tenants.values()].filter((tenant) => tenant !== own && (id === undefined || tenant.id !== id));
  }

  admit(tenant: Tenant, { ledger, base }: UndoState): void {
    this.tenants.set(tenant.spec.key, tenant);
    this.facts = mergeFacts(this.facts, ledger.facts);
    this.base ??= base;
    for (const { trace } of ledger.entries) {
      for (const { stamp } of trace.hunks) this.latestStamp = Math.max(this.latestStamp, stamp);
    }
  }

  /** The tenants that stay when the resource `id` goes. */
  without(id: string): Tenant[] {
    for (const [key, tenant] of this.tenants) if (tenant.id === id) this.tenants.delete(key);
    return [...this.tenants.values()];
  }

  /** Microseconds, but always later than any stamp seen, in case that came from a machine whose clock is ahead. */
  stamp(): number {
    return (this.latestStamp = Math.max(Date.now() * 1000, this.latestStamp + 1));
  }

  /** Waits briefly for more than `done` deletes to have succeeded. */
  async anotherDelete(done: number): Promise<boolean> {
    for (let deadline = Date.now() + PATIENCE_MS; this.deletesDone === done && Date.now() < deadline; await sleep(25)) {
      if (this.queue.activeCount > 0) deadline = Date.now() + PATIENCE_MS;
    }
    return this.deletesDone > done;
  }
}
