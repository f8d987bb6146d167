import { differing, resolveFlags, wantedAttributes } from "../../host/files/attributes";
import { resolveMode } from "../../host/files/mode";
import type { Session } from "../../host/files/session";
import { type Attributes, onlyFlags, type Snapshot } from "../../host/files/snapshot";
import { LineInFileError } from "../../text/error";
import { isKeeper } from "../../text/history/resource";
import type { Spec } from "../inputs/spec";
import type { AttributeRecord } from "../state";
import type { Resident } from "./knowledge";
import { ATTRIBUTE_NAMES, namesIn } from "./view";

type Name = keyof Attributes;
type Setter = AttributeRecord & { spec: Spec; time: number; keeps: boolean };
type Value = Attributes[Name] | undefined;

/** The residents that have set an attribute, oldest first. */
function settersOf(residents: readonly Resident[], name: Name): Setter[] {
  return residents
    .flatMap(({ spec, undo: { attributes, record, isRetained } }) =>
      attributes && name in attributes.after
        ? { ...attributes, spec, time: record.time, keeps: isKeeper({ onDrop: spec.options.onDestroy, isRetained }) }
        : [],
    )
    .sort((a, b) => a.stamp - b.stamp);
}

/** What an attribute was before some residents set it. The work of a keeper that has left, or is out of sight, is a part of that. */
function originalOf(residents: readonly Resident[], name: Name): Value {
  const setters = settersOf(residents, name);
  const [witness] = setters.filter(({ kept }) => kept && name in kept).sort((a, b) => b.time - a.time);
  if (!witness) return setters[0]?.before[name];
  // A keeper speaks for itself. A later record with no `kept` shows that it has changed its mind.
  const laters = residents.flatMap(({ undo }) => (undo.record.time > witness.time ? (undo.attributes ?? []) : []));
  const isOverruled = [...setters.filter((other) => other !== witness && other.keeps), ...laters].some(
    ({ before }) => name in before && before[name] === witness.before[name],
  );
  return (isOverruled ? witness.before : witness.kept)?.[name];
}

/** A mode such as "g+w", or a flag such as "+i", gives another result once a neighbour has left. */
function replay(setters: readonly Setter[], name: Name, first: Value, umask: number): Value {
  return setters.reduce((value, { spec, after }) => {
    const { mode, attributes } = spec.options;
    if (name === "mode" && mode !== undefined && typeof value === "number") return resolveMode(mode, value, umask);
    if (name === "flags" && attributes !== undefined) return resolveFlags(attributes, String(value ?? ""));
    return after[name];
  }, first);
}

/**
 * Takes back what `leaving` have set, and sets again what `staying` want. An attribute that someone has changed stays.
 * `gone` have left earlier in this run, and may be the only ones that know the original.
 */
export function restoreAttributes(
  current: Partial<Attributes>,
  { leaving, staying, gone }: Record<"leaving" | "staying" | "gone", readonly Resident[]>,
  umask: number,
): Partial<Attributes> {
  const restored = { ...current };
  for (const name of new Set(
    leaving.flatMap(({ undo }) => namesIn({ ...undo.attributes?.before, ...undo.attributes?.after })),
  )) {
    const [present, remaining] = [settersOf([...leaving, ...staying], name), settersOf(staying, name)];
    const all = settersOf([...gone, ...leaving, ...staying], name);
    if (all.length === 0) continue;
    const first = originalOf([...gone, ...leaving, ...staying], name);
    const resultOf = (setters: Setter[]) => replay(setters, name, first, umask);
    if (name === "flags") restored.flags = restoreFlags(current.flags ?? "", String(first ?? ""), all, remaining);
    else if (first === undefined && remaining.length === 0) continue;
    else if (all.some(({ after }) => after[name] === current[name]) || resultOf(present) === current[name])
      Object.assign(restored, { [name]: resultOf(remaining) });
  }
  return restored;
}

