import { join } from "node:path";
import { type Access, becomeOf, loginUserOf, Patience } from "../../host/access";
import { addressOf, type Connection, isBuiltIn, trustsFirstUse } from "../../host/connection";
import type { Machine } from "../../host/files/session";
import type { Snapshot } from "../../host/files/snapshot";
import { Hosts } from "../../host/hosts";
import type { Hints, Target } from "../inputs/hints";
import type { Spec } from "../inputs/spec";
import type { Printer } from "../report/printer";
import { idOf, type State } from "../state";
import { Keepers } from "./keepers";
import { Neighbours } from "./neighbours";
import { SavedStack } from "./saved-stack";
import { TrackedFile } from "./tracked-file";
import { Views } from "./views";

export interface Opened {
  file: TrackedFile;
  machine: Machine;
  access: Access;
  /** Whether the file was read for this very call. */
  isFresh: boolean;
}

/** What the provider knows during one Pulumi operation. Pulumi starts a new provider process for each. */
export class Run {
  /** By `Spec.key`: the hints of the resources that have been checked. */
  readonly checked = new Map<string, Hints>();
  /** How many checks there have been. Equal resources share an entry above. */
  checks = 0;
  /** The logins that have worked. */
  readonly logins = new Map<string, { access: Access; machine: Machine }>();
  /** By a saved machine's id and address: the new connection that one of its resources has been found to follow it by. */
  readonly switches = new Map<string, Connection>();
  /** The folders that deleted resources had made: all between `base` and `path`. */
  readonly madeFolders: { view: string; base: string; path: string }[] = [];
  /** The saved resources that the program has ended without, and that Pulumi will have us delete. */
  readonly leaving = new Set<string>();
  /** The saved resources that --replace names. */
  readonly replaced = new Set<string>();
  /** The saved resources whose records this run must do without, because the one that it foretells will. */
  readonly ignored = new Set<string>();
  /** By resource: the deletes that have begun, and not failed out of turn. */
  readonly removals = new Map<string, Promise<void>>();
  readonly stack = new SavedStack();
  readonly keepers = new Keepers();
  readonly neighbours = new Neighbours();
  private readonly views = new Views();
  private readonly byName = new Map<string, Promise<TrackedFile>>();
  private readonly byResolvedPath = new Map<string, TrackedFile>();
  private readonly announced = new Set<string>();
  private root: string | undefined;
  private replacingAt: Access["connection"] | undefined;

  constructor(
    readonly printer: Printer,
    readonly hosts = new Hosts((name, message) => printer.note(name, message)),
  ) {}

  get files(): Iterable<TrackedFile> {
    return this.byResolvedPath.values();
  }

  /** A resource that is being replaced is checked a second time, with no old inputs. */
  noteCheck(spec: Spec, hints: Hints, isNew: boolean): void {
    this.replacingAt = isNew && this.checked.has(spec.key) ? spec.options.connection : undefined;
    this.root ??= hints.root;
    this.checked.set(spec.key, hints);
    this.checks++;
  }

  isRetained({ key }: Spec): boolean {
    return this.checked.get(key)?.isRetained === true;
  }

  /** Whether the resource that was checked last is being replaced, and will be on the machine at an address. */
  isReplacingAt(address: string): boolean {
    return this.replacingAt !== undefined && addressOf(this.replacingAt) === address;
  }

  /** Only the program knows where the project is. Without it, a relative local path is where it was. */
  pathOf({ options: { connection, path } }: Spec, saved: State): string {
    return !this.root && this.checks === 0 && isInProject(connection, path) && path === saved.spec.options.path
      ? saved.undo.path
      : path;
  }

  /** Finds the file behind a path, and reads it unless this run has. With `recheck`, makes sure that the read holds. */
  open(given: Access, name: string, recheck = false): Promise<Opened> {
    const access = { ...given, savedKeys: { ...this.stack.keysFor(given.connection), ...given.savedKeys } };
    const path = this.root && isInProject(access.connection, name) ? join(this.root, name) : name;
    return this.hosts.use(access, async (session) => {
      const machine = await this.views.machineOf(session);
      this.logins.set(JSON.stringify([access.connection, access.become]), { access, machine });
      const user = becomeOf(access)?.user ?? (loginUserOf(access) || machine.address);
      const id = JSON.stringify([machine.view, user, session.absolute(path)]);
      // A new name must not await before it is registered, or two callers would both read the file.
      const known = this.byName.has(id) ? await this.byName.get(id)?.catch(() => undefined) : undefined;
      if (known && !recheck) return { file: known, machine, access, isFresh: false };

      let isFresh = false;
      const read = async () => {
        const snapshot = await (known ? known.reread(session, path) : session.read(path));
        const file = this.track(machine, snapshot);
        isFresh = file.isAsRead(snapshot);
        return file;
      };
      const reading = known ? known.turn(read) : read();
      this.byName.set(id, reading);
      return { file: await reading, machine, access, isFresh };
    });
  }

  /** Starts to read files whose resources are still to come, because Pulumi asks about resources one at a time. */
  prefetch(targets: readonly Target[]): void {
    for (const { path, isDependent, ...login } of targets) {
      const id = JSON.stringify([path, login]);
      if (this.announced.has(id)) continue;
      this.announced.add(id);
      // Whatever goes wrong here goes wrong again for the resource itself, which reports it.
      void (async () => {
        const access = { ...login, patience: Patience.Glance };
        if (
          !risksPassword(login.connection, becomeOf(access)?.password !== undefined, {
            isDependent,
            knowsKeys: this.stack.isKnown,
          })
        )
          await this.open(access, path);
      })().catch(() => {});
    }
  }

  private track(machine: Machine, snapshot: Snapshot): TrackedFile {
    const key = `${machine.view} ${snapshot.path}`;
    const file = this.byResolvedPath.get(key) ?? new TrackedFile(snapshot, snapshot.path, this.stack);
    this.byResolvedPath.set(key, file);
    for (const state of this.stack.on(machine, snapshot.path)) {
      if (this.ignored.has(idOf(state))) file.noteSecrets(state);
      else file.learn(state);
    }
    return file;
  }
}

function isInProject(connection: Access["connection"], path: string): boolean {
  return connection === "local" && !/^(\/|~(\/|$))/.test(path);
}

/**
 * Without the saved stack, the key saved for a host is not known before its resource's turn, so an impostor could be
 * handed a password. And a password has one try, which must wait for any resource that may set it.
 */
function risksPassword(
  connection: Connection | undefined,
  hasSudoPassword: boolean,
  terms: { isDependent?: boolean; knowsKeys: boolean },
): boolean {
  const { isDependent = false, knowsKeys } = terms;
  if (!isBuiltIn(connection)) return hasSudoPassword && isDependent;
  const hasPassword = hasSudoPassword || connection.password !== undefined;
  return (
    (hasPassword && (isDependent || (!knowsKeys && trustsFirstUse(connection)))) ||
    risksPassword(connection.proxy, false, terms)
  );
}
