import { posix } from "node:path";
import { checkWritable } from "../../host/files/attributes";
import type { Session } from "../../host/files/session";
import type { Snapshot } from "../../host/files/snapshot";
import { LineInFileError } from "../../text/error";
import type { Spec } from "../inputs/spec";
import type { State, UndoState } from "../state";
import { hasOtherKeepers, planAttributes } from "./attributes";
import { catchUp, type Knowledge, resourceOf } from "./knowledge";
import { collectorFor } from "./memory";
import { type Planned } from "./planned";
import { changesFile } from "./view";

export interface Application extends Planned {
  undo: UndoState;
  found: number;
  /** The record should be saved again, even if nothing else changes. */
  isOutdated: boolean;
  /** What is known if the resource turns out to need no step. */
  unchanged: Knowledge;
}

/** The resource that has its step. */
export interface Subject {
  id: string;
  spec: Spec;
  isRetained: boolean;
}

export interface Request extends Subject {
  known: Knowledge;
  saved: Iterable<State>;
  nearSecret: boolean;
}

/** Plans a create, an update or a drift repair. Preview and `up` both use this, which is what makes a preview true. */
export async function planApplication(
  { id, spec, known, saved, nearSecret, isRetained }: Request,
  snapshot: Snapshot,
  session: Session,
): Promise<Application> {
  const { before, ...knowledge } = catchUp(known, saved, snapshot, spec.options.encoding);
  const existed = before.document.exists;
  if (
    !existed &&
    !spec.options.create &&
    snapshot.isDangling &&
    [...spec.edits.values()].some((edit) => !edit.removes)
  ) {
    throw new LineInFileError(
      "FILE_MISSING",
      `The path is a dangling symbolic link: ${snapshot.path} does not exist. Repair the link, or set create: true to make that file.`,
    );
  }
  const { history, record, ...text } = knowledge.history.apply(
    resourceOf(id, spec, isRetained),
    Date.now() * 1000,
    collectorFor(snapshot),
  );

  const former = knowledge.residents.get(id);
  const others = [...knowledge.residents.values()].filter((other) => other !== former);
  const request = {
    spec,
    former: existed ? former : undefined,
    others: existed ? others : [],
    current: before.attributes,
    stamp: record.time,
  };
  const attributes = history.document.exists
    ? await planAttributes(request, snapshot, session)
    : { target: {}, record: undefined };
  const after = { document: history.document, attributes: attributes.target };
  // Dropping the option must be able to lift the flag that it set.
  const flags = `${spec.options.attributes ?? ""}${former?.spec.options.attributes ?? ""}`;
  if (changesFile({ before, after })) checkWritable(snapshot, before.attributes.flags ?? "", flags);

  const makesFolders = !snapshot.file && snapshot.base !== posix.dirname(snapshot.path);
  const base = [...knowledge.residents.values()].find(({ undo }) => undo.base !== undefined)?.undo.base;
  const { address, id: machineId, keys, umask } = session.machine;
  const undo: UndoState = {
    machine: { address, id: machineId, keys },
    path: snapshot.path,
    base: record.created && (base ?? (makesFolders ? snapshot.base : undefined)),
    record,
    attributes: attributes.record,
    nearSecret: nearSecret || undefined,
    isRetained: isRetained || undefined,
  };
  const residents = (resident: typeof former) =>
    resident ? new Map(knowledge.residents).set(id, { ...resident, isMet: true }) : knowledge.residents;
  return {
    ...{ before, after, undo, umask, found: text.found, warnings: text.warnings },
    isOutdated: text.isOutdated || hasOtherKeepers(former, attributes.record),
    basis: knowledge,
    knowledge: { ...knowledge, history, intact: undefined, residents: residents({ id, spec, undo }) },
    unchanged: { ...knowledge, history: knowledge.history.pass(id), residents: residents(former) },
  };
}
