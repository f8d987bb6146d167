import { randomBytes } from "node:crypto";
import { posix } from "node:path";
import type { Access } from "../access";
import { hasCode, HostError } from "../error";
import type { Hosts } from "../hosts";
import { differing } from "./attributes";
import type { WriteOptions } from "./options";
import type { Session } from "./session";
import { type Snapshot, sumOf } from "./snapshot";
import { lockName, write, type Write } from "./write";

export interface Plan {
  /** Missing if there is nothing to do. */
  write?: Write;
  /** The write that takes this one back out of a file that someone else has changed since. */
  retract?(current: Snapshot): Write;
}

export type Planner<P> = (snapshot: Snapshot, session: Session) => Promise<P>;

const MAX_ATTEMPTS = 8;
let lastTime = 0;

/** One change to one file, planned again whenever the file turns out to differ from what was read. */
export class Transaction<P extends Plan> {
  /** A write that was sent, and whose outcome never came back. */
  unconfirmed: { plan: P; before: Snapshot } | undefined;
  backupFile: string | undefined;
  private readonly id = randomBytes(8).toString("hex");
  private attempts = 0;

  constructor(
    /** The file as last seen. Undefined once that is in doubt. */
    public snapshot: Snapshot | undefined,
    /** Whether it was read just now. If not, only a write may rely on it, because the host checks that. */
    private isFresh: boolean,
    private readonly path: string,
    private readonly options: WriteOptions,
  ) {}

  /** Gives the plan that was carried out. */
  run(hosts: Hosts, access: Access, planner: Planner<P>): Promise<P> {
    return hosts.use(access, (session) => this.loop(session, planner, this.options, false));
  }

  private async loop<Q extends Plan>(
    session: Session,
    planner: Planner<Q>,
    options: WriteOptions,
    final: boolean,
  ): Promise<Q> {
    let holdsLock = false;
    try {
      for (let tries = 0; tries < MAX_ATTEMPTS; tries++) {
        const before = this.snapshot ?? (await this.read(session));
        const earlier = this.unconfirmed?.plan as Q | undefined;
        if (earlier?.write && isOutcomeOf(before, earlier.write)) return this.confirm(earlier);

        const plan = await planner(before, session).catch((error: unknown) => {
          if (this.isFresh || hasCode(error, "CONNECTION_LOST")) throw error;
        });
        if (!plan?.write) {
          // If nothing is left to do after a write in doubt, that write went through and someone has added to it.
          if (plan && this.isFresh) return this.confirm(earlier ?? plan);
          await this.read(session, before);
          continue;
        }

        const outcome = await this.send(session, before, plan, plan.write, options, final);
        holdsLock = outcome.type === "conflict";
        if (outcome.type === "written") {
          this.snapshot = outcome.snapshot;
          return this.confirm(plan);
        }
        if (outcome.type === "overtaken") await this.retract(session, plan, outcome.error);
        await this.read(session, before);
      }
      throw new HostError(
        "CONTENDED",
        "The file kept changing while it was being edited. Stop what writes to it, and run again.",
      );
    } finally {
      if (holdsLock) await session.request({ op: "unlock" }).catch(() => {});
    }
  }

  private async send(
    session: Session,
    before: Snapshot,
    plan: Plan,
    change: Write,
    options: WriteOptions,
    final: boolean,
  ) {
    const backupPrefix = before.file && change.content ? backupPrefixOf(this.path, options, session) : undefined;
    lastTime = Math.max(Date.now(), lastTime + 1);
    const backupTime = new Date(lastTime).toISOString().replaceAll(":", "");
    const backupFile = backupPrefix && `${backupPrefix}${backupTime}~`;
    const attempt = { id: this.id, attempt: this.attempts++, backupPrefix, backupTime, final };
    this.snapshot = undefined;
    try {
      const outcome = await write(session, before, change, options, attempt);
      if (outcome.type === "written") this.backupFile = backupFile;
      return outcome;
    } catch (error) {
      if (hasCode(error, "CONNECTION_LOST", "TIMEOUT") && !final) {
        this.unconfirmed = { plan: plan as P, before };
        this.backupFile = backupFile;
      } else if (this.unconfirmed?.before.file?.sum === before.file?.sum) {
        // The earlier attempt had left no trace, and this one has called it off.
        this.unconfirmed = undefined;
      }
      throw error;
    }
  }

  private async retract(session: Session, plan: Plan, refusal: HostError): Promise<never> {
    const { afterWrite, unsafeWrites } = this.options;
    const planner = (current: Snapshot) => Promise.resolve({ write: plan.retract?.(current) });
    await this.loop(session, planner, { afterWrite, unsafeWrites }, true).catch((error: Error) => {
      const message = `The write was refused, someone else wrote the file meanwhile, and ours could NOT be taken back: ${error.message}`;
      throw new HostError(refusal.code, message, refusal.output);
    });
    throw refusal;
  }

  private async read(session: Session, known?: Snapshot): Promise<Snapshot> {
    // A write in doubt may still be running its hook, and may yet be rolled back.
    const lock = this.unconfirmed && posix.join(posix.dirname(this.path), lockName(this.path));
    const snapshot = await session.read(this.path, known, lock);
    if (snapshot.path !== this.path) {
      throw new HostError("CONTENDED", `The path now leads to another file, ${snapshot.path}. Run again.`);
    }
    this.isFresh = true;
    return (this.snapshot = snapshot);
  }

  private confirm<Q>(plan: Q): Q {
    this.unconfirmed = undefined;
    return plan;
  }
}

function isOutcomeOf({ file }: Snapshot, { content, attributes }: Write): boolean {
  if (content === null || !file) return content === null && !file;
  return (!content || content.equals(file.content)) && Object.keys(differing(attributes, file.attributes)).length === 0;
}

function backupPrefixOf(path: string, { backup }: WriteOptions, session: Session): string | undefined {
  if (!backup) return undefined;
  const name = posix.basename(path).slice(0, 200);
  if (backup === true || !backup.directory) return posix.join(posix.dirname(path), `${name}.`);
  // Files of one name from different folders can share the directory.
  return posix.join(session.absolute(backup.directory), `${name}.${sumOf(path).slice(0, 8)}.`);
}
