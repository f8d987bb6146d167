import { checkWritable } from "../../host/files/attributes";
import type { Snapshot } from "../../host/files/snapshot";
import { takeBack, type Withdrawal } from "../../text/history/take-back";
import type { Tenant } from "../run/tracked-file";
import type { State } from "../state";
import { type AttributeRecord, restoreAttributes } from "./attributes";
import { freeCopies } from "./memory";
import { changesFile, type Transition, type View, viewOf } from "./view";

interface Leaver extends Withdrawal {
  attributes?: AttributeRecord;
}

/**
 * The deletes on one file so far. Pulumi deletes in any order, but edits come off exactly only newest first. So each
 * delete starts again from the file as it was before the first, and takes back all of them.
 */
export interface Teardown {
  start: View;
  leavers: Leaver[];
  /** Recognises the file as the last delete left it. If it is any other, someone has written since. */
  leftAs?: string;
}

export interface Removal extends Transition {
  teardown: Teardown;
  warnings: string[];
}

export function markOf({ file }: Snapshot): string {
  return `${file?.stat} ${file?.sum}`;
}

export function planRemoval(
  state: State | undefined,
  snapshot: Snapshot,
  sofar: Teardown | undefined,
  tenants: readonly Tenant[],
): Removal {
  const before = viewOf(snapshot, state?.undo.ledger.encoding);
  const leaver: Leaver = {
    ledger: state?.undo.ledger ?? { entries: [], facts: {} },
    mode: state?.spec.options.onDestroy === "remove" ? "remove" : "restore",
    attributes: state?.undo.attributes,
  };
  const continues = sofar?.leftAs === markOf(snapshot);
  const factsOnly = ({ ledger, mode }: Leaver): Leaver => ({ ledger: { ...ledger, entries: [] }, mode });
  const start = continues ? sofar.start : before;
  const leavers = [...(continues ? sofar.leavers : (sofar?.leavers.map(factsOnly) ?? [])), leaver];

  const { document, warnings } = takeBack(
    start.document,
    leavers,
    tenants.flatMap(({ holders }) => holders),
    () => freeCopies(snapshot),
  );
  const attributes = leavers
    .flatMap((one) => one.attributes ?? [])
    .sort((a, b) => b.stamp - a.stamp)
    .reduce((current, record) => restoreAttributes(current, record, tenants), start.attributes);

  const after = { document, attributes };
  if (changesFile({ before, after }))
    checkWritable(snapshot, before.attributes.flags ?? "", state?.spec.options.attributes ?? "");
  return { before, after, teardown: { start, leavers }, warnings: warnings.get(leaver) ?? [] };
}
