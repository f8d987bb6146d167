import type { Access } from "../access";
import { hasCode, HostError, isNoAccess } from "../error";
import type { Hosts } from "../hosts";
import { differing } from "./attributes";
import { nameBackup } from "./backup";
import { LoginGuard } from "./login-guard";
import type { WriteOptions } from "./options";
import { recover } from "./recovery";
import type { Session } from "./session";
import type { Snapshot } from "./snapshot";
import { write, type Write } from "./write";

export interface Plan {
  /** Missing if there is nothing to do. */
  write?: Write;
  /** The write that takes this one back out of a file that someone else has changed since. */
  retract?(current: Snapshot): Write;
}

export type Planner<P> = (snapshot: Snapshot, session: Session) => Promise<P>;

export interface Terms extends WriteOptions {
  /** Leaves out the hook of an interrupted write too. */
  skipHooks?: boolean;
  /** Is told what was done about an interrupted write. */
  warn(message: string): void;
}

const MAX_ATTEMPTS = 8;
const CUT = "The connection was cut while the new file was in place (verifyLogin), as a firewall rule can do.";
const STILL_LOCKED_OUT =
  "A FRESH LOGIN STILL FAILS: keep any open session to this host, and check its SSH server and sudo.";

/** One change to one file, planned again whenever the file turns out to differ from what was read. */
export class Transaction<P extends Plan> {
  /** A write that was sent, and whose outcome never came back. */
  unconfirmed: { plan: P; before: Snapshot } | undefined;
  backupFile: string | undefined;
  private guard: LoginGuard | undefined;
  /** The hook of an interrupted write refuses the file, which only another write can mend. */
  private refusal: HostError | undefined;

  constructor(
    /** The file as last seen. Undefined once that is in doubt. */
    public snapshot: Snapshot | undefined,
    /** Whether it was read just now. If not, only a write may rely on it, because the host checks that. */
    private isFresh: boolean,
    private readonly path: string,
    private readonly terms: Terms,
  ) {}

  /** Gives the plan that was carried out. */
  async run(hosts: Hosts, access: Access, planner: Planner<P>): Promise<P> {
    try {
      return await hosts.use(access, async (session) => {
        const guard = (this.guard = new LoginGuard(hosts, session));
        try {
          return await this.loop(session, planner, this.terms, false);
        } catch (error) {
          if (!guard.isArmed || !isNoAccess(error)) throw error;
          return this.afterCut(guard, planner);
        }
      });
    } catch (error) {
      if (!hasCode(error, "LOCKED_OUT", "AFTER_WRITE_FAILED") || this.guard?.isArmed) throw error;
      // A hook that has stopped sshd does not always start it again.
      const failure = await this.guard?.tryLogin();
      if (!failure) throw error;
      throw new HostError(error.code, `${error.message}\n${STILL_LOCKED_OUT} ${failure}`, error.output);
    }
  }

  /** A write that may have cut the connection is never sent again. It stands only if the host had heard our verdict. */
  private async afterCut(guard: LoginGuard, planner: Planner<P>): Promise<P> {
    const refuseAnother: Planner<P> = async (snapshot, session) => {
      const plan = await planner(snapshot, session);
      if (!plan.write) return plan;
      this.unconfirmed = undefined;
      throw cutOff();
    };
    try {
      return await guard.afterCut((session) => this.loop(session, refuseAnother, this.terms, false));
    } catch (error) {
      if (!isNoAccess(error)) throw error;
      const hope = "The host rolls back by itself when it hears nothing, but that could not be seen.";
      throw new HostError("LOCKED_OUT", `${CUT} ${hope}\n${STILL_LOCKED_OUT} ${error.message}`);
    }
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
        const before = await this.recovered(session);
        const earlier = this.unconfirmed?.plan as Q | undefined;
        if (earlier?.write && isOutcomeOf(before, earlier.write)) return this.confirm(earlier);

        const plan = await planner(before, session).catch((error: unknown) => {
          if (this.isFresh || hasCode(error, "CONNECTION_LOST")) throw error;
        });
        if (this.refusal) {
          if (!plan?.write) throw this.refusal;
          this.refusal = undefined;
          await recover(session, before, true);
        }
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
        if (outcome.type === "overtaken") {
          await recover(session, before, true);
          await this.retract(session, plan, outcome.error);
        }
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

  /** The file, once any interrupted write has been dealt with. */
  private async recovered(session: Session): Promise<Snapshot> {
    const seen = this.snapshot ?? (await this.read(session));
    if (!seen.interruption) return seen;
    this.snapshot = undefined;
    const { report, wasOvertaken, refusal } = await recover(session, seen, this.terms.skipHooks ?? false);
    const verdict = refusal ?? (wasOvertaken && this.guard?.isArmed ? cutOff() : undefined);
    if (verdict && this.unconfirmed) await this.retract(session, this.unconfirmed.plan, verdict);
    if (verdict && !refusal) throw verdict;
    this.refusal = refusal;
    if (report) this.terms.warn(report);
    return this.read(session, seen);
  }

  private async send(
    session: Session,
    before: Snapshot,
    plan: Plan,
    change: Write,
    options: WriteOptions,
    final: boolean,
  ) {
    const backup = before.file && change.content ? nameBackup(this.path, options, session) : undefined;
    const backupFile = backup && `${backup.prefix}${backup.time}~`;
    const guard = options.verifyLogin ? this.guard : undefined;
    this.snapshot = undefined;
    try {
      const outcome = await write(session, before, change, options, { backup, final, guard });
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
    const { afterWrite, unsafeWrites } = this.terms;
    const planner = (current: Snapshot) => Promise.resolve({ write: plan.retract?.(current) });
    this.unconfirmed = undefined;
    await this.loop(session, planner, { afterWrite, unsafeWrites }, true).catch((error: Error) => {
      const message = `The write was refused, someone else wrote the file meanwhile, and ours could NOT be taken back: ${error.message}`;
      throw new HostError(refusal.code, message, refusal.output);
    });
    throw refusal;
  }

  private async read(session: Session, known?: Snapshot): Promise<Snapshot> {
    const snapshot = await session.read(this.path, known);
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

function cutOff(): HostError {
  return new HostError(
    "LOCKED_OUT",
    `${CUT} The old content was put back, and the login works again. Change the edit so that it spares this connection; if it was not the cause, run again.`,
  );
}

function isOutcomeOf({ file }: Snapshot, { content, attributes }: Write): boolean {
  if (content === null || !file) return content === null && !file;
  return (!content || content.equals(file.content)) && Object.keys(differing(attributes, file.attributes)).length === 0;
}
