import { type Access, becomeOf, loginUserOf, Patience, type SshConnection, trustsFirstUse } from "../../host/access";
import type { Machine, Session } from "../../host/files/session";
import type { Snapshot } from "../../host/files/snapshot";
import { Hosts } from "../../host/hosts";
import type { Hints, Target } from "../inputs/hints";
import type { Printer } from "../report/printer";
import { SavedStack } from "./saved-stack";
import { TrackedFile } from "./tracked-file";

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
  /** The folders that deleted resources had made: all between `base` and `path`. */
  readonly madeFolders: { view: string; base: string; path: string }[] = [];
  readonly stack = new SavedStack();
  private readonly byName = new Map<string, Promise<TrackedFile>>();
  private readonly byResolvedPath = new Map<string, TrackedFile>();
  private readonly announced = new Set<string>();

  constructor(
    readonly printer: Printer,
    readonly hosts = new Hosts(),
  ) {}

  /** Finds the file behind a path, and reads it unless this run has. With `recheck`, makes sure that the read holds. */
  open(access: Access, path: string, recheck = false): Promise<Opened> {
    return this.hosts.use(access, async (session) => {
      const { machine } = session;
      this.logins.set(JSON.stringify([access.connection, access.become]), { access, machine });
      const user = becomeOf(access)?.user ?? loginUserOf(access);
      const name = JSON.stringify([machine.view, user, session.absolute(path)]);
      // A new name must not await before it is registered, or two callers would both read the file.
      const known = this.byName.has(name) ? await this.byName.get(name)?.catch(() => undefined) : undefined;
      if (known && !recheck) return { file: known, machine, access, isFresh: false };

      let isFresh = false;
      const read = async () => {
        const snapshot = await (known ? known.reread(session, path) : session.read(path));
        const file = this.track(session, snapshot);
        isFresh = file.isAsRead(snapshot);
        return file;
      };
      const reading = known ? known.turn(read) : read();
      this.byName.set(name, reading);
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
        if (!risksPassword(login.connection, becomeOf(access)?.password !== undefined, isDependent))
          await this.open(access, path);
      })().catch(() => {});
    }
  }

  private track({ machine }: Session, snapshot: Snapshot): TrackedFile {
    const key = `${machine.view} ${snapshot.path}`;
    const file = this.byResolvedPath.get(key) ?? new TrackedFile(snapshot, snapshot.path);
    this.byResolvedPath.set(key, file);
    for (const state of this.stack.on(machine, snapshot.path)) file.learn(state);
    return file;
  }
}

/**
 * Until its own resource's turn, the key saved for a host is not known, so an impostor could be handed a password.
 * And a password has one try, which must wait for any resource that may set it.
 */
function risksPassword(
  connection: "local" | SshConnection | undefined,
  hasSudoPassword: boolean,
  isDependent = false,
): boolean {
  if (!connection || connection === "local") return hasSudoPassword && isDependent;
  const hasPassword = hasSudoPassword || connection.password !== undefined;
  return (
    (hasPassword && (isDependent || trustsFirstUse(connection))) || risksPassword(connection.proxy, false, isDependent)
  );
}
