import { posix } from "node:path";
import * as pulumi from "@pulumi/pulumi";
import type { Target } from "../provider/inputs/hints";
import type { Member } from "./order/member";
import { Order } from "./order/order";
import { isPending, isPlain, type Props, resolved } from "./prepare";
import { Relay } from "./saved-stack/relay";

/** A file that the program edits. */
interface File {
  /** How to read it, once that is known. */
  target?: Target;
  /** What is known of the secrecy of each of its resources' text. */
  secrecies: Secrecy[];
  /** Whether a resource has had its turn on it. */
  isBegun: boolean;
}

/** Undefined while a value is pending, or unknown. */
export interface Secrecy {
  isSecret?: boolean;
}

/** A resource's place among those on its file, once it is its turn. */
export interface Place {
  upcoming: Target[];
  /** Those of the resources that are, or may turn out to be, on the file. */
  secrecies: () => { own: Secrecy[]; unplaced: Secrecy[] };
}

/** How many other files a resource announces. One that carried them all would be the largest, and arrive last. */
const WINDOW = 24;

const programs = new WeakMap<object, Program>();

/** The resources that one run of a program has declared. The Automation API runs many programs in one process. */
export class Program {
  /** Set once any resource has had its turn. One declared after that may have been waiting for something. */
  isUnderWay = false;
  readonly order = new Order();
  readonly relay = new Relay();
  private readonly unplaced = new Set<Secrecy>();
  private readonly files = new Map<string, File>();

  static current(): Program {
    const run = pulumi.runtime.getStackResource() ?? Program;
    const program = programs.get(run) ?? new Program();
    programs.set(run, program);
    return program;
  }

  /** Settles when it is a resource's turn on its file. */
  async takeTurn(member: Member, args: Props, secrecy: Secrecy, isDependent: boolean): Promise<Place> {
    const { connection, become, timeout, path } = args;
    this.unplaced.add(secrecy);
    const where = await resolved<unknown[]>([addressOf(connection), path]);
    if (typeof where?.[1] !== "string") return { upcoming: [], secrecies: () => ({ own: [], unplaced: [] }) };
    this.unplaced.delete(secrecy);

    const key = JSON.stringify([where[0], posix.normalize(where[1].replace(/^~\//, ""))]);
    const file = this.files.get(key) ?? { secrecies: [], isBegun: false };
    if (!this.files.has(key))
      void resolved<Target>({ connection, become, timeout, path, isDependent }).then(
        (target) => (file.target = target),
      );
    this.files.set(key, file);
    if (secrecy.isSecret !== false) file.secrecies.push(secrecy);

    await this.order.takeTurn(member, key);
    const upcoming = file.isBegun ? [] : this.filesAfter(file);
    this.isUnderWay = file.isBegun = true;
    return { upcoming, secrecies: () => ({ own: file.secrecies, unplaced: [...this.unplaced] }) };
  }

  private filesAfter(file: File): Target[] {
    const all = [...this.files.values()];
    const index = all.indexOf(file);
    return [...all.slice(index + 1, index + 1 + WINDOW), ...all.slice(0, index)]
      .slice(0, WINDOW)
      .flatMap(({ target }) => target ?? []);
  }
}

/** Just the part of a connection that says where it goes, so that a slow key does not hold up the place in line. */
function addressOf(connection: unknown): unknown {
  if (isPlain(connection)) {
    const { host, port, proxy, ssh, args, command } = connection;
    return [host, port ?? 22, addressOf(proxy), ssh, args ?? [], command];
  }
  return isPending(connection)
    ? pulumi.output(connection as Props).apply((value) => pulumi.output(addressOf(value)))
    : connection;
}
