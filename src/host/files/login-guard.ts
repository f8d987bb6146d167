import { setTimeout as sleep } from "node:timers/promises";
import { type Access, Patience, secondsOf } from "../access";
import type { Connection } from "../connection";
import { hasCode, type HostError, isNoAccess } from "../error";
import type { Hosts } from "../hosts";
import type { Session } from "./session";

const RELOAD_TRIES = 6;
/** The host waits this much longer than `timeout` for our verdict, and its hook needs a moment more. */
const ROLLBACK_SECONDS = 15;

/** Keeps a write from locking its user out. All its logins start from scratch, sudo included. */
export class LoginGuard {
  /** When the host was told to change the file, until it has said what came of that. */
  private armedAt: number | undefined;
  private readonly access: Access;

  constructor(
    private readonly hosts: Hosts,
    { access, machine }: Session,
  ) {
    this.access = { ...access, savedKeys: machine.keys, patience: Patience.Glance };
  }

  get isArmed(): boolean {
    return this.armedAt !== undefined;
  }

  arm(): void {
    this.armedAt = Date.now();
  }

  disarm(): void {
    this.armedAt = undefined;
  }

  /** Gives the reason why a login fails, within the time that the host waits for it. A server may be just reloading. */
  async tryLogin(): Promise<string | undefined> {
    const limit = secondsOf(this.access) * 1000;
    const deadline = Date.now() + limit;
    const timer = new AbortController();
    const login = this.afresh(
      { ...this.access, connection: unshared(this.access.connection) },
      () => Promise.resolve(undefined),
      (error, tries) => error.code === "UNREACHABLE" && tries < RELOAD_TRIES && Date.now() < deadline,
    );
    try {
      return await Promise.race([
        login.catch((error: Error) => error.message),
        sleep(limit, "it took too long.", timer),
      ]);
    } finally {
      timer.abort();
    }
  }

  /** Runs `work` once the host lets us in again after a cut, which may take until it has rolled back by itself. */
  afterCut<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const since = this.armedAt ?? Date.now();
    const deadline = Math.max(since + secondsOf(this.access) * 1000, Date.now()) + ROLLBACK_SECONDS * 1000;
    let refusals = 0;
    return this.afresh(this.access, work, (error) =>
      hasCode(error, "LOGIN_REFUSED", "BECOME_FAILED") ? ++refusals < RELOAD_TRIES : Date.now() < deadline,
    );
  }

  private async afresh<T>(
    access: Access,
    work: (session: Session) => Promise<T>,
    mayRetry: (error: HostError, tries: number) => boolean,
  ): Promise<T> {
    let hosts = this.hosts;
    for (let tries = 1; ; tries++) {
      hosts = hosts.afresh();
      try {
        return await hosts.use(access, work);
      } catch (error) {
        if (!isNoAccess(error) || !mayRetry(error, tries)) throw error;
        await sleep(Math.min(tries * 200, 3000));
      } finally {
        await hosts.close();
      }
    }
  }
}

/** An ssh that is given as a command may go through a master of the user's, which proves no login. */
function unshared(connection: Connection): Connection {
  const [program = "", ...words] = typeof connection === "object" && "command" in connection ? connection.command : [];
  return /(^|\/)ssh$/.test(program) ? { command: [program, "-o", "ControlPath=none", ...words] } : connection;
}
