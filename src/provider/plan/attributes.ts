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

/** The residents that have set an attribute or have just given it up, oldest first. */
function witnessesOf(residents: readonly Resident[], name: Name): Setter[] {
  return residents
    .flatMap(({ spec, undo: { attributes, record, isRetained } }) =>
      attributes && (name in attributes.after || name in attributes.before)
        ? { ...attributes, spec, time: record.time, keeps: isKeeper({ onDrop: spec.options.onDestroy, isRetained }) }
        : [],
    )
    .sort((a, b) => a.stamp - b.stamp);
}

function settersOf(residents: readonly Resident[], name: Name): Setter[] {
  return witnessesOf(residents, name).filter(({ after }) => name in after);
}

function countsOnKeepers({ kept = {} }: Setter, name: Name): boolean {
  return name in kept;
}

/** What an attribute was before some residents set it. The work of a keeper that has left, or is out of sight, is a part of that. */
function originalOf(residents: readonly Resident[], name: Name, umask: number): Value {
  const [all, setters] = [witnessesOf(residents, name), settersOf(residents, name)];
  const knowsKeepers = (one: Setter) => countsOnKeepers(one, name) && setters.some(({ time }) => time <= one.time);
  const [latest] = all.filter(knowsKeepers).sort((a, b) => b.time - a.time);
  if (!latest) return setters[0]?.before[name];
  const [first, kept] = [latest.before[name], latest.kept?.[name]];
  const peers = all.filter((other) => other !== latest && other.before[name] === first);
  // A later record with no `kept` shows that the keeper has changed its mind.
  if (peers.some(({ time }) => time > latest.time)) return first;
  // A keeper that is in sight speaks for itself, and may know of one that is not.
  const keepers = peers.filter(({ keeps, after }) => keeps && name in after);
  if (keepers.length === 0) return kept;
  return replay(keepers, name, first, umask) === kept ? first : (keepers.find(knowsKeepers)?.kept?.[name] ?? first);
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
    const first = originalOf([...gone, ...leaving, ...staying], name, umask);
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
  const givenUp = countedOn(former, others).filter((name) => !(name in wanted));
  const names = [...namesIn(wanted), ...givenUp];
  if (names.length === 0) return { target, record: undefined };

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
  const record: AttributeRecord = { before: {}, after: wanted, stamp: former?.undo.attributes?.stamp ?? stamp };
  for (const name of names) {
    const all = [...leaving, ...others];
    const first = settersOf(all, name).length > 0 ? originalOf(all, name, session.machine.umask) : restored[name];
    const keepers = settersOf(others, name).filter(({ keeps }) => keeps);
    const kept = replay(keepers, name, first, session.machine.umask);
    record.before = { ...record.before, [name]: first };
    if (kept !== first) record.kept = { ...record.kept, [name]: kept };
  }
  return { target, record };
}

/** The attributes that a keeper has set, and that its neighbours' records count on. If it gives one up, its record must say so. */
function countedOn(former: Resident | undefined, others: readonly Resident[]): Name[] {
  if (!former) return [];
  return namesIn(former.undo.attributes?.after ?? {}).filter(
    (name) =>
      settersOf([former], name).some(({ keeps }) => keeps) &&
      witnessesOf(others, name).some((one) => countsOnKeepers(one, name)),
  );
}

/** Whether a keeper has come or changed its mind since a resource was saved, so that its delete would leave something else. */
export function hasOtherKeepers(former: Resident | undefined, record: AttributeRecord | undefined): boolean {
  const saved = former?.undo.record.isLayered ? undefined : former?.undo.attributes;
  if (!saved || !record || !(saved.kept ?? record.kept)) return false;
  const leftBy = ({ before, kept }: AttributeRecord, name: Name) => kept?.[name] ?? before[name];
  return namesIn(record.after).some((name) => leftBy(saved, name) !== leftBy(record, name));
}
