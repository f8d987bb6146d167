import { descendants, hasUnsteadyLoop, prefersEmpty, sureGroups, unsteadyGroups, ways } from "./analyse";
import { emit } from "./emit";
import { literalIn } from "./literal";
import { parsePython } from "./parse";
import { unsupported } from "./scanner";
import type { Flags } from "./syntax";

/** A pattern of either language, as JavaScript source and what is known about it. */
export interface Translation {
  source: string;
  flags: string;
  groupCount: number;
  names: ReadonlyMap<string, number>;
  /** Groups that match as in Python but may capture other text. They are refused only when their text is used. */
  unsteady: ReadonlySet<number>;
  /** Python follows an empty match with a longer one from the same place, where there is one. */
  retriesEmpty: boolean;
  multiline: boolean;
  /** Text that every match holds. It may be empty. */
  literal: string;
  /** An upper bound on the steps of a search in a text of `length`. */
  steps(length: number): number;
}

export function translatePython(source: string, option: string, initial: Partial<Flags>): Translation {
  const { root, groupCount, names, flags } = parsePython(source, option, initial);
  const refuse = (feature: string, cure: string): never => {
    throw unsupported(option, source, feature, cure);
  };
  const nodes = descendants(root);
  const references = nodes.filter((node) => node.type === "reference");
  const unsteady = unsteadyGroups(root);

  const refuseReference = () =>
    refuse("a reference to a group that may take no part", "Make the group always match: (x?) in place of (x)?.");
  sureGroups(root, [], refuseReference);
  if (references.some(({ group }) => unsteady.has(group))) refuseReference();
  if (nodes.some((node) => node.type === "atomic" && hasUnsteadyLoop(node))) {
    refuse("an atomic repeat of something that may be empty", "Make each round of the repeat take a character.");
  }
  if (
    nodes.some(
      (node) => node.type === "look" && node.behind && descendants(node).some(({ type }) => type === "reference"),
    )
  ) {
    refuse("a reference inside a look-behind", "Match that text in a group instead.");
  }

  // Only the i flag makes a reference ignore case, and it applies to the whole pattern.
  const foldsReference = references.some((node) => node.flags.ignoreCase);
  if (foldsReference && nodes.some((node) => "flags" in node && (!node.flags.ignoreCase || node.flags.ascii))) {
    refuse("a reference that ignores case among parts that do not", "Put (?i) at the start, with no other case flags.");
  }
  return {
    source: emit(root),
    flags: foldsReference ? "ui" : "u",
    groupCount,
    names,
    unsteady,
    retriesEmpty: prefersEmpty(root),
    multiline: flags.multiline,
    literal: literalIn(root),
    steps: (length) => ways(root, length) * (length + 1) ** 2 * nodes.length,
  };
}
