import { setTimeout as sleep } from "node:timers/promises";
import pLimit, { type Limit } from "p-limit";
import { type Access, addressOf, Patience, type SshConnection, trustsFirstUse } from "../access";
import { Attempt } from "../attempt";
import { hasCode } from "../error";
import type { Passwords } from "../passwords";
import { Dropped, SshClient } from "./client";
import { keyMismatch, typeOf } from "./host-key";
import { trustFor } from "./trust";

/** A default sshd starts to drop handshakes at ten. */
const DIALS_PER_HOST = 8;
const DIALS_IN_ALL = 32;
/** A key may be installed just after sshd starts, but each refusal counts against us on the host. A password goes once. */
const LOGIN_TRIES = 3;
const DROP_TRIES = 4;

type Terms = Pick<Access, "patience" | "savedKeys">;

/** Keeps one connection for each host and login, bastions included. */
export class Dialler {
  private readonly attempts = new Map<string, Attempt<SshClient>>();
  private readonly clients: SshClient[] = [];
  /** What each address showed first in this run, so that a reconnection is checked too. */
  private readonly seen = new Map<string, string>();
  private readonly limits = new Map<string, Limit>();
  private readonly overall = pLimit(DIALS_IN_ALL);

  constructor(private readonly passwords: Passwords) {}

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
    const { dialErrorLimit = 10 } = connection;
    const allowed = terms.patience < Patience.Wait ? 1 : dialErrorLimit < 0 ? Infinity : dialErrorLimit;
    for (let [tries, refusals] = [1, 0]; ; tries++) {
      const via = connection.proxy && (await this.connect(connection.proxy, terms));
      try {
        const client = await this.limitFor(connection)(() =>
          this.overall(() => SshClient.dial(connection, trust, this.passwords, via)),
        );
        this.clients.push(client);
        if (trustsFirstUse(connection)) this.seen.set(address, client.keys[address] ?? "");
        return client;
      } catch (error) {
        if (error instanceof Dropped && tries < DROP_TRIES) await sleep(tries * (100 + Math.random() * 300));
        else if (tries >= allowed) throw error;
        else if (hasCode(error, "UNREACHABLE")) await sleep(Math.min(tries * 750, 5000));
        else if (hasCode(error, "LOGIN_REFUSED") && mayHaveKey(connection) && ++refusals < LOGIN_TRIES)
          await sleep(2000 * refusals);
        else throw error;
      }
    }
  }

  private limitFor({ host }: SshConnection): Limit {
    const limit = this.limits.get(host) ?? pLimit(DIALS_PER_HOST);
    this.limits.set(host, limit);
    return limit;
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
  const {
    user = "root",
    password,
    privateKey,
    privateKeyPath,
    privateKeyPassword,
    agentSocketPath,
    proxy,
  } = connection;
  const credentials = [user, password, privateKey, privateKeyPath, privateKeyPassword, agentSocketPath];
  const trust = connection.hostKey || (connection.hostKeyCheck ?? "first-use");
  return JSON.stringify([addressOf(connection), credentials, trust, proxy && loginId(proxy)]);
}
