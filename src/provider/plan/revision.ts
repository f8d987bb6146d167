import { posix } from "node:path";
import { checkWritable } from "../../host/files/attributes";
import type { Session } from "../../host/files/session";
import type { Snapshot } from "../../host/files/snapshot";
import { LineInFileError } from "../../text/error";
import { revise } from "../../text/history/revise";
import type { Spec } from "../inputs/spec";
import type { Tenant, TrackedFile } from "../run/tracked-file";
import { settled, type State, type UndoState } from "../state";
import { planAttributes } from "./attributes";
import { freeCopies } from "./memory";
import { changesFile, type Transition, viewOf } from "./view";

/** A resource that is to be in force, and what was saved for it before. */
export interface Subject {
  id: string | undefined;
  spec: Spec;
  saved: State | undefined;
  file: TrackedFile;
}

export interface Revision extends Transition {
  tenant: Tenant;
  undo: UndoState;
  released: string[];
  found: number;
  warnings: string[];
  /** What decides the mode of a new file. */
  umask: number;
}

/** Plans a create, an update or a drift repair. Preview and `up` both use this, which is what makes a preview true. */
export async function planRevision(
  { id, spec, saved, file }: Subject,
  snapshot: Snapshot,
  session: Session,
): Promise<Revision> {
  const { encoding, create = false, onDestroy = "restore" } = spec.options;
  const { previewed } = file;
  const before = previewed ? { ...previewed, document: previewed.document.as(encoding) } : viewOf(snapshot, encoding);
  const existed = before.document.exists;
  const prior = settled(saved, snapshot);
  const others = file.others(spec, id);
  if (!existed && !create && snapshot.isDangling && [...spec.edits.values()].some((edit) => !edit.removes)) {
    throw new LineInFileError(
      "FILE_MISSING",
      `The path is a dangling symbolic link: ${snapshot.path} does not exist. Repair the link, or set create: true to make that file.`,
    );
  }

  const text = revise(before.document, {
    edits: spec.edits,
    create,
    label: (name) => spec.labelOf(name),
    previous: prior && { edits: prior.spec.edits, ledger: prior.undo.ledger, onDrop: onDestroy },
    others: others.flatMap(({ holders }) => holders),
    facts: file.facts,
    released: file.released,
    stamp: () => file.stamp(),
    afterEach: () => freeCopies(snapshot),
  });
  const previous = existed ? prior?.undo.attributes : undefined;
  const attributes = text.document.exists
    ? await planAttributes({ spec, previous, current: before.attributes, others, file }, snapshot, session)
    : { target: {}, wanted: {}, record: undefined, released: [] };

  const after = { document: text.document, attributes: attributes.target };
  if (changesFile({ before, after })) {
    // Dropping the option must be able to lift the flag that it set.
    checkWritable(
      snapshot,
      before.attributes.flags ?? "",
      `${spec.options.attributes ?? ""}${prior?.spec.options.attributes ?? ""}`,
    );
  }
  const makesFolders = !snapshot.file && snapshot.base !== posix.dirname(snapshot.path);
  const { address, id: machineId, keys, umask } = session.machine;
  const undo: UndoState = {
    machine: { address, id: machineId, keys },
    path: snapshot.path,
    base: text.ledger.facts.created && (prior?.undo.base ?? file.base ?? (makesFolders ? snapshot.base : undefined)),
    ledger: text.ledger,
    attributes: attributes.record,
    nearSecret: file.hasSecrets || undefined,
  };
  const tenant = { id, spec, holders: text.holders, attributes: attributes.wanted };
  const released = [...text.released, ...attributes.released];
  return { before, after, tenant, undo, released, found: text.found, warnings: text.warnings, umask };
}

/** Lets the rest of the run know that a revision is in force. */
export function settle(file: TrackedFile, revision: Revision): void {
  file.admit(revision.tenant, revision.undo);
  for (const text of revision.released) file.released.add(text);
}
