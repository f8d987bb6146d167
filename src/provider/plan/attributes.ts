import { differing, wantedAttributes } from "../../host/files/attributes";
import type { Session } from "../../host/files/session";
import { type Attributes, onlyFlags, type Snapshot } from "../../host/files/snapshot";
import { LineInFileError } from "../../text/error";
import type { Spec } from "../inputs/spec";
import type { Tenant, TrackedFile } from "../run/tracked-file";

/** The attributes that a resource has set, and what they were when it first met them. It is saved in state. */
export interface AttributeRecord {
  before: Partial<Attributes>;
  after: Partial<Attributes>;
  stamp: number;
}

export const ATTRIBUTE_NAMES = {
  uid: "owner",
  gid: "group",
  mode: "mode",
  flags: "attributes",
  label: "SELinux label",
};

export function namesIn(attributes: Partial<Attributes>): (keyof Attributes)[] {
  return Object.keys(attributes) as (keyof Attributes)[];
}

/** Puts back the attributes that are still as they were set, unless a tenant wants them. */
export function restoreAttributes(
  current: Partial<Attributes>,
  record: AttributeRecord | undefined,
  tenants: readonly Tenant[],
) {
  if (!record) return current;
  const { before, after } = record;
  const isFree = (name: keyof Attributes) => !tenants.some(({ attributes }) => name in attributes);
  const restored = { ...current, ...only(before, (name) => isFree(name) && current[name] === after[name]) };
  if (after.flags === undefined || !isFree("flags")) return restored;
  // Flag by flag, so that someone's own flag does not leave the file immutable.
  const [added, removed] = [onlyFlags(after.flags, before.flags), onlyFlags(before.flags ?? "", after.flags)];
  return { ...restored, flags: onlyFlags((current.flags ?? "") + removed, added) };
}

interface Request {
  spec: Spec;
  previous: AttributeRecord | undefined;
  current: Partial<Attributes>;
  others: readonly Tenant[];
  file: TrackedFile;
}

/** Takes back what the resource had set, and sets what it wants now. */
export async function planAttributes(
  { spec, previous, current, others, file }: Request,
  snapshot: Snapshot,
  session: Session,
) {
  const restored = restoreAttributes(current, previous, others);
  const wanted = await wantedAttributes(spec.options, snapshot, restored, session);
  const target = { ...restored, ...wanted };

  for (const other of others.filter(({ attributes }) => namesIn(attributes).some((name) => name in wanted))) {
    const theirs = await wantedAttributes(other.spec.options, snapshot, target, session);
    const disputed = namesIn(differing(theirs, target)).find((name) => name in wanted);
    if (!disputed) continue;
    throw new LineInFileError(
      "CONFLICT",
      `${spec.labelOf("")} and ${other.spec.labelOf("")} fight over the file's ${ATTRIBUTE_NAMES[disputed]}. Set it in only one of them.`,
    );
  }
  const first = only(previous?.before ?? {}, (name) => !file.released.has(releaseKey(name)));
  const before = only({ ...restored, ...first }, (name) => name in wanted);
  const record =
    namesIn(wanted).length > 0 ? { before, after: wanted, stamp: previous?.stamp ?? file.stamp() } : undefined;
  const released = namesIn(differing(target, current))
    .filter((name) => !(name in wanted))
    .map(releaseKey);
  return { target, wanted, record, released };
}

/** No line holds a newline, so this cannot be taken for one. */
function releaseKey(name: keyof Attributes): string {
  return `\n${name}`;
}

function only(attributes: Partial<Attributes>, keep: (name: keyof Attributes) => boolean): Partial<Attributes> {
  return Object.fromEntries(
    namesIn(attributes)
      .filter(keep)
      .map((name) => [name, attributes[name]]),
  );
}
