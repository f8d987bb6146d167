// Finds the places where the same pattern would behave differently in JavaScript and in Python.
import { children, type Node } from "./syntax";

/** The fewest and the most characters that a node can match. */
export function width(node: Node): [min: number, max: number] {
  switch (node.type) {
    case "set":
      return [1, 1];
    case "edge":
    case "look":
      return [0, 0];
    case "sequence":
      return node.parts.map(width).reduce((a, b) => [a[0] + b[0], a[1] + b[1]], [0, 0]);
    case "choice":
      return node.parts.map(width).reduce((a, b) => [Math.min(a[0], b[0]), Math.max(a[1], b[1])]);
    case "repeat": {
      const [min, max] = width(node.body);
      return [min * node.min, max && node.max && max * node.max];
    }
    default:
      return width(node.body);
  }
}

export function canBeEmpty(node: Node): boolean {
  return width(node)[0] === 0;
}

/** Whether a node may try an empty match before a longer one. The two languages go on from that differently. */
export function prefersEmpty(node: Node): boolean {
  if (!canBeEmpty(node) || width(node)[1] === 0) return false;
  if (node.type === "repeat" && node.lazy) return true;
  if (node.type === "choice" && node.parts.slice(0, -1).some(canBeEmpty)) return true;
  return children(node).some(prefersEmpty);
}

/** An upper bound on the number of ways in which a node can match at one place of a text of `length`. */
export function ways(node: Node, length: number): number {
  const each = children(node).map((child) => ways(child, length));
  if (node.type === "choice") return each.reduce((a, b) => a + b);
  const product = each.reduce((a, b) => a * b, 1);
  if (node.type !== "repeat") return product;
  if (node.max <= 1) return product + 1;
  return node.body.type === "set" ? length + 1 : Infinity;
}

export function descendants(node: Node, all: Node[] = []): Node[] {
  all.push(node);
  for (const child of children(node)) descendants(child, all);
  return all;
}

/**
 * The groups that are sure to hold text once `node` has matched, given those that were `set` before it.
 * `onUnsure` hears of each reference to any other group: JavaScript lets it match nothing, where Python fails.
 */
export function sureGroups(node: Node, set: readonly number[], onUnsure?: () => void): readonly number[] {
  switch (node.type) {
    case "sequence":
      return node.parts.reduce((sofar, part) => sureGroups(part, sofar, onUnsure), set);
    case "choice":
      return node.parts
        .map((part) => sureGroups(part, set, onUnsure))
        .reduce((a, b) => a.filter((group) => b.includes(group)));
    case "capture":
      return [...sureGroups(node.body, set, onUnsure), node.group];
    case "atomic":
    case "look":
    case "repeat": {
      const inside = sureGroups(node.body, set, onUnsure);
      const skippable = node.type === "repeat" ? node.min === 0 : node.type === "look" && node.negated;
      return skippable ? set : inside;
    }
    case "reference":
      if (!set.includes(node.group)) onUnsure?.();
      return set;
    default:
      return set;
  }
}

/** Whether a loop could end at another place than in Python, which stops at an empty round that JavaScript skips. */
export function hasUnsteadyLoop(root: Node): boolean {
  return descendants(root).some((node) => isLoop(node) && node.max > node.min && prefersEmpty(node.body));
}

/** The groups that could capture other text than in Python, which keeps a group's text from earlier rounds of a loop. */
export function unsteadyGroups(root: Node): Set<number> {
  if (hasUnsteadyLoop(root)) return new Set([0, ...groupsIn(root)]);
  return new Set(
    descendants(root).flatMap((node) => {
      // JavaScript runs a look-behind from right to left.
      if (node.type === "look" && node.behind) return descendants(node).filter(isLoop).flatMap(groupsIn);
      if (!isLoop(node)) return [];
      const steady = canBeEmpty(node.body) ? [] : sureGroups(node.body, []);
      return groupsIn(node).filter((group) => !steady.includes(group));
    }),
  );
}

function isLoop(node: Node): node is Extract<Node, { type: "repeat" }> {
  return node.type === "repeat" && node.max > 1;
}

function groupsIn(root: Node): number[] {
  return descendants(root).flatMap((node) => (node.type === "capture" ? [node.group] : []));
}
