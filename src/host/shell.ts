import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { connectionLost, noShell, silence } from "./error";
import { type Reply, ReplyReader } from "./reply";
import type { Channel } from "./transport";

/** A request's arguments, as scripts/arguments.sh lists them. */
export type Arguments = Readonly<Record<string, string | number | boolean | readonly string[] | undefined>>;

/** The host enforces `timeout` on hooks and locks, and needs a moment more to say so. */
const GRACE_SECONDS = 2;
const SLICE_BYTES = 256 * 1024;
/** A host that waits says little, so larger chunks are not searched. */
const NOTICE_BYTES = 4096;

interface Extras {
  content?: Buffer;
  onExit?: typeof noShell;
  onWait?: () => void;
}

/** A shell on the host that answers one request at a time. scripts/protocol.sh describes the exchange. */
export class Shell {
  isAlive = true;
  /** Random, so that no file and no start-up script can imitate a reply. */
  private readonly mark = randomBytes(12).toString("hex");
  private pending: { receive(chunk: Buffer): void; fail(exited: boolean): void } | undefined;
  private stderr = "";

  constructor(
    private readonly channel: Channel,
    private readonly onSilence: () => void,
  ) {
    channel.stdout.on("data", (chunk: Buffer) => this.pending?.receive(chunk));
    channel.stderr.on("data", (chunk: Buffer) => (this.stderr = (this.stderr + chunk.toString()).slice(-500)));
    void channel.ended.then((exited) => {
      this.isAlive = false;
      this.pending?.fail(exited);
    });
  }

  /** Sends the scripts, and gives the host's greeting. */
  start(seconds: number): Promise<Reply> {
    return this.exchange(`${scripts()}\nserve ${this.mark}\n`, seconds, { onExit: noShell });
  }

  /** `onWait` is called if the host has to wait for a lock. */
  request(args: Arguments, seconds: number, content: Buffer | undefined, onWait: () => void): Promise<Reply> {
    const lines = Object.entries<Arguments[string]>({ ...args, seconds }).flatMap(([name, value]) =>
      [value === true ? "yes" : value === false ? [] : (value ?? [])]
        .flat()
        .map((one) => `${name}=${String(one).replaceAll("\\", "\\\\").replaceAll("\n", "\\n")}\n`),
    );
    return this.exchange(`${this.mark}\n${lines.join("")}\n`, seconds, { content, onWait });
  }

  /** Answers a reply that has an `ask` field. */
  answer(verdict: string, seconds: number): Promise<Reply> {
    return this.exchange(`${verdict}\n`, seconds);
  }

  close(): void {
    this.isAlive = false;
    this.channel.close();
  }

  private exchange(text: string, seconds: number, { content, onExit, onWait }: Extras = {}): Promise<Reply> {
    if (!this.isAlive) return Promise.reject(connectionLost());
    return new Promise<Reply>((resolve, reject) => {
      const reader = new ReplyReader(this.mark);
      // Any sign of life starts the clock again, so the limit is for each step and not for their sum.
      const timer = setTimeout(
        () => {
          finish(() => reject(silence(seconds)));
          this.close();
          this.onSilence();
        },
        (seconds + GRACE_SECONDS) * 1000,
      );
      const finish = (settle: () => void) => {
        clearTimeout(timer);
        this.pending = undefined;
        settle();
      };
      const pending = (this.pending = {
        receive: (chunk: Buffer) => {
          timer.refresh();
          if (chunk.length < NOTICE_BYTES && chunk.includes(`${this.mark} waiting\n`)) onWait?.();
          const reply = reader.add(chunk);
          if (reply) finish(() => resolve(reply));
        },
        fail: (exited: boolean) => {
          const said = `${reader.beginning} ${this.stderr}`;
          finish(() => reject(exited && onExit ? onExit(said) : connectionLost()));
        },
      });
      const send = (offset: number) => {
        if (!content || offset >= content.length || this.pending !== pending) return;
        timer.refresh();
        this.channel.stdin.write(content.subarray(offset, offset + SLICE_BYTES), () => send(offset + SLICE_BYTES));
      };
      this.channel.stdin.write(text);
      send(0);
    });
  }
}

let joined: string | undefined;

/** The scripts, less their comment lines and indentation. */
function scripts(): string {
  const folder = join(__dirname, "scripts");
  return (joined ??= readdirSync(folder)
    .map((name) => readFileSync(join(folder, name), "utf8"))
    .join("")
    .replace(/^ *(#.*\n)?/gm, ""));
}
