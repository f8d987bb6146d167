import { type Access, Patience } from "../../host/access";
import { addressOf, isSpawned, nameOf } from "../../host/connection";
import { hasCode, HostError, isNoAccess } from "../../host/error";
import { areDifferent, isRealId, type Machine, sharesRoot } from "../../host/files/session";
import { keyMismatch, typeOf } from "../../host/ssh/host-key";
import type { State } from "../state";
import type { Opened, Run } from "./run";
import { MOST_WAYS } from "./views";

/** Whether an opened file is the one that a saved resource belongs to. */
export async function isSameFile(run: Run, opened: Opened, state: State): Promise<boolean> {
  const isSame = opened.file.path === state.undo.path && (await isSameMachine(run, opened, state));
  if (isSame && opened.machine.address !== state.undo.machine.address)
    run.switches.set(placeOf(state), opened.access.connection);
  return isSame;
}

/** A new resource inherits from those that were saved for its file, also by another way to the machine. */
export async function learnOtherWays(run: Run, { file, machine }: Opened, label: string): Promise<void> {
  const ways = run.stack.elsewhere(machine, file.path);
  const learn = async (states: State[]) => {
    const [first, ...rest] = states.filter((state) => !run.stack.hasDropped(state));
    if (!first) return;
    const other = await run.open(await reachSaved(run, first, Patience.Glance), file.path);
    if (other.file === file) for (const state of [first, ...rest]) file.learn(state);
    else if (sharesRoot(machine, other.machine)) run.printer.warn(label, [seenTwice(first)]);
  };
  // A way that has closed fails its own resources' steps.
  if (ways.length <= MOST_WAYS) await Promise.allSettled(ways.map(learn));
}

function seenTwice({ spec }: State): string {
  return `${spec.label} may be this very file, seen with other mounts. If so, the two do not share an original, and its delete can undo this edit. Give both one connection first.`;
}

function placeOf({ undo: { machine } }: State): string {
  return `${machine.id} ${machine.address}`;
}

type Reached = Pick<Opened, "access" | "machine"> & Partial<Pick<Opened, "file">>;

async function isSameMachine(run: Run, reached: Reached, state: State) {
  const { access, machine } = reached;
  const { connection } = access;
  const saved = state.undo.machine;
  if (isSpawned(connection) || isSpawned(state.spec.options.connection)) return isSameWithoutKey(run, reached, state);
  const savedKey = saved.keys[saved.address];
  if (connection === "local" || !savedKey || !machine.hostKey) return machine.address === saved.address;
  const hasMoved = machine.address !== saved.address;
  if (hasMoved && machine.id !== saved.id) return false;
  if (!hasMoved && connection.hostKeyCheck === "off" && !connection.hostKey) return true;
  if (typeOf(machine.hostKey) === typeOf(savedKey)) return machine.hostKey === savedKey;
  // A machine has a key of each type, and shows the one that is asked for.
  try {
    return await run.hosts.use({ ...access, connection: { ...connection, hostKey: savedKey } }, () =>
      Promise.resolve(true),
    );
  } catch (error) {
    if (hasCode(error, "HOST_KEY_MISMATCH")) return false;
    throw error;
  }
}

/**
 * Containers of one image share an id, or have none. So a new way in is compared with the old or, if that has gone,
 * must lead to our work.
 */
async function isSameWithoutKey(run: Run, { access, machine, file }: Reached, state: State) {
  const {
    spec,
    undo: { machine: saved },
  } = state;
  if (areDifferent(machine.id, saved.id)) return false;
  if (machine.address === saved.address) return true;
  const former = await machineAt(run, spec.access(Patience.Glance, saved.keys)).catch(() => undefined);
  if (former?.id === saved.id) {
    if (former.root !== machine.root) return false;
    if (former.instance && machine.instance) return former.instance === machine.instance;
  }
  if (machine.id !== saved.id) return false;
  if (former?.id === saved.id && isRealId(saved.id)) return true;
  if (!file) return false;
  return !(await run.hosts.use(access, (session) => file.isForeignTo([state, ...run.stack.beside(state)], session)));
}

function machineAt(run: Run, access: Access): Promise<Machine> {
  return run.hosts.use(access, (session) => Promise.resolve(session.machine));
}

/** Whether the machine is gone, refuses the login, or is no longer the same one. */
export function isBeyondReach(error: unknown): error is HostError {
  return isNoAccess(error) || hasCode(error, "HOST_KEY_MISMATCH", "HOST_KEY_UNKNOWN", "BAD_KEY");
}

export function mayForget({ spec }: State): boolean {
  return spec.options.deleteUnreachable === true || isSwitchedOn("LINEINFILE_DELETE_UNREACHABLE");
}

export function isSwitchedOn(variable: string): boolean {
  return /^(true|1)$/i.test(process.env[variable] ?? "");
}

/** Reaches the machine of a saved resource: by its saved login, else by one that has worked for it in this run. */
export async function reachSaved(run: Run, state: State, patience: Patience = Patience.Wait): Promise<Access> {
  const { spec, undo } = state;
  const tryLogin = async (access: Access) => {
    const machine = await machineAt(run, access);
    if (await isSameMachine(run, { access, machine }, state)) return { ...access, patience };
    if (!machine.hostKey) throw anotherMachine(nameOf(access.connection));
    const savedKey = undo.machine.keys[undo.machine.address] ?? "";
    throw keyMismatch(addressOf(access.connection), machine.hostKey, [savedKey], "the state");
  };
  const saved = (how: Patience) => spec.access(how, undo.machine.keys);
  try {
    return await tryLogin(saved(Patience.Glance));
  } catch (error) {
    if (!isBeyondReach(error)) throw error;
    const successor = run.switches.get(placeOf(state));
    if (successor && (isSpawned(successor) || isSpawned(spec.options.connection)))
      return { ...saved(patience), connection: successor };
    // Without a host key, only the same way in is known to be no clone.
    const { address, keys } = undo.machine;
    const isOurs = ({ machine }: { machine: Machine }) =>
      keys[address] ? machine.hostKey === keys[address] : machine.address === address;
    for (const { access } of [...run.logins.values()].filter(isOurs)) {
      const { connection, become } = access;
      const worked = { ...saved(Patience.Glance), connection };
      for (const candidate of [worked, { ...worked, become }]) {
        const reached = await tryLogin(candidate).catch(() => undefined);
        if (reached) return reached;
      }
    }
    if (patience !== Patience.Wait || mayForget(state) || !hasCode(error, "UNREACHABLE")) throw error;
    return tryLogin(saved(Patience.Wait));
  }
}

function anotherMachine(name: string): HostError {
  return new HostError(
    "HOST_KEY_MISMATCH",
    `${name} has another machine id than the state has. It was rebuilt, or the connection now leads elsewhere.`,
  );
}
