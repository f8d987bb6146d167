import { type Access, secondsOf } from "../access";
import { Attempt } from "../attempt";
import { addressOf, type SpawnedConnection, type SystemSshConnection } from "../connection";
import type { Dialling } from "../dialling";
import { HostError } from "../error";
import type { Transport } from "../transport";
import { commandTransport, local } from "./command";
import { planLogin } from "./ssh-arguments";
import { SystemSsh } from "./system-ssh";

/** Keeps one transport for each connection that a program of this machine makes. */
export class Spawner {
  private readonly attempts = new Map<string, Attempt<Transport & { isAlive?: boolean }>>();
  private readonly logins: SystemSsh[] = [];

  constructor(private readonly dialling: Dialling) {}

  async connect(connection: "local" | SpawnedConnection, access: Access): Promise<Transport> {
    if (process.platform === "win32" && (connection === "local" || "ssh" in connection))
      throw new HostError("TOOL_MISSING", '"local" and { ssh } are not supported on Windows. Use { host }, or WSL.');
    if (connection === "local") return local;
    const address = addressOf(connection);
    const attempt = this.attempts.get(address) ?? new Attempt();
    this.attempts.set(address, attempt);
    const start = async () =>
      "ssh" in connection ? this.logIn(connection, access) : commandTransport(connection, this.dialling.tell);
    return attempt.get(access.patience, start, ({ isAlive = true }) => isAlive);
  }

  close(): void {
    for (const login of this.logins.splice(0)) login.close();
  }

  private async logIn(connection: SystemSshConnection, access: Access): Promise<SystemSsh> {
    const seconds = secondsOf(access);
    const plan = await planLogin(connection, seconds);
    const login = await this.dialling.persist({ name: connection.ssh, patience: access.patience }, () =>
      this.dialling.inTurn(plan.firstHop, () => SystemSsh.logIn(connection.ssh, plan, seconds, this.dialling.tell)),
    );
    this.logins.push(login);
    return login;
  }
}
