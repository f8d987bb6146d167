import { quote } from "../error";
import type { Scanner } from "./scanner";
import type { CharSet } from "./syntax";

export const CONTROL_ESCAPES: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "\\": "\\",
};

const HEX_DIGITS: Readonly<Record<string, RegExp>> = { x: /[\da-f]{2}/iy, u: /[\da-f]{4}/iy, U: /[\da-f]{8}/iy };

/** A code point, or the letter of a class such as `\d`. */
type Member = number | string;

export function setOf(member: Member): CharSet {
  return typeof member === "number"
    ? { negated: false, ranges: [[member, member]], classes: [] }
    : { negated: false, ranges: [], classes: [member] };
}

export function codePoint(char: string): number {
  return char.codePointAt(0) ?? 0;
}

/** Reads `[...]`, after its opening bracket. */
export function parseSet(scanner: Scanner): CharSet {
  const set: CharSet = { negated: scanner.eat("^"), ranges: [], classes: [] };
  do {
    if (scanner.take(/\[:[a-z]+:\]/y)) {
      scanner.unsupported("a POSIX class", "Python has none: write \\s, \\d, \\w or a range such as [a-z].");
    }
    const from = parseMember(scanner);
    if (!scanner.sees("-]") && scanner.eat("-")) {
      const to = parseMember(scanner);
      if (typeof from === "string" || typeof to === "string" || to < from) scanner.invalid("a bad character range");
      set.ranges.push([from, to]);
    } else if (typeof from === "string") set.classes.push(from);
    else set.ranges.push([from, from]);
  } while (!scanner.eat("]"));
  return set;
}

function parseMember(scanner: Scanner): Member {
  const char = scanner.next("a [ is never closed");
  return char === "\\" ? parseEscape(scanner) : codePoint(char);
}

/** Reads an escape that stands for characters, after its backslash. */
export function parseEscape(scanner: Scanner): Member {
  const octal = scanner.take(/[0-7]{1,3}/y);
  if (octal) {
    const code = parseInt(octal[0], 8);
    return code <= 0o377 ? code : scanner.invalid("an octal escape above \\377");
  }
  const char = scanner.next("it ends in a backslash");
  if ("dDsSwW".includes(char)) return char;
  if (char === "N") scanner.unsupported("a named character (\\N)", "Write the character itself, or \\uXXXX.");
  const hex = HEX_DIGITS[char];
  if (hex) {
    const code = parseInt(scanner.take(hex)?.[0] ?? "", 16);
    return code <= 0x10ffff ? code : scanner.invalid("an incomplete or impossible hexadecimal escape");
  }
  const control = CONTROL_ESCAPES[char];
  if (!control && /[a-z\d]/i.test(char)) scanner.invalid(`the unknown escape ${quote(`\\${char}`)}`);
  return codePoint(control ?? char);
}
