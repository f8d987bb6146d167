import { LineInFileError, quote } from "../error";
import { CONTROL_ESCAPES } from "./parse-characters";
import type { Pattern } from "./pattern";

export type Template = (match: RegExpExecArray) => string;

/** Compiles a replacement in the language of its pattern. */
export function compileTemplate(template: string, pattern: Pattern, option: string): Template {
  const invalid = (problem: string): never => {
    throw new LineInFileError("INVALID_TEMPLATE", `${option} ${quote(template)} is not a valid template: ${problem}`);
  };
  // Splitting on a group leaves the plain text at even places and the escapes at odd ones.
  const pieces = template.split(pattern.python ? /(\\(?:g<[^>]*>|\d+|[^]|$))/u : /(\$(?:[$&`']|\d\d?|<[^>]*>))/);
  const parts = pieces.flatMap((piece, index) => {
    if (index % 2 === 0) return [piece];
    return pattern.python ? pythonEscape(piece.slice(1), pattern, invalid) : javaScriptEscape(piece.slice(1), pattern);
  });
  return (match) => parts.map((part) => (typeof part === "string" ? part : part(match))).join("");
}

type Part = string | Template;

function pythonEscape(escape: string, pattern: Pattern, invalid: (problem: string) => never): Part[] {
  const { groupCount, names } = pattern.translation;
  const noGroup = () => invalid(`${quote(`\\${escape}`)} names no group of the pattern. Add the group in parentheses.`);
  if (escape.startsWith("g<")) {
    const name = escape.slice(2, -1);
    if (/^\d+$/.test(name)) return Number(name) <= groupCount ? [reference(pattern, Number(name))] : noGroup();
    return names.has(name) ? [reference(pattern, name)] : noGroup();
  }
  if (/^\d/.test(escape)) {
    const group = escape.startsWith("0") ? undefined : longestGroup(escape, pattern);
    if (group) return group;
    const octal = /^(?:0[0-7]{0,2}|[1-3][0-7]{2})/.exec(escape)?.[0] ?? noGroup();
    if (parseInt(octal, 8) === 0) invalid(`${quote(`\\${octal}`)} is a NUL byte. The whole match is \\g<0>.`);
    return [String.fromCharCode(parseInt(octal, 8)) + escape.slice(octal.length)];
  }
  const control = CONTROL_ESCAPES[escape];
  if (!control && /^[a-z]?$/i.test(escape)) {
    invalid(`${quote(`\\${escape}`)} is no escape. Double a backslash that is meant literally.`);
  }
  return [control ?? `\\${escape}`];
}

function javaScriptEscape(escape: string, pattern: Pattern): Part[] {
  if (escape === "$") return ["$"];
  if (escape === "&") return [reference(pattern, 0)];
  if (escape === "`") return [(match) => match.input.slice(0, match.index)];
  if (escape === "'") return [(match) => match.input.slice(match.index + match[0].length)];
  if (!escape.startsWith("<")) return longestGroup(escape, pattern) ?? [`$${escape}`];
  return pattern.translation.names.size > 0 ? [reference(pattern, escape.slice(1, -1))] : [`$${escape}`];
}

/** Reads digits as the longest group number that exists, followed by text. */
function longestGroup(digits: string, pattern: Pattern): Part[] | undefined {
  for (let length = digits.length; length > 0; length--) {
    const group = Number(digits.slice(0, length));
    if (group >= 1 && group <= pattern.translation.groupCount) return [reference(pattern, group), digits.slice(length)];
  }
  return undefined;
}

function reference(pattern: Pattern, group: number | string): Template {
  pattern.relyOn(group);
  return (match) => pattern.group(match, group);
}
