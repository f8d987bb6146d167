import { canBeEmpty } from "./analyse";
import { otherCases } from "./case-folding";
import type { CharSet, Flags, Node } from "./syntax";

/** Writes a Python pattern as JavaScript source for the `u` flag. Python's group 1 is the group named `g1`. */
export function emit(root: Node): string {
  let helpers = 0;
  const write = (node: Node, behind: boolean): string => {
    switch (node.type) {
      case "set":
        return writeSet(node.set, node.flags);
      case "edge":
        return writeEdge(node);
      case "sequence":
        return node.parts.map((part) => write(part, behind)).join("");
      case "choice":
        return `(?:${node.parts.map((part) => write(part, behind)).join("|")})`;
      case "capture":
        return `(?<g${node.group}>${write(node.body, behind)})`;
      case "reference":
        return `\\k<g${node.group}>`;
      case "look":
        return `(?${node.behind ? "<" : ""}${node.negated ? "!" : "="}${write(node.body, node.behind)})`;
      case "atomic": {
        // A look-ahead never backtracks. In a look-behind the width is fixed, so there is nothing to give back.
        if (behind) return write(node.body, behind);
        const name = `atomic${helpers++}`;
        return `(?=(?<${name}>${write(node.body, behind)}))\\k<${name}>`;
      }
      case "repeat": {
        const body = write(node.body, behind);
        // JavaScript's `?` rejects an empty match of its body; an alternative does not.
        if (node.min === 0 && node.max === 1 && canBeEmpty(node.body))
          return node.lazy ? `(?:|${body})` : `(?:${body}|)`;
        return `(?:${body}){${node.min},${node.max === Infinity ? "" : node.max}}${node.lazy ? "?" : ""}`;
      }
    }
  };
  return write(root, false);
}

const ASCII_CLASSES: Readonly<Record<string, string>> = { d: "0-9", s: "\\t-\\r ", w: "A-Za-z0-9_" };
const UNICODE_CLASSES: Readonly<Record<string, string>> = {
  d: "\\p{Nd}",
  s: "\\p{White_Space}\\x1c-\\x1f",
  w: "\\p{L}\\p{N}_",
};

function members(letter: string, { ascii }: Flags): string {
  return (ascii ? ASCII_CLASSES : UNICODE_CLASSES)[letter.toLowerCase()] ?? "";
}

function writeSet({ negated, ranges, classes }: CharSet, flags: Flags): string {
  const escape = (code: number) => `\\u{${code.toString(16)}}`;
  const isInverse = (letter: string) => letter === letter.toUpperCase();
  const listed = [
    ...ranges.map(([from, to]) => (from === to ? escape(from) : `${escape(from)}-${escape(to)}`)),
    ...(flags.ignoreCase ? otherCases(ranges, flags.ascii).map(escape) : []),
    ...classes.filter((letter) => !isInverse(letter)).map((letter) => members(letter, flags)),
  ].join("");
  const inverses = classes.filter(isInverse).map((letter) => members(letter, flags));
  if (inverses.length === 0) return `[${negated ? "^" : ""}${listed}]`;
  if (inverses.length === 1 && listed === "") return `[${negated ? "" : "^"}${inverses.join("")}]`;

  // A class cannot hold an inverse such as \W, so test the character ahead and then take it.
  const anyMember = [`[${listed}]`, ...inverses.map((inverse) => `[^${inverse}]`)].join("|");
  return `(?${negated ? "!" : "="}${anyMember})[^]`;
}

function writeEdge({ edge, flags }: Extract<Node, { type: "edge" }>): string {
  const word = `[${members("w", flags)}]`;
  switch (edge) {
    case "^":
      return flags.multiline ? "(?<=^|\\n)" : "^";
    case "$":
      return flags.multiline ? "(?=\\n|$)" : "(?=\\n?$)";
    case "A":
      return "^";
    case "Z":
      return "$";
    case "b":
      return `(?:(?<=${word})(?!${word})|(?<!${word})(?=${word}))`;
    case "B":
      return `(?:(?<=${word})(?=${word})|(?<!${word})(?!${word})(?!^$))`;
  }
}
