import type { Access } from "./access";
import { hasCode } from "./error";
import { Session } from "./files/session";
import { Passwords } from "./passwords";
import { ShellPool } from "./shell-pool";
import type { Dialler } from "./ssh/dialler";
import { local, type Transport } from "./transport";

/** An idle connection may have died unnoticed, which is found out in the same way as a cut. */
const RECONNECTS = 2;

/** Every connection of one run. */
export class Hosts {
  private readonly pools = new Map<Transport, { shells: ShellPool; lookups: Map<string, string> }>();
  private dialler: Promise<Dialler> | undefined;

  constructor(private readonly passwords = new Passwords()) {}

  /** Runs `work` with a shell of its own. If the connection is cut, `work` is run again over a new one. */
  async use<T>(access: Access, work: (session: Session) => Promise<T>): Promise<T> {
    for (let cuts = 0; ; cuts++) {
      const transport = await this.connect(access);
      const pool = this.pools.get(transport) ?? {
        shells: new ShellPool(transport, this.passwords),
        lookups: new Map<string, string>(),
      };
      this.pools.set(transport, pool);
      let session: Session | undefined;
      try {
        session = new Session(access, await pool.shells.greeting(access), { ...pool, keys: transport.keys });
        return await work(session);
      } catch (error) {
        if (!hasCode(error, "CONNECTION_LOST") || cuts === RECONNECTS) throw error;
      } finally {
        session?.release();
      }
    }
  }

  /** Shares no connection with this one. */
  afresh(): Hosts {
    return new Hosts(this.passwords.fork());
  }

  async close(): Promise<void> {
    for (const { shells } of this.pools.values()) shells.close();
    (await this.dialler)?.close();
  }

  private async connect(access: Access): Promise<Transport> {
    if (access.connection === "local") return local;
    // ssh2 is slow to load, and a local edit has no use for it.
    this.dialler ??= import("./ssh/dialler.js").then(({ Dialler }) => new Dialler(this.passwords));
    return (await this.dialler).connect(access.connection, access);
  }
}
