import type { Access } from "../access";
import { addressOf, type SshConnection, trustsFirstUse, userOf } from "../connection";
import { Attempt } from "../attempt";
import type { Dialling } from "../dialling";
import { hasCode } from "../error";
import type { Passwords } from "../passwords";
import { SshClient } from "./client";
import { keyMismatch, typeOf } from "./host-key";
import { trustFor } from "./trust";

type Terms = Pick<Access, "patience" | "savedKeys">;

/** Keeps one connection for each host and login, bastions included. */
export class Dialler {
  private readonly attempts = new Map<string, Attempt<SshClient>>();
  private readonly clients: SshClient[] = [];
  /** What each address showed first in this run, so that a reconnection is checked too. */
  private readonly seen = new Map<string, string>();

  constructor(
    private readonly passwords: Passwords,
    private readonly dialling: Dialling,
  ) {}

  async connect(connection: SshConnection, terms: Terms): Promise<SshClient> {
    if (connection.proxy) await this.connect(connection.proxy, terms);
    const address = addressOf(connection);
    const saved = trustsFirstUse(connection) ? terms.savedKeys?.[address] : undefined;
    const id = loginId(connection);
    const attempt = this.attempts.get(id) ?? new Attempt<SshClient>();
    this.attempts.set(id, attempt);

    const get = (pin?: string) =>
      attempt.get(
        terms.patience,
        () => this.dial(connection, saved, terms),
        ({ isAlive }) => isAlive,
        pin,
      );
    // Only a wrong key depends on the key that was expected.
    const client = await get().catch((error: unknown) =>
      hasCode(error, "HOST_KEY_MISMATCH") ? get(saved ?? "") : Promise.reject(error as Error),
    );
    const shown = client.keys[address] ?? "";
    if (!saved || saved === shown) return client;
    // The connection was made for a caller that had no saved key. The host may well have both keys.
    if (typeOf(saved) !== typeOf(shown)) return this.connect({ ...connection, hostKey: saved }, terms);
    throw keyMismatch(address, shown, [saved], "the state");
  }

  close(): void {
    for (const client of this.clients.splice(0)) client.close();
  }

  private async dial(connection: SshConnection, saved: string | undefined, terms: Terms): Promise<SshClient> {
    const address = addressOf(connection);
    const trust = await trustFor(connection, saved ?? this.seen.get(address));
    const { host, proxy, dialErrorLimit } = connection;
    const client = await this.dialling.persist(
      { ...terms, name: address, dialErrorLimit, retriesRefusal: mayHaveKey(connection) },
      async () => {
        const via = proxy && (await this.connect(proxy, terms));
        return this.dialling.inTurn(host, () => SshClient.dial(connection, trust, this.passwords, via));
      },
    );
    this.clients.push(client);
    if (trustsFirstUse(connection)) this.seen.set(address, client.keys[address] ?? "");
    return client;
  }
}

function mayHaveKey({
  password,
  privateKey,
  privateKeyPath,
  agentSocketPath = process.env.SSH_AUTH_SOCK,
}: SshConnection) {
  return password === undefined || Boolean(privateKey || privateKeyPath || agentSocketPath);
}

/** Equal for connections that can share one login. */
function loginId(connection: SshConnection): string {
  const { password, privateKey, privateKeyPath, privateKeyPassword, agentSocketPath, proxy } = connection;
  const credentials = [userOf(connection), password, privateKey, privateKeyPath, privateKeyPassword, agentSocketPath];
  const trust = connection.hostKey || (connection.hostKeyCheck ?? "first-use");
  return JSON.stringify([addressOf(connection), credentials, trust, proxy && loginId(proxy)]);
}
