import { checkWritable } from "../../host/files/attributes";
import type { Snapshot } from "../../host/files/snapshot";
import type { Warning } from "../../text/history/apply/warnings";
import type { Circumstances } from "../../text/history/remove-resources";
import { idOf, type State } from "../state";
import { restoreAttributes } from "./attributes";
import { catchUp, type Knowledge } from "./knowledge";
import { collectorFor } from "./memory";
import { type Planned } from "./planned";
import { changesFile } from "./view";

export interface Removal extends Planned {
  /** By resource, for the run's deletes so far: what could not be taken back, as far as is known. */
  losses: ReadonlyMap<string, Warning[]>;
}

export interface Request {
  state: State;
  known: Knowledge;
  saved: Iterable<State>;
  mayStay?: Circumstances["mayStay"];
}

/** Plans a delete. */
export function planRemoval({ state, known, saved, mayStay }: Request, snapshot: Snapshot, umask: number): Removal {
  const { before, ...knowledge } = catchUp(known, saved, snapshot, state.spec.options.encoding);
  const id = idOf(state);
  const { history, losses, warnings } = knowledge.history.remove([id], { afterEdit: collectorFor(snapshot), mayStay });

  const residents = new Map(knowledge.residents);
  const keeps = state.spec.options.onDestroy === "keep";
  const leaving = keeps ? [] : [residents.get(id) ?? []].flat();
  if (!keeps) residents.delete(id);
  const [staying, intact] = [[...residents.values()], knowledge.intact ?? before.attributes];
  // The deletes before a keeper's may not have known of it, so they are done again.
  const attributes = keeps
    ? restoreAttributes(intact, { leaving: knowledge.gone, staying, gone: [] }, umask)
    : restoreAttributes(before.attributes, { leaving, staying, gone: knowledge.gone }, umask);
  const after = { document: history.document, attributes };
  if (changesFile({ before, after }))
    checkWritable(snapshot, before.attributes.flags ?? "", state.spec.options.attributes ?? "");

  const gone = [...knowledge.gone, ...leaving];
  return {
    before,
    after,
    umask,
    losses,
    warnings,
    basis: knowledge,
    knowledge: { ...knowledge, history, residents, gone, intact },
  };
}
