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
  open(seconds: number): Promise<Channel | undefined>;
  close(): void;
}
