import pLimit from "p-limit";
import { asRecovered } from "../../host/files/interruption";
import type { Session } from "../../host/files/session";
import type { Snapshot } from "../../host/files/snapshot";
import { type Plan, type Terms, Transaction } from "../../host/files/transaction";
import type { Warning } from "../../text/history/apply/warnings";
import type { Hints } from "../inputs/hints";
import type { Spec } from "../inputs/spec";
import { type Application, planApplication, type Subject } from "../plan/application";
import { catchUp, type Knowledge, NO_KNOWLEDGE, type Resident } from "../plan/knowledge";
import { collectorFor } from "../plan/memory";
import type { Planned } from "../plan/planned";
import { planRemoval, type Removal } from "../plan/removal";
import type { Secrecy } from "../report/secrecy";
import { idOf, type State } from "../state";
import { Deletes } from "./deletes";

/** What one run knows about one file. Steps ask it to plan, and tell it which plans have come true. */
export class TrackedFile {
  readonly deletes = new Deletes();
  private knowledge: Knowledge = NO_KNOWLEDGE;
  private readonly saved = new Map<string, State>();
  private readonly foreign = new Map<string, boolean>();
  private hasSecret = false;
  private mayHaveSecret = false;
  private readonly queue = pLimit(1);

  /** The snapshot follows our own writes. It is undefined after one that failed. */
  constructor(
    private snapshot: Snapshot | undefined,
    readonly path: string,
    private readonly stack: { isKnown: boolean },
  ) {}

  get secrecy(): Secrecy {
    return { isSecret: this.hasSecret || this.mayHaveSecret, isComplete: this.stack.isKnown };
  }

  get isMissing(): boolean {
    return !this.snapshot?.file;
  }

  /** Takes in what the program says of a resource on this file. */
  hear({ declared }: Spec, hints: Hints | undefined): void {
    this.hasSecret ||= Boolean(declared.secret ?? hints?.nearSecret);
    this.mayHaveSecret ||= Boolean(hints?.mayBeNearSecret);
  }

  /** Takes in a saved resource of this file. */
  learn(state: State): void {
    if (!this.saved.has(idOf(state))) this.saved.set(idOf(state), state);
    this.noteSecrets(state);
  }

  noteSecrets({ spec, undo }: State): void {
    this.hasSecret ||= Boolean(spec.declared.secret ?? undo.nearSecret);
  }

  /** Runs one piece of work on the file at a time. */
  turn<T>(work: () => Promise<T>): Promise<T> {
    return this.queue(() => {
      collectorFor(this.snapshot)?.();
      return work();
    });
  }

  /** Reads the path again. It may lead to another file by now. */
  async reread(session: Session, path: string): Promise<Snapshot> {
    const snapshot = await session.read(path, this.snapshot);
    if (snapshot.path === this.path) this.snapshot = snapshot;
    return snapshot;
  }

  isAsRead(snapshot: Snapshot): boolean {
    return this.snapshot === snapshot;
  }

  /** The file as a write would find it, and the interrupted write that it would first deal with, if none has yet. */
  async look(session: Session) {
    const snapshot = (this.snapshot ??= await session.read(this.path));
    return {
      snapshot: asRecovered(snapshot),
      interruption: this.knowledge.previewed ? undefined : snapshot.interruption,
    };
  }

  /** Whether none of these resources' work is in the file. The first answer holds, since this run may add work. */
  async isForeignTo(states: readonly [State, ...State[]], session: Session): Promise<boolean> {
    const { address } = states[0].undo.machine;
    const { snapshot } = await this.look(session);
    const judge = () => catchUp(NO_KNOWLEDGE, states, snapshot, states[0].spec.options.encoding).history.lacksAllWork;
    if (!this.foreign.has(address)) this.foreign.set(address, judge());
    return this.foreign.get(address) === true;
  }

  planApplication(subject: Subject, snapshot: Snapshot, session: Session): Promise<Application> {
    const request = { ...subject, known: this.knowledge, saved: this.saved.values(), nearSecret: this.hasSecret };
    return planApplication(request, snapshot, session);
  }

  planRemoval(state: State, snapshot: Snapshot, { machine }: Session, mayStay?: (id: string) => boolean): Removal {
    return planRemoval({ state, known: this.knowledge, saved: this.saved.values(), mayStay }, snapshot, machine.umask);
  }

  /** Runs a transaction that starts from the last read, and remembers how it leaves the file. */
  async write<P extends Plan, T>(
    isFresh: boolean,
    terms: Terms,
    work: (transaction: Transaction<P>) => Promise<T>,
  ): Promise<T> {
    const transaction = new Transaction<P>(this.snapshot, isFresh, this.path, terms);
    try {
      return await work(transaction);
    } finally {
      this.snapshot = transaction.snapshot;
    }
  }

  /** The plan has been carried out. */
  commit({ knowledge }: Planned): void {
    this.knowledge = knowledge;
  }

  /** Later plans start from this one's result, although nothing is written. */
  pretend({ knowledge, after }: Planned): void {
    this.knowledge = { ...knowledge, previewed: after };
  }

  /** What the resources that have had no step would have warned of. One that has left the program has no position. */
  skipped(positionOf: (resident: Resident) => number | undefined): [Resident, Warning][] {
    const { history, residents } = this.knowledge;
    const positions = new Map([...residents].map(([id, resident]) => [id, positionOf(resident) ?? Infinity]));
    const unmet = new Set([...residents.values()].flatMap(({ id, isMet }) => (isMet ? [] : id)));
    const all = history?.skip(unmet, (id) => positions.get(id) ?? Infinity) ?? [];
    return all.flatMap(([id, warning]): [Resident, Warning][] => {
      const resident = residents.get(id);
      return resident ? [[resident, warning]] : [];
    });
  }

  /** The resource needs no step, so its saved record stays. */
  pass({ unchanged, before }: Application, isPreview: boolean): void {
    this.knowledge = isPreview ? { ...unchanged, previewed: before } : unchanged;
  }
}
