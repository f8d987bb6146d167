import { type Access, addressOf, Patience } from "../../host/access";
import { hasCode, type HostError, isNoAccess } from "../../host/error";
import type { Machine } from "../../host/files/session";
import { keyMismatch, typeOf } from "../../host/ssh/host-key";
import type { State, UndoState } from "../state";
import type { Opened, Run } from "./run";

/** Whether an opened file is the one that an undo record belongs to. */
export async function isSameFile(run: Run, opened: Opened, undo: UndoState): Promise<boolean> {
  return opened.file.path === undo.path && (await isSameMachine(run, opened, undo.machine));
}

async function isSameMachine(
  run: Run,
  { access, machine }: Pick<Opened, "access" | "machine">,
  saved: UndoState["machine"],
) {
  const { connection } = access;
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
    const machine = await run.hosts.use(access, (session) => Promise.resolve(session.machine));
    if (await isSameMachine(run, { access, machine }, undo.machine)) return { ...access, patience };
    const savedKey = undo.machine.keys[undo.machine.address] ?? "";
    throw keyMismatch(addressOf(access.connection), machine.hostKey ?? "", [savedKey], "the state");
  };
  const saved = (how: Patience) => spec.access(how, undo.machine.keys);
  try {
    return await tryLogin(saved(Patience.Glance));
  } catch (error) {
    if (!isBeyondReach(error)) throw error;
    const isOurs = ({ machine }: { machine: Machine }) => machine.hostKey === undo.machine.keys[undo.machine.address];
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
