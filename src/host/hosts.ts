import type { Access } from "./access";
import { isBuiltIn, nameOf } from "./connection";
import { Dialling, type Tell } from "./dialling";
import { hasCode } from "./error";
import { Session } from "./files/session";
import { Passwords } from "./passwords";
import { ShellPool } from "./shell-pool";
import { Spawner } from "./spawned/spawner";
import type { Dialler } from "./ssh/dialler";
import type { Transport } from "./transport";

/** An idle connection may have died unnoticed, which is found out in the same way as a cut. */
const RECONNECTS = 2;

/** Every connection of one run. */
export class Hosts {
  private readonly pools = new Map<Transport, { shells: ShellPool; lookups: Map<string, string> }>();
  private readonly spawner: Spawner;
  private dialler: Promise<Dialler> | undefined;

  constructor(
    private readonly tell: Tell = () => {},
    private readonly passwords = new Passwords(),
    private readonly dialling = new Dialling(tell),
  ) {
    this.spawner = new Spawner(dialling);
  }

  /** Runs `work` with a shell of its own. If the connection is cut, `work` is run again over a new one. */
  async use<T>(access: Access, work: (session: Session) => Promise<T>): Promise<T> {
    const tell = (message: string) => this.tell(nameOf(access.connection), message);
    for (let cuts = 0; ; cuts++) {
      const transport = await this.connect(access);
      const pool = this.pools.get(transport) ?? {
        shells: new ShellPool(transport, this.passwords),
        lookups: new Map<string, string>(),
      };
      this.pools.set(transport, pool);
      let session: Session | undefined;
      try {
        session = new Session(access, await pool.shells.greeting(access), { ...pool, keys: transport.keys, tell });
        return await work(session);
      } catch (error) {
        if (!hasCode(error, "CONNECTION_LOST") || cuts === RECONNECTS) throw error;
      } finally {
        session?.release();
      }
    }
  }

  /** Shares no connection with this one, only its dial limits. */
  afresh(): Hosts {
    return new Hosts(this.tell, this.passwords.fork(), this.dialling);
  }

  async close(): Promise<void> {
    for (const { shells } of this.pools.values()) shells.close();
    this.spawner.close();
    (await this.dialler)?.close();
  }

  private async connect(access: Access): Promise<Transport> {
    const { connection } = access;
    if (!isBuiltIn(connection)) return this.spawner.connect(connection, access);
    // ssh2 is slow to load, and the other connections have no use for it.
    this.dialler ??= import("./ssh/dialler.js").then(({ Dialler }) => new Dialler(this.passwords, this.dialling));
    return (await this.dialler).connect(connection, access);
  }
}
