/** A set of characters: ranges of code points, and escapes such as `\d`, named by their letter. */
export interface CharSet {
  negated: boolean;
  ranges: [from: number, to: number][];
  classes: string[];
}

/** The flags of Python's that change what a part of a pattern matches. */
export interface Flags {
  ascii: boolean;
  ignoreCase: boolean;
  multiline: boolean;
  dotAll: boolean;
  verbose: boolean;
}

export type Node =
  | { type: "set"; set: CharSet; flags: Flags }
  | { type: "edge"; edge: "^" | "$" | "A" | "Z" | "b" | "B"; flags: Flags }
  | { type: "sequence"; parts: Node[] }
  | { type: "choice"; parts: Node[] }
  | { type: "capture"; group: number; body: Node }
  | { type: "atomic"; body: Node }
  | { type: "look"; behind: boolean; negated: boolean; body: Node }
  | { type: "repeat"; min: number; max: number; lazy: boolean; body: Node }
  | { type: "reference"; group: number; body: Node; flags: Flags };

/** A parsed Python pattern. */
export interface Syntax {
  root: Node;
  groupCount: number;
  names: Map<string, number>;
  flags: Flags;
}

export function children(node: Node): Node[] {
  if ("parts" in node) return node.parts;
  return "body" in node && node.type !== "reference" ? [node.body] : [];
}
