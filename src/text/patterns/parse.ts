import { width } from "./analyse";
import { codePoint, parseEscape, parseSet, setOf } from "./parse-characters";
import { Scanner } from "./scanner";
import type { Flags, Node, Syntax } from "./syntax";

/** Parses a regular expression by the grammar of Python 3.11, and rejects what Python rejects. */
export function parsePython(source: string, option: string, initial: Partial<Flags>): Syntax {
  return new Parser(new Scanner(source, option)).parse({ ...NO_FLAGS, ...initial });
}

const NO_FLAGS: Flags = { ascii: false, ignoreCase: false, multiline: false, dotAll: false, verbose: false };
const FLAG_NAMES = { i: "ignoreCase", m: "multiline", s: "dotAll", x: "verbose" } as const;
const NAME = /[\p{XID_Start}_]\p{XID_Continue}*/uy;
const NEWLINE = 10;
const MAX_REPEAT = 2 ** 31 - 1;

class Parser {
  private groupCount = 0;
  private readonly names = new Map<string, number>();
  private readonly closed = new Map<number, Node>();

  constructor(private readonly scanner: Scanner) {}

  parse(initial: Flags): Syntax {
    let flags = initial;
    for (;;) {
      this.skipComments(flags);
      const letters = this.scanner.take(/\(\?([aiLmsux]+)\)/y)?.[1];
      if (!letters) break;
      flags = this.withFlags(flags, letters, "");
    }
    const root = this.choice(flags);
    if (!this.scanner.done) this.scanner.invalid("a ) has no opening (");
    return { root, groupCount: this.groupCount, names: this.names, flags };
  }

  private choice(flags: Flags): Node {
    const parts = [this.sequence(flags)];
    while (this.scanner.eat("|")) parts.push(this.sequence(flags));
    return { type: "choice", parts };
  }

  private sequence(flags: Flags): Node {
    const parts: Node[] = [];
    let repeatable = false;
    for (;;) {
      this.skipComments(flags);
      if (this.scanner.done || this.scanner.sees("|") || this.scanner.sees(")")) return { type: "sequence", parts };
      const bounds = this.bounds();
      if (bounds) {
        const body = parts.pop();
        if (!body || !repeatable) this.scanner.invalid("a repeat with nothing to repeat");
        const repeat: Node = { type: "repeat", ...bounds, lazy: this.scanner.eat("?"), body };
        parts.push(!repeat.lazy && this.scanner.eat("+") ? { type: "atomic", body: repeat } : repeat);
        repeatable = false;
      } else {
        const atom = this.atom(flags);
        parts.push(atom);
        repeatable = atom.type !== "edge";
      }
    }
  }

  private skipComments({ verbose }: Flags): void {
    while (this.scanner.take(/\(\?#(?:\\[^]|[^\\)])*\)/y) || (verbose && this.scanner.take(/[ \t-\r]+|#[^\n]*/y)));
  }

  private bounds(): { min: number; max: number } | undefined {
    if (this.scanner.eat("*")) return { min: 0, max: Infinity };
    if (this.scanner.eat("+")) return { min: 1, max: Infinity };
    if (this.scanner.eat("?")) return { min: 0, max: 1 };
    const match = this.scanner.take(/\{(?!\})(\d*)(,?)(\d*)\}/y);
    if (!match) return undefined;
    const min = Number(match[1]);
    const max = match[2] ? Number(match[3] || Infinity) : min;
    if (max < min) this.scanner.invalid("a repeat whose minimum is above its maximum");
    if ((max === Infinity ? min : max) > MAX_REPEAT) this.scanner.invalid("a repeat count that is too large");
    return { min, max };
  }

  private atom(flags: Flags): Node {
    const char = this.scanner.next("it ends too early");
    switch (char) {
      case "(":
        return this.group(flags);
      case "[":
        return { type: "set", set: parseSet(this.scanner), flags };
      case ".":
        return {
          type: "set",
          set: { negated: true, ranges: flags.dotAll ? [] : [[NEWLINE, NEWLINE]], classes: [] },
          flags,
        };
      case "^":
      case "$":
        return { type: "edge", edge: char, flags };
      case "\\":
        return this.escape(flags);
      default:
        return { type: "set", set: setOf(codePoint(char)), flags };
    }
  }

  private escape(flags: Flags): Node {
    const edge = (["A", "Z", "b", "B"] as const).find((letter) => this.scanner.eat(letter));
    if (edge) return { type: "edge", edge, flags };
    const number = this.scanner.take(/(?![0-7]{3})[1-9]\d?/y);
    if (number) return this.reference(Number(number[0]), flags);
    return { type: "set", set: setOf(parseEscape(this.scanner)), flags };
  }

  private reference(group: number | undefined, flags: Flags): Node {
    const body = group === undefined ? undefined : this.closed.get(group);
    if (group === undefined || !body) this.scanner.invalid("a reference to a group that is not defined before it");
    return { type: "reference", group, body, flags };
  }

  private group(flags: Flags): Node {
    const { scanner } = this;
    if (!scanner.eat("?")) return this.capture(flags);
    if (scanner.eat("P<")) return this.capture(flags, this.name(">"));
    if (scanner.eat("P=")) return this.reference(this.names.get(this.name(")")), flags);
    if (scanner.eat(">")) return { type: "atomic", body: this.body(flags) };
    if (scanner.sees("(")) scanner.unsupported("a conditional group", "Write both cases as alternatives, with |.");

    const look = scanner.take(/(<?)([=!])/y);
    if (look) {
      const node: Node = { type: "look", behind: look[1] === "<", negated: look[2] === "!", body: this.body(flags) };
      const [min, max] = width(node.body);
      if (node.behind && min !== max) scanner.invalid("a look-behind must have a fixed width");
      return node;
    }
    const scoped = scanner.take(/([aiLmsux]*)(?:-([imsx]+))?:/y);
    if (scoped) return this.body(this.withFlags(flags, scoped[1] ?? "", scoped[2] ?? ""));
    if (scanner.take(/[aiLmsux]+\)/y))
      scanner.invalid("flags such as (?i) must come first", "Move the flag to the very start, before any ^.");
    return scanner.invalid(scanner.sees("<") ? "a named group is written (?P<name>...)" : "an unknown (? extension");
  }

  private capture(flags: Flags, name?: string): Node {
    const group = ++this.groupCount;
    if (name !== undefined) {
      if (this.names.has(name)) this.scanner.invalid("two groups have the same name");
      this.names.set(name, group);
    }
    const body = this.body(flags);
    this.closed.set(group, body);
    return { type: "capture", group, body };
  }

  private name(closer: string): string {
    const name = this.scanner.take(NAME)?.[0];
    return name && this.scanner.eat(closer) ? name : this.scanner.invalid("a bad group name");
  }

  private body(flags: Flags): Node {
    const body = this.choice(flags);
    return this.scanner.eat(")") ? body : this.scanner.invalid("a ( is never closed");
  }

  private withFlags(flags: Flags, on: string, off: string): Flags {
    if (on.includes("L")) this.scanner.invalid("the locale flag (?L) does not apply to text");
    if (on.includes("a") && on.includes("u")) this.scanner.invalid("the flags a and u exclude each other");
    const result = { ...flags, ascii: on.includes("a") || (flags.ascii && !on.includes("u")) };
    for (const [letter, name] of Object.entries(FLAG_NAMES)) {
      if (on.includes(letter) && off.includes(letter)) this.scanner.invalid("a flag is turned both on and off");
      result[name] = on.includes(letter) || (flags[name] && !off.includes(letter));
    }
    return result;
  }
}