/** Flag by flag, so that someone's own flag does not leave the file immutable. */
function restoreFlags(current: string, first: string, all: readonly Setter[], staying: readonly Setter[]): string {
  const changesOf = (results: string[]) => ({
    added: results.map((flags) => onlyFlags(flags, first)).join(""),
    removed: results.map((flags) => onlyFlags(first, flags)).join(""),
  });
  const ever = changesOf(all.map(({ after }) => after.flags ?? ""));
  // A record also holds the flags that it found, which may be a leaver's.
  const still = changesOf(staying.map((setter) => String(replay([setter], "flags", first, 0))));
  return onlyFlags(current + onlyFlags(ever.removed, still.removed), onlyFlags(ever.added, still.added));
}

interface Request {
  spec: Spec;
  former: Resident | undefined;
  others: readonly Resident[];
  current: Partial<Attributes>;
  stamp: number;
}

/** Takes back what the resource had set, and sets what it wants now. */
export async function planAttributes(
  { spec, former, others, current, stamp }: Request,
  snapshot: Snapshot,
  session: Session,
) {
  const leaving = former ? [former] : [];
  const restored = restoreAttributes(current, { leaving, staying: others, gone: [] }, session.machine.umask);
  const wanted = await wantedAttributes(spec.options, snapshot, restored, session);
  const target = { ...restored, ...wanted };
  const disowned = disownedBy(former, others, wanted);
  if (namesIn({ ...disowned, ...wanted }).length === 0) return { target, record: undefined };

  for (const other of others) {
    if (!other.isMet || !namesIn(other.undo.attributes?.after ?? {}).some((name) => name in wanted)) continue;
    const theirs = await wantedAttributes(other.spec.options, snapshot, target, session);
    const disputed = namesIn(differing(theirs, target)).find((name) => name in wanted);
    if (!disputed) continue;
    throw new LineInFileError(
      "CONFLICT",
      `${spec.labelOf("")} and ${other.spec.labelOf("")} fight over the file's ${ATTRIBUTE_NAMES[disputed]}. Set it in only one of them.`,
    );
  }
  const record: AttributeRecord = { before: disowned, after: wanted, stamp: former?.undo.attributes?.stamp ?? stamp };
  for (const name of namesIn(wanted)) {
    const all = [...leaving, ...others];
    const first = settersOf(all, name).length > 0 ? originalOf(all, name) : restored[name];
    const keepers = settersOf(others, name).filter(({ keeps }) => keeps);
    const kept = replay(keepers, name, first, session.machine.umask);
    record.before = { ...record.before, [name]: first };
    if (kept !== first) record.kept = { ...record.kept, [name]: kept };
  }
  return { target, record };
}

/** The originals of the attributes that a keeper gives up, while its neighbours' records still count on them. */
function disownedBy(former: Resident | undefined, others: readonly Resident[], wanted: Partial<Attributes>) {
  const disowned: Partial<Attributes> = {};
  if (!former) return disowned;
  for (const name of namesIn(former.undo.attributes?.after ?? {}).filter((name) => !(name in wanted))) {
    const setters = settersOf(others, name);
    const isCountedOn = setters.some(({ kept }) => kept && name in kept) && !setters.some(({ keeps }) => keeps);
    if (isCountedOn && settersOf([former], name).some(({ keeps }) => keeps))
      Object.assign(disowned, { [name]: originalOf([former, ...others], name) });
  }
  return disowned;
}

/** Whether a keeper has come or changed its mind since a resource was saved, so that its delete would leave something else. */
export function hasOtherKeepers(former: Resident | undefined, record: AttributeRecord | undefined): boolean {
  const saved = former?.undo.record.isLayered ? undefined : former?.undo.attributes;
  if (!saved || !record || !(saved.kept ?? record.kept)) return false;
  const leftBy = ({ before, kept }: AttributeRecord, name: Name) => kept?.[name] ?? before[name];
  return namesIn(record.after).some((name) => leftBy(saved, name) !== leftBy(record, name));
}
