import { spawn } from "node:child_process";
import type { Readable, Writable } from "node:stream";
import type { HostKeys } from "./access";

/** A running `sh`. */
export interface Channel {
  stdin: Writable;
  stdout: Readable;
  stderr: Readable;
  /** Settles when it has ended: with true if it exited, and with false if the connection went. */
  ended: Promise<boolean>;
  /** Ends its input. A write in progress still runs to its end. */
  close(): void;
}

/** A way to start shells on one machine as one user. */
export interface Transport {
  /** The keys that the machine and its bastions showed. */
  readonly keys: HostKeys;
  /** Gives undefined if the server will not open one more session. */
  open(): Promise<Channel | undefined>;
  close(): void;
}

export const local: Transport = {
  keys: {},
  open() {
    // Detached, so that a Ctrl-C meant for Pulumi cannot stop a write halfway.
    const child = spawn("sh", [], { detached: true });
    const ended = new Promise<boolean>((resolve) =>
      child.on("error", () => resolve(true)).on("close", () => resolve(true)),
    );
    const { stdin, stdout, stderr } = child;
    return Promise.resolve({ stdin, stdout, stderr, ended, close: () => stdin.end() });
  },
  close() {},
};
