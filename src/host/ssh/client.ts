import type { Duplex } from "node:stream";
import { type AnyAuthMethod, Client, type ServerHostKeyAlgorithm } from "ssh2";
import type { HostKeys } from "../access";
import { addressOf, type SshConnection, userOf } from "../connection";
import { connectionLost, Dropped, hasCode, Hopeless, HostError, noShell, USE_SSH } from "../error";
import type { Passwords } from "../passwords";
import type { Channel, Transport } from "../transport";
import { methodsFor } from "./credentials";
import { algorithmsFor, formatKey, keyTypeFor, typeOf } from "./host-key";
import { Login } from "./login";
import type { Trust } from "./trust";

/** One SSH connection. */
export class SshClient implements Transport {
  isAlive = true;
  keys: HostKeys = {};
  private readonly client = new Client();

  /** Dials once, and logs in. */
  static async dial(
    connection: SshConnection,
    trust: Trust,
    passwords: Passwords,
    via?: SshClient,
  ): Promise<SshClient> {
    const methods = await methodsFor(connection);
    let algorithms = algorithmsFor(trust.expected);
    for (let refusal: HostError | undefined; ;) {
      const self = new SshClient();
      try {
        await self.connect(connection, new Login(connection, methods, passwords), { ...trust, algorithms }, via);
        return self;
      } catch (error) {
        const shown = self.keys[addressOf(connection)];
        if (refusal && !shown) throw refusal;
        // A fingerprint does not say which of the host's keys it is, so each is looked at.
        if (!shown || !hasCode(error, "HOST_KEY_MISMATCH") || trust.expected.every(typeOf)) throw error;
        algorithms = algorithms.filter((algorithm) => keyTypeFor(algorithm) !== typeOf(shown));
        refusal ??= error;
        if (algorithms.length === 0) throw refusal;
      }
    }
  }

  open(): Promise<Channel | undefined> {
    return new Promise((resolve, reject) => {
      // The login shell parses this string, whichever shell it is. Everything else goes on standard input.
      this.guard(reject, () =>
        this.client.exec("exec sh", (error, stream) => {
          if (error?.message === "Unable to exec") return reject(noShell("exec request failed"));
          if (error) return this.isAlive ? resolve(undefined) : reject(connectionLost());
          const ended = new Promise<boolean>((end) =>
            stream.on("close", (code: unknown) => end(typeof code === "number")),
          );
          resolve({ stdin: stream, stdout: stream, stderr: stream.stderr, ended, close: () => stream.end() });
        }),
      );
    });
  }

  close(): void {
    this.isAlive = false;
    this.client.destroy();
  }

  private forward(host: string, port: number): Promise<Duplex> {
    return new Promise((resolve, reject) =>
      this.guard(reject, () =>
        this.client.forwardOut("127.0.0.1", 0, host, port, (error, stream) =>
          error ? reject(error) : resolve(stream),
        ),
      ),
    );
  }

  /** ssh2 throws when the connection has already gone. */
  private guard(reject: (error: Error) => void, start: () => void): void {
    try {
      start();
    } catch {
      this.isAlive = false;
      reject(connectionLost());
    }
  }

  private connect(
    connection: SshConnection,
    login: Login,
    trust: Trust & { algorithms: ServerHostKeyAlgorithm[] },
    via: SshClient | undefined,
  ) {
    const { host, port = 22, perDialTimeout } = connection;
    const [address, seconds] = [addressOf(connection), perDialTimeout || 15];
    const unreachable = (cause: string, Kind?: typeof HostError) => notReached(address, cause, Kind);

    return new Promise<void>((resolve, reject) => {
      const fail = (error: HostError) => {
        clearTimeout(timer);
        login.end(false);
        reject(error);
        this.close();
      };
      const timer = setTimeout(() => fail(unreachable(`no answer in ${seconds} s (perDialTimeout)`)), seconds * 1000);
      this.client.on("ready", () => {
        clearTimeout(timer);
        login.end(true);
        resolve();
      });
      this.client.on("close", () => fail(unreachable("it closed the connection", Dropped)));
      this.client.on("error", (error: Error & { level?: string; code?: string }) => {
        // A dead agent is no reason to stop: the other methods may work.
        if (error.level === "agent") return;
        if (/authentication failures/i.test(error.message)) return fail(login.tooManyTries());
        const isDrop = /ECONNRESET|EPIPE|before handshake/.test(error.message);
        if (error.level === "client-authentication") fail(login.refusal());
        else fail(unreachable(error.message || `${error.code}`, isDrop ? Dropped : HostError));
      });

      const hostVerifier = (blob: Buffer): boolean => {
        const key = formatKey(blob);
        this.keys = { ...via?.keys, [address]: key };
        const refusal = trust.judge(key);
        if (refusal) reject(refusal);
        return !refusal;
      };
      const start = (sock: Duplex | undefined) => {
        if (!this.isAlive) return void sock?.destroy();
        this.client.connect({
          ...(sock ? { sock } : { host, port }),
          username: userOf(connection),
          authHandler: (offered, wasAccepted, use) =>
            void login.next(offered, wasAccepted).then((method) => this.isAlive && use(method as AnyAuthMethod), fail),
          hostVerifier,
          algorithms: { serverHostKey: trust.algorithms },
          readyTimeout: 0,
          keepaliveInterval: 10_000,
        });
        this.client.setNoDelay(true);
      };
      Promise.resolve(via?.forward(host, port))
        .then(start)
        .catch((error: Error) => fail(unreachable(via ? `the bastion says "${error.message}"` : error.message)));
    });
  }
}

function notReached(address: string, cause: string, Kind = HostError): HostError {
  const start = `Could not reach ${address}: ${cause}.`;
  if (/no matching/.test(cause))
    return new Hopeless("UNREACHABLE", `${start} The built-in client lacks what this server asks for. ${USE_SSH}`);
  const cure = /ENOTFOUND|EAI_AGAIN|not known|name resolution/.test(cause)
    ? `The name does not resolve, and the built-in client reads no alias from ~/.ssh/config. ${USE_SSH}`
    : "Check the host and port, and that its SSH server is up.";
  return new Kind("UNREACHABLE", `${start} ${cure}`);
}
