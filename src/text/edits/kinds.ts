import { codecNamed } from "../content/codec";
import { keyOf, Lines } from "../content/lines";
import { unlessRefused } from "../error";
import {
  flag,
  type IsUnknown,
  isRecord,
  type Problem,
  problemsOf,
  type Rule,
  type Rules,
  shape,
  textThat,
} from "../options/rules";
import type { ContentOptions, ScopeOptions } from "../options/types";
import { blockKind } from "./block";
import type { Behaviour, Kind, Memory, Plan } from "./edit";
import { itemKind } from "./item";
import { lineKind } from "./line";
import { replaceKind } from "./replace";
import { Scope } from "./scope";
import { settingKind } from "./setting";

const KINDS = { line: lineKind, item: itemKind, block: blockKind, replace: replaceKind, setting: settingKind };
export type KindName = keyof typeof KINDS;
export const KIND_NAMES = Object.keys(KINDS) as KindName[];

type Options = Readonly<Record<string, unknown>>;

/** An edit that is ready to run. */
export interface Edit extends Omit<Behaviour, "plan"> {
  kind: KindName;
  scope: Scope;
  /** Its options as JSON: equal for equal edits. */
  key: string;
  /** Likewise for the options that decide where its text goes. */
  placement: string;
  /** The same, but equal for a line and a block that name one spot. */
  anchoring: string;
  /** Whatever it adds goes to the end of the file. */
  appends: boolean;
  plan(lines: Lines, memory: Memory): Plan;
  /** What it would make of some lines, wherever they stood. It adds none beside them. */
  replay(text: readonly string[]): string[];
}

const PLACEMENT = ["insertAfter", "insertBefore", "firstMatch", "position", "within", "section"];
const SURROUNDINGS = ["within", "section", "ifMisplaced", "after", "before", "prependNewline", "appendNewline"];

export const contentRules: Rules<ContentOptions> = {
  create: flag,
  encoding: textThat('the name of an encoding, such as "latin1"', (name) => codecNamed(name) !== undefined),
};

export function optionNames(kind: KindName): string[] {
  return Object.keys(KINDS[kind].rules);
}

/** Every problem with the options of an edit. `otherRules` are for the options that its caller takes beside them. */
export function checkEdit(
  kind: KindName,
  options: unknown,
  otherRules: Readonly<Record<string, Rule>>,
  isUnknown: IsUnknown = () => false,
): Problem[] {
  const definition = KINDS[kind] as Kind<object>;
  const problems = shape({ ...definition.rules, ...otherRules })(options, "", isUnknown);
  if (!isRecord(options)) return problems;

  const own = Object.entries(pick(options, optionNames(kind)));
  const holdsUnknown = (value: unknown): boolean =>
    isUnknown(value) || (typeof value === "object" && Object.values(value ?? {}).some(holdsUnknown));
  const isValid = (name: string, value: unknown) =>
    shape({ ...definition.rules })({ [name]: value }, "", isUnknown).length === 0;
  const usable = own.filter(([name, value]) => !holdsUnknown(value) && (problems.length === 0 || isValid(name, value)));
  const known = Object.fromEntries(usable);
  const misfits = [...definition.clashes(known), ...(usable.length === own.length ? definition.gaps(known) : [])];
  if (usable.length === own.length && misfits.length === 0)
    misfits.push(...problemsOf(() => definition.compile(known)));
  return [...problems, ...misfits];
}

/** Compiles options that `checkEdit` has passed. Those that are not the edit's own are ignored. */
export function compileEdit(kind: KindName, given: Options): Edit {
  const options = pick(given, optionNames(kind));
  const behaviour = (KINDS[kind] as Kind<object>).compile(options);
  const scope = new Scope((options as ScopeOptions).within);
  let anywhere: Behaviour | undefined;
  const [spot, isAnchored] = [pick({ ...options, within: scope.source }, PLACEMENT), ["line", "block"].includes(kind)];
  const own: Pick<Edit, Exclude<keyof Edit, keyof Behaviour> | "heading" | "concerns" | "plan"> = {
    kind,
    scope,
    key: toJson([kind, options]),
    placement: toJson([kind, spot]),
    anchoring: toJson([(isAnchored && Object.keys(spot).length > 0) || kind, spot]),
    appends: !scope.source && !options.insertBefore && (options.insertAfter ?? "EOF") === "EOF" && isAnchored,
    heading: behaviour.heading ?? ((lines) => (scope.source?.after ? (scope.range(lines)?.start ?? 0) - 1 : undefined)),
    concerns: (line) => behaviour.concerns(line) || scope.concerns(line),
    plan(lines, memory) {
      const range = scope.range(lines, memory.markers);
      if (range) return behaviour.plan(lines, range, memory);
      if (behaviour.removes) return { changes: [], found: 0 };
      throw scope.missing();
    },
    replay(text) {
      const names = optionNames(kind).filter((name) => !SURROUNDINGS.includes(name));
      const { plan } = (anywhere ??= (KINDS[kind] as Kind<object>).compile(pick(options, names)));
      const lines = new Lines(keyOf(text));
      const replayed = unlessRefused(() => {
        const { changes, found } = plan(lines, lines.all, { isDone: () => true });
        return lines.splice(found > 0 ? changes : []);
      });
      return replayed?.slice(0, replayed.length) ?? [...text];
    },
  };
  // A spread would give each edit a hidden class of its own, and every step reads all the file's edits.
  return Object.assign({}, behaviour, own);
}

function pick(options: Options, names: readonly string[]): Options {
  return Object.fromEntries(names.filter((name) => options[name] != null).map((name) => [name, options[name]]));
}

function toJson(value: unknown): string {
  return JSON.stringify(value, (_, member: unknown) => (member instanceof RegExp ? String(member) : member));
}
