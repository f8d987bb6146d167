// What is saved in users' state. A change to it needs a new FORMAT, a migration in `load`, and a fixture.
import { addressOf, type HostKeys } from "../host/access";
import type { Machine } from "../host/files/session";
import type { Snapshot } from "../host/files/snapshot";
import { LineInFileError } from "../text/error";
import type { Ledger } from "../text/history/trace";
import type { Props } from "./inputs/check-inputs";
import { normalised, Spec } from "./inputs/spec";
import type { AttributeRecord } from "./plan/attributes";

const FORMAT = 1;

/** The outputs beside the inputs. */
export interface Results {
  changed: boolean;
  found: number;
  diff: string;
  drifted: boolean;
  backupFile?: string;
  hostKey?: string;
  revision: string;
}

/** The secret output `undo`. It is saved as one JSON string, which is small and can hold any bytes of a file. */
export interface UndoState {
  machine: Pick<Machine, "address" | "id" | "keys">;
  /** With all links followed. */
  path: string;
  /** If folders were made for the file: the one above them. */
  base?: string;
  ledger: Ledger;
  attributes?: AttributeRecord;
  nearSecret?: true;
  /** The write's outcome never came back. If the file still has `sum`, it did not happen, and `outputs` still hold. */
  unless?: { sum: string | null; outputs: Props | null };
}

export interface State {
  spec: Spec;
  results: Results;
  undo: UndoState;
}

/** Pulumi rewrites the whole state at every step, so the record leaves out what the other outputs already say. */
type PackedUndo = Omit<UndoState, "machine" | "path"> & { machineId: string; proxyKeys?: HostKeys; path?: string };

export function save({ spec, results, undo: { machine, path, ...rest } }: State): Props {
  const proxyKeys = Object.entries(machine.keys).filter(([address]) => address !== machine.address);
  const packed: PackedUndo = {
    machineId: machine.id,
    ...(proxyKeys.length > 0 && { proxyKeys: Object.fromEntries(proxyKeys) }),
    ...(path !== spec.options.path && { path }),
    ...rest,
  };
  return normalised({ ...spec.inputs, ...results, format: FORMAT, undo: JSON.stringify(packed) }) as Props;
}

export function load(outputs: Props): State {
  const { format, undo, changed, found, diff, drifted, backupFile, hostKey, revision, ...inputs } = outputs;
  if (format !== FORMAT || typeof undo !== "string") {
    throw new LineInFileError(
      "INVALID_RECORD",
      `The saved state has format ${JSON.stringify(format)}, and this pulumi-lineinfile reads format ${FORMAT}. Upgrade the package.`,
    );
  }
  const results = { changed, found, diff, drifted, backupFile, hostKey, revision } as Results;
  const spec = new Spec(inputs);
  const { machineId, proxyKeys, path = spec.options.path, ...rest } = JSON.parse(undo) as PackedUndo;
  const address = addressOf(spec.options.connection);
  const keys = { ...proxyKeys, ...(results.hostKey && { [address]: results.hostKey }) };
  return { spec, results, undo: { ...rest, path, machine: { address, id: machineId, keys } } };
}

/** The state that is true of the file, once a write in doubt has been settled by looking. */
export function settled(state: State | undefined, snapshot: Snapshot): State | undefined {
  const unless = state?.undo.unless;
  if (!unless || unless.sum !== (snapshot.file?.sum ?? null)) return state;
  return unless.outputs ? settled(load(unless.outputs), snapshot) : undefined;
}
