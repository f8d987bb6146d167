import { posix } from "node:path";
import { type Access, type HostKeys, secondsOf } from "../access";
import { addressOf, isSpawned } from "../connection";
import { projectFolder } from "../project";
import type { Reply } from "../reply";
import type { Arguments, Shell } from "../shell";
import type { Lease, ShellPool } from "../shell-pool";
import { faultIn } from "./faults";
import { interruptionIn } from "./interruption";
import { fileIn, keyOf, MAX_BYTES, type Snapshot, sumOf } from "./snapshot";

/** What a session has learnt about the machine. */
export interface Machine {
  address: string;
  /** The key that it showed to the built-in client, and the keys of all hops. */
  hostKey: string | undefined;
  keys: HostKeys;
  /** A hash of the machine's own id. It tells apart clones that share a host key, and stands in where there is no key. */
  id: string;
  /** Its present boot, mounts and root folder. Empty if it does not say. */
  instance: string;
  /** The device and inode of that folder, which even a bare chroot can tell. */
  root: string;
  /** The process of the connection's first shell, and its start time, which is "-" where the host hides that. */
  shell: string[];
  /** Equal only for sessions that see the same files. */
  view: string;
  home: string;
  umask: number;
  selinux: boolean;
}

const idOf = (text: string) => sumOf(text).slice(0, 12);
/** Those of machines that have none, as many containers do. */
const NO_IDS = ["", "\n", "uninitialized\n"].map(idOf);

export function isRealId(id: string): boolean {
  return !NO_IDS.includes(id);
}

export function areDifferent(one: string, other: string): boolean {
  return one !== other && isRealId(one) && isRealId(other);
}

/** Whether two sessions have one boot and one root folder, whatever their mounts. */
export function sharesRoot(one: Machine, other: Machine): boolean {
  return one.instance !== "" && one.instance.split("\n")[0] === other.instance.split("\n")[0];
}

/** What the sessions of one connection share. */
export interface Link {
  keys: HostKeys;
  shells: ShellPool;
  lookups: Map<string, string>;
  /** Tells the user what is being waited for. */
  tell(message: string): void;
}

/** Requests to one host. They all go to the same shell, which is taken when the first one is made. */
export class Session {
  readonly machine: Machine;
  private lease: Lease | undefined;

  constructor(
    readonly access: Access,
    greeting: Reply,
    private readonly link: Link,
  ) {
    const { keys } = link;
    const address = addressOf(access.connection);
    const instance = greeting.text("view") ?? "";
    this.machine = {
      address,
      hostKey: keys[address],
      keys,
      id: idOf(greeting.text("machine") ?? ""),
      instance,
      root: greeting.text("root") ?? "",
      shell: greeting.text("shell")?.split(" ") ?? [],
      view: `${isSpawned(access.connection) ? address : keys[address]} ${instance || address}`,
      home: greeting.text("home") || "/",
      umask: parseInt(greeting.text("umask") ?? "", 8),
      selinux: Boolean(greeting.text("selinux")),
    };
  }

  /** Resolves a path against the home folder or, on the local machine, the project. Links are left to the host. */
  absolute(path: string): string {
    if (path.startsWith("/")) return path;
    const fromHome = /^~(\/|$)/.test(path);
    const start = fromHome || this.access.connection !== "local" ? this.machine.home : projectFolder();
    return `${start.replace(/\/$/, "")}/${path.replace(fromHome ? /^~\/?/ : /^(\.\/)+/, "")}`;
  }

  /** Reads a file, once no write is under way. Content that is as in `known` is not sent again. */
  async read(given: string, known?: Snapshot): Promise<Snapshot> {
    const path = this.absolute(given);
    const reply = await this.checked({ op: "read", path, key: keyOf(path), sum: known?.file?.sum });
    const file = fileIn(reply, known?.file);
    return {
      path: reply.text("path") ?? "",
      base: reply.text("base") ?? "",
      isDangling: reply.has("dangling"),
      file,
      interruption: interruptionIn(reply, file),
    };
  }

  /** Whether another connection's shell runs on this very machine. */
  async seesShellOf({ shell: [process = "", birth = ""] }: Machine): Promise<boolean> {
    const isTelling = /^\d+$/.test(process) && /^\d+$/.test(birth) && process !== this.machine.shell[0];
    return isTelling && (await this.lookup("birth", process)) === birth;
  }

  /** The id of a user or a group, a path's label, or a process's start time. It is "" if there is none. */
  async lookup(what: "user" | "group" | "label" | "birth", subject: string, base?: string): Promise<string> {
    const known = this.link.lookups.get(`${what} ${subject}`);
    if (known) return known;
    const reply = await this.checked({ op: "lookup", what, subject, base });
    const [value = ""] = (reply.text("value") ?? "").split("\n");
    this.link.lookups.set(`${what} ${subject}`, value);
    return value;
  }

  /** The label that the SELinux policy gives a path, else that of its folder. */
  defaultLabel({ path, base }: Snapshot): Promise<string> {
    return this.lookup("label", path, base);
  }

  /** Removes the empty folders between `base` and `path`. */
  async prune(path: string, base: string): Promise<void> {
    if (posix.dirname(path) !== base) await this.checked({ op: "prune", path, base });
  }

  async request(args: Arguments, content?: Buffer): Promise<Reply> {
    const shell = await this.shell();
    const onWait = () => this.link.tell(`waiting for another run's lock on ${String(args.path)}`);
    const reply = await shell.request({ ...args, limit: MAX_BYTES }, secondsOf(this.access), content, onWait);
    if (reply.has("closing")) shell.close();
    return reply;
  }

  async answer(agrees: boolean): Promise<Reply> {
    return (await this.shell()).answer(agrees ? "yes" : "no", secondsOf(this.access));
  }

  release(): void {
    if (this.lease) this.link.shells.give(this.lease);
    this.lease = undefined;
  }

  private async shell(): Promise<Shell> {
    return (this.lease ??= await this.link.shells.take(this.access)).shell;
  }

  private async checked(args: Arguments): Promise<Reply> {
    const reply = await this.request(args);
    const fault = faultIn(reply, secondsOf(this.access));
    if (fault) throw fault;
    return reply;
  }
}
