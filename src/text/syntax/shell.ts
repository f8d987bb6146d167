import type { Lines } from "../content/lines";
import { type Statement, type Syntax, unreadable } from "./syntax";

const QUOTED = String.raw`'[^']*'|"(?:\\[^]|[^"\\])*"|\x60(?:\\[^]|[^\x60\\])*\x60|\\[^]`;
const GROUP = String.raw`\$\{[^}]*\}|\$\((?:${QUOTED}|\([^()]*\)|[^()'"\x60\\])*\)`;
const WORD = new RegExp(String.raw`^(?:${GROUP}|${QUOTED}|[^\s;&|<>()'"\x60\\])*`);
/** A whole command: up to a newline that is in no quote, with its comment. */
const COMMAND = new RegExp(
  String.raw`^(?:(?<=\s)#.*|(?<==)\((?:${QUOTED}|[^)'"\x60\\])*\)|${GROUP}|${QUOTED}|(?!(?<=[=$])\()[^\n'"\x60\\])*`,
);
const ASSIGNMENT = /^\s*(?:export[ \t]+)?([A-Za-z_]\w*)=/;
const BARE = /^[\w@%+=:,./-]*$/;
const NOT_PLAIN =
  "the key is set as an array, or inside a longer command, a condition or a function. Give it a plain line of its own, with its value in quotes. For an array, use ItemInLine with no syntax.";
const UNSET = "a variable is unset, so the key may have no value in the end. Take that command out.";

/** `KEY=value`, as in /etc/default, /etc/sysconfig and env files. */
export const shell: Syntax = {
  separator: "=",
  comment: /^\s*#+/,
  keys: { pattern: /^[A-Za-z_]\w*$/, description: "the name of a shell variable" },
  isSingle: true,
  last: /^\s*(return|exit)(?=$|[\s;])/,
  refersTo: (text, key) => new RegExp(`\\$\\{?${key}\\b`).test(text),
  reader(lines) {
    let [depth, isNested] = [0, false];
    return (at) => {
      const text = commandAt(lines, at);
      const code = text.replace(new RegExp(`${GROUP}|${QUOTED}|(?<=\\s)#.*`, "g"), "_");
      const count = (keywords: string) =>
        code.match(new RegExp(`(?:^|[;&|)])\\s*(?:then\\s+|do\\s+|else\\s+)?(?:${keywords})(?=$|[\\s;])`, "g"))
          ?.length ?? 0;
      const statement = read(text, code, isNested);
      const opened = count("if|case|for|while|until|\\{|\\(") + Number(/^\s*function\s+\S+\s+\{/.test(code));
      depth = Math.max(depth + opened - count("fi|esac|done|\\}|\\)"), 0);
      isNested = depth > 0 || /(&&|\|)\s*_?$/.test(code);
      return {
        ...statement,
        length: statement.length + hereDocumentLength(lines, at + statement.length, text, code),
        isOpen: isNested,
      };
    };
  },
  write(value, model = "") {
    if (model.startsWith("'") && !value.includes("'")) return `'${value}'`;
    return BARE.test(value) && !/^["']/.test(model) ? value : `"${inDoubleQuotes(value)}"`;
  },
  holds: (parts, value) => literalOf(parts.value) === value,
};

export function isBare(text: string): boolean {
  return BARE.test(text);
}

export function inDoubleQuotes(text: string): string {
  return text.replace(/["$`\\]/g, "\\$&");
}

/** What the shell makes of a word, unless that depends on an expansion. */
export function literalOf(word: string): string | undefined {
  let isLiteral = !/(^|:)~/.test(word);
  const text = word.replace(new RegExp(`${QUOTED}|[$]`, "g"), (part) => {
    if (part.startsWith("'")) return part.slice(1, -1);
    if (part.startsWith("\\")) return part.slice(1).replace("\n", "");
    if (/[$`]/.test(part.replace(/\\[^]/g, ""))) isLiteral = false;
    return part.slice(1, -1).replace(/\\(["$`\\])|\\\n/g, "$1");
  });
  return isLiteral ? text : undefined;
}

function commandAt(lines: Lines, at: number): string {
  for (let [text, end] = [lines.at(at), at + 1]; ; text += `\n${lines.at(end++)}`) {
    if (COMMAND.exec(text)?.[0] === text) return text;
    if (end === lines.length) throw unreadable(at, "a quote, a bracket or a backslash is left open. Repair that line.");
  }
}

function read(text: string, code: string, isNested: boolean): Statement {
  const length = text.split("\n").length;
  const [head, key] = ASSIGNMENT.exec(text) ?? [];
  if (head !== undefined && key !== undefined && !isNested) {
    const value = WORD.exec(text.slice(head.length))?.[0] ?? "";
    const tail = text.slice(head.length + value.length);
    if (new RegExp(`^(?:\\s*;(?:\\s*export\\s+${key}\\s*;?)?)?(?:\\s+#.*|\\s*)$`).test(tail))
      return { length, key, head, value, tail };
  }
  const unset = /(?:^|[\s;&|(])unset\s+([\w\s-]+)/.exec(code)?.[1];
  const keys = [...code.matchAll(/(?:^|[\s;&|()])([A-Za-z_]\w*)\+?=/g)].map(([, name = ""]) => name);
  if (unset) return { length, doubt: { keys: [...keys, ...unset.split(/\s+/)], reason: UNSET } };
  return { length, doubt: { keys, reason: NOT_PLAIN } };
}

function hereDocumentLength(lines: Lines, start: number, text: string, code: string): number {
  const word = /<<(?!<)/.test(code) ? /<<-?\s*['"\\]?(\w+)/.exec(text)?.[1] : undefined;
  if (word === undefined) return 0;
  for (let index = start; index < lines.length; index++)
    if (lines.at(index).trimStart() === word) return index - start + 1;
  return lines.length - start;
}
