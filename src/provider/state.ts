// What is saved in users' state. Any change but a new optional field needs a new FORMAT, a migration in `load`, and a fixture.
import { randomBytes } from "node:crypto";
import type { HostKeys } from "../host/access";
import { addressOf } from "../host/connection";
import type { Machine } from "../host/files/session";
import type { Attributes } from "../host/files/snapshot";
import { LineInFileError } from "../text/error";
import { fromLedger, type Ledger } from "../text/history/record/format-1";
import type { FileRecord } from "../text/history/record/record";
import type { Props } from "./inputs/check-inputs";
import { normalised, Spec } from "./inputs/spec";

const FORMAT = 2;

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

/** The attributes that a resource has set, and what they were before the stack set them. */
export interface AttributeRecord {
  /** It also has those that a keeper has just given up, which overrules its neighbours' `kept`. */
  before: Partial<Attributes>;
  after: Partial<Attributes>;
  /** What the other resources that are kept or retained make of `before`. Once those have left, it is the original. */
  kept?: Partial<Attributes>;
  stamp: number;
}

/** The secret output `undo`. It is saved as one JSON string, which is small and can hold any bytes of a file. */
export interface UndoState {
  machine: Pick<Machine, "address" | "id" | "keys">;
  /** With all links followed. */
  path: string;
  /** If folders were made for the file: the one above them. */
  base?: string;
  record: FileRecord;
  attributes?: AttributeRecord;
  nearSecret?: true;
  /** Pulumi will not ask for its delete. A program cannot read that option from the saved stack. */
  isRetained?: true;
  /** The write's outcome never came back. The file had `sum` before it. If it did not happen, `outputs` still hold. */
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
  if ((format !== FORMAT && format !== 1) || typeof undo !== "string") {
    throw new LineInFileError(
      "INVALID_RECORD",
      `The saved state has format ${JSON.stringify(format)}, and this pulumi-lineinfile reads formats up to ${FORMAT}. Upgrade the package.`,
    );
  }
  const results = { changed, found, diff, drifted, backupFile, hostKey, revision } as Results;
  const spec = new Spec(inputs);
  const {
    machineId,
    proxyKeys,
    path = spec.options.path,
    ledger,
    ...rest
  } = JSON.parse(undo) as PackedUndo & { ledger?: Ledger };
  const address = addressOf(spec.options.connection);
  const keys = { ...proxyKeys, ...(results.hostKey && { [address]: results.hostKey }) };
  return {
    spec,
    results,
    undo: { ...rest, ...(ledger && { record: fromLedger(ledger) }), path, machine: { address, id: machineId, keys } },
  };
}

/** Names a saved resource in one run. Pulumi's own id is not among the saved outputs that a program can read. */
export function idOf({ results }: State): string {
  return results.revision;
}

export function randomName(): string {
  return randomBytes(8).toString("hex");
}
