import type { Node } from "./syntax";

/** The longest plain text, within one line, that every match holds. It is found far sooner than the pattern. */
export function literalIn(root: Node): string {
  const runs = spelling(root).split(/[\r\n]/);
  return runs.reduce((longest, run) => (run.length > longest.length ? run : longest));
}

/** What a node matches, with a newline for each part that may vary. */
function spelling(node: Node): string {
  if (node.type === "sequence") return node.parts.map(spelling).join("");
  if (node.type === "capture") return spelling(node.body);
  if (node.type === "choice" && node.parts.length === 1) return node.parts.map(spelling).join("");
  if (node.type !== "set") return "\n";
  const { negated, ranges, classes } = node.set;
  const [[from, to] = [0, 1]] = ranges;
  const isOne = !negated && !node.flags.ignoreCase && classes.length === 0 && ranges.length === 1 && from === to;
  return isOne ? String.fromCodePoint(from) : "\n";
}
