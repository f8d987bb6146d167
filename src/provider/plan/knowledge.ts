import { differing } from "../../host/files/attributes";
import type { Snapshot } from "../../host/files/snapshot";
import { History } from "../../text/history/history";
import { isWork } from "../../text/history/record/mark";
import type { Resource, Saved } from "../../text/history/resource";
import type { Spec } from "../inputs/spec";
import { idOf, load, type State, type UndoState } from "../state";
import { type View, viewOf } from "./view";

/** A resource that has been applied to the file, in this run or before. */
export interface Resident {
  id: string;
  spec: Spec;
  undo: UndoState;
  /** This run has found it in the program. */
  isMet?: boolean;
}

/** What a run knows of one file. A plan gives a new one, which counts once the plan has been carried out. */
export interface Knowledge {
  history?: History;
  residents: ReadonlyMap<string, Resident>;
  /** The residents that this run has deleted. */
  gone: readonly Resident[];
  /** The file's attributes before the deletes since the last other step. */
  intact?: View["attributes"];
  /** The saved resources that have been taken in. */
  learnt: ReadonlySet<string>;
  /** In a preview: the file as the steps so far would leave it. */
  previewed?: View;
}

export const NO_KNOWLEDGE: Knowledge = { residents: new Map(), gone: [], learnt: new Set() };

export function resourceOf(id: string, spec: Spec, isRetained: boolean | undefined): Resource {
  const { create, encoding, onDestroy } = spec.options;
  return {
    id,
    edits: spec.edits,
    label: (name) => spec.labelOf(name),
    create,
    encoding,
    onDrop: onDestroy,
    isRetained,
  };
}

/** Brings knowledge up to date with the file, and with the saved resources that have become known. */
export function catchUp(known: Knowledge, states: Iterable<State>, snapshot: Snapshot, encoding: string | undefined) {
  const { previewed } = known;
  const before = previewed ? { ...previewed, document: previewed.document.as(encoding) } : viewOf(snapshot, encoding);
  let history = known.history?.on(before.document) ?? History.of(before.document);
  const fresh = [...states].filter((state) => !known.learnt.has(idOf(state)));
  if (fresh.length === 0) return { ...known, history, before };

  const residents = new Map(known.residents);
  const admit = (all: Resident[]) => {
    for (const resident of all) residents.set(resident.id, resident);
    history = history.learn(all.map(savedOf));
  };
  admit(fresh.filter(({ undo }) => !undo.unless).map((state) => ({ ...state, id: idOf(state) })));
  for (const state of fresh.filter(({ undo }) => undo.unless)) {
    const truth = whatHappened({ ...state, id: idOf(state) }, history, before, snapshot);
    admit(truth ? [truth] : []);
  }
  return { ...known, history, before, residents, learnt: new Set([...known.learnt, ...fresh.map(idOf)]) };
}

function savedOf({ id, spec, undo }: Resident): Saved {
  return { ...resourceOf(id, spec, undo.isRetained), record: undo.record };
}

/** Settles a write in doubt by looking for its work. A checksum alone would be fooled by any other write since. */
function whatHappened(attempt: Resident, history: History, before: View, snapshot: Snapshot): Resident | undefined {
  const { unless } = attempt.undo;
  if (!unless) return attempt;
  const former = unless.outputs
    ? whatHappened({ ...load(unless.outputs), id: attempt.id }, history, before, snapshot)
    : undefined;
  const holds = (resident: Resident) =>
    Object.keys(differing(resident.undo.attributes?.after ?? {}, before.attributes)).length === 0 &&
    history.learn([savedOf(resident)]).holdsWorkOf(resident.id);
  const workOf = (resident: Resident | undefined) =>
    resident?.undo.record.entries.flatMap(({ marks }) => marks.filter(isWork)) ?? [];
  const [isNew, isOld] = [holds(attempt), former !== undefined && holds(former)];
  if (isNew !== isOld) return isNew ? attempt : former;
  // One of the two has only a part of the other's work.
  const surplus = isNew ? workOf(attempt).length - workOf(former).length : 0;
  if (surplus !== 0) return surplus > 0 ? attempt : former;
  if (isNew) return attempt;
  const mayKnowAnOriginal = former !== undefined || workOf(attempt).some(({ old }) => old.length > 0);
  return unless.sum !== (snapshot.file?.sum ?? null) && mayKnowAnOriginal ? attempt : former;
}
