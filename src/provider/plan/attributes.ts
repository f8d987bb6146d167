import { differing, wantedAttributes } from "../../host/files/attributes";
import { resolveMode } from "../../host/files/mode";
import type { Session } from "../../host/files/session";
import { type Attributes, onlyFlags, type Snapshot } from "../../host/files/snapshot";
import { LineInFileError } from "../../text/error";
import type { Spec } from "../inputs/spec";
import type { AttributeRecord } from "../state";
import type { Resident } from "./knowledge";
import { ATTRIBUTE_NAMES, namesIn } from "./view";

type Name = keyof Attributes;
type Setter = AttributeRecord & { spec: Spec };

/** The residents that have set an attribute, oldest first. */
function settersOf(residents: readonly Resident[], name: Name): Setter[] {
  return residents
    .flatMap(({ spec, undo: { attributes } }) =>
      attributes && name in attributes.after ? { ...attributes, spec } : [],
    )
    .sort((a, b) => a.stamp - b.stamp);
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
  for (const name of new Set(leaving.flatMap(({ undo }) => namesIn(undo.attributes?.after ?? {})))) {
    const [present, remaining] = [settersOf([...leaving, ...staying], name), settersOf(staying, name)];
    const all = settersOf([...gone, ...leaving, ...staying], name);
    const first = all[0]?.before[name];
    // A mode such as "g+w" gives another result once a neighbour has left.
    const replay = (setters: Setter[]) =>
      setters.reduce(
        (value, { spec: { options }, after }) =>
          name === "mode" && options.mode !== undefined && typeof value === "number"
            ? resolveMode(options.mode, value, umask)
            : after[name],
        first,
      );
    if (name === "flags") restored.flags = restoreFlags(current.flags ?? "", all, remaining);
    else if (first === undefined && remaining.length === 0) continue;
    else if (all.some(({ after }) => after[name] === current[name]) || replay(present) === current[name])
      Object.assign(restored, { [name]: replay(remaining) });
  }
  return restored;
}

/** Flag by flag, so that someone's own flag does not leave the file immutable. */
function restoreFlags(current: string, all: readonly Setter[], staying: readonly Setter[]): string {
  const first = all[0]?.before.flags ?? "";
  const changesOf = (setters: readonly Setter[]) => ({
    added: setters.map(({ after }) => onlyFlags(after.flags ?? "", first)).join(""),
    removed: setters.map(({ after }) => onlyFlags(first, after.flags)).join(""),
  });
  const [ever, still] = [changesOf(all), changesOf(staying)];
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
  if (namesIn(wanted).length === 0) return { target, record: undefined };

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
  const originalOf = (name: Name) => (settersOf([...leaving, ...others], name)[0]?.before ?? restored)[name];
  const before = Object.fromEntries(namesIn(wanted).map((name) => [name, originalOf(name)]));
  const record: AttributeRecord = { before, after: wanted, stamp: former?.undo.attributes?.stamp ?? stamp };
  return { target, record };
}
