import { setTimeout as sleep } from "node:timers/promises";
import { type Access, becomeOf, secondsOf } from "./access";
import { Attempt } from "./attempt";
import { hasCode, HostError, noWindows, silence } from "./error";
import type { Passwords } from "./passwords";
import type { Reply } from "./reply";
import { Shell } from "./shell";
import { become } from "./become";
import type { Channel, Transport } from "./transport";

/** A shell that is ready for requests. */
export interface Lease {
  shell: Shell;
  greeting: Reply;
  /** Whom it acts as. */
  identity: string;
}

/** OpenSSH allows ten sessions on a connection, and frees a slot late. */
const MAX_SHELLS = 4;
const OPEN_TRIES = 5;

/** The shells of one connection. They stay open, so that a request costs one round trip. */
export class ShellPool {
  private readonly idle: Lease[] = [];
  private readonly waiting: (() => void)[] = [];
  private readonly greetings = new Map<string, Attempt<Reply>>();
  private count = 0;
  private limit = MAX_SHELLS;

  constructor(
    private readonly transport: Transport,
    private readonly passwords: Passwords,
  ) {}

  /** Proves the login with one shell, before any more. */
  async greeting(access: Access): Promise<Reply> {
    const identity = identityOf(access);
    const attempt = this.greetings.get(identity) ?? new Attempt<Reply>();
    this.greetings.set(identity, attempt);
    const start = async () => {
      const lease = await this.take(access);
      this.give(lease);
      return lease.greeting;
    };
    try {
      return await attempt.get(access.patience, start, () => true);
    } catch (error) {
      if (hasCode(error, "CONNECTION_LOST")) this.greetings.delete(identity);
      throw error;
    }
  }

  give(lease: Lease): void {
    this.idle.push(lease);
    this.waiting.shift()?.();
  }

  close(): void {
    for (const { shell } of this.idle.splice(0)) shell.close();
  }

  async take(access: Access): Promise<Lease> {
    const identity = identityOf(access);
    for (let refusals = 0; ;) {
      const own = this.idle.findIndex((lease) => lease.identity === identity);
      const [spare] = own >= 0 || this.count >= this.limit ? this.idle.splice(Math.max(own, 0), 1) : [];
      if (spare?.identity === identity && spare.shell.isAlive) return spare;
      if (spare) {
        spare.shell.close();
        this.count--;
      } else if (this.count >= this.limit) {
        await new Promise<void>((resolve) => this.waiting.push(resolve));
      } else {
        const lease = await this.open(access, identity);
        if (lease) return lease;
        if (this.count > 0) this.limit = this.count;
        else if (++refusals < OPEN_TRIES) await sleep(100 * refusals);
        else
          throw new HostError("LOGIN_REFUSED", "The SSH server opens no session for this user. Check its MaxSessions.");
      }
    }
  }

  private async open(access: Access, identity: string): Promise<Lease | undefined> {
    const seconds = secondsOf(access);
    let channel: Channel | undefined;
    let lease: Lease | undefined;
    this.count++;
    try {
      channel = await this.openChannel(seconds);
      if (!channel) return undefined;
      // A write to a shell that has ended fails, and `ended` already says so.
      channel.stdin.on("error", () => {});
      await become(channel, access, this.transport, this.passwords);
      const shell = new Shell(channel, () => this.transport.close());
      const greeting = await shell.start(seconds);
      if (/^(CYGWIN|MINGW|MSYS)/.test(greeting.text("system") ?? "")) throw noWindows();
      const missing = greeting.text("missing")?.trim().replaceAll(" ", ", ");
      if (missing === "/dev/null")
        throw new HostError("TOOL_MISSING", "The host has no /dev/null. Mount /dev there, or make it with mknod.");
      if (missing)
        throw new HostError("TOOL_MISSING", `The host lacks ${missing}. Install coreutils or BusyBox there.`);
      return (lease = { shell, greeting, identity });
    } finally {
      if (!lease) {
        channel?.close();
        this.count--;
        this.waiting.shift()?.();
      }
    }
  }

  private openChannel(seconds: number): Promise<Channel | undefined> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(silence(seconds)), (seconds + 1) * 1000);
      void this.transport
        .open(seconds)
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    });
  }
}

function identityOf(access: Access): string {
  return JSON.stringify(becomeOf(access) ?? null);
}
