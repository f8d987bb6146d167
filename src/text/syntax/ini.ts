import type { Lines } from "../content/lines";
import { beforeComment, cannotHold, holdsAsGiven, type Statement, type Syntax, writeAsGiven } from "./syntax";

const COMMENT = /^\s*[#;]+/;
const HEADING = /^\s*\[(.+?)\]\s*(?:[#;].*)?$/;
/** A key with no value, or a section of MySQL's, which has such keys and never continues a value. */
const SIGN_OF_FLAGS = /(?<!\\\r?\n)^[a-z][\w-]*[ \t]*$|^\[(?:mysql|mariadb)[\w.-]*\]/im;
const CONTINUED =
  "the next line may continue the value, or be a setting of its own. If it is a setting, indent it alike and drop any backslash before it. If not, join the lines, or use ReplaceInFile.";
const COLON = 'the key may end at ":" or at "=". Write that line as key = value.';
const indentOf = (line: string) => line.length - line.trimStart().length;

/** `key = value`, as in php.ini, my.cnf, systemd units, sysctl.conf, postgresql.conf and Postfix's main.cf. */
export const ini: Syntax = {
  separator: " = ",
  comment: COMMENT,
  keys: {
    pattern: /^[^\s#;[=](?:[^=]*[^\s=])?$/,
    description: 'free of "=", with no blank at its ends and no comment sign or bracket first',
  },
  reader(lines) {
    let hasFlags: boolean | undefined;
    const isFlag = (text: string) =>
      /^[a-z][\w-]*(\s+#.*)?$/i.test(text) && (hasFlags ??= SIGN_OF_FLAGS.test(lines.text));
    return (at) => read(lines, at, isFlag);
  },
  write(value) {
    if (value.endsWith("\\")) throw cannotHold("a backslash at its end would join the next line to it");
    return writeAsGiven(value);
  },
  holds: holdsAsGiven,
  sections: { nameIn: (line) => HEADING.exec(line)?.[1]?.trim(), heading: (name) => `[${name}]`, indent: "" },
};

function read(lines: Lines, at: number, isFlag: (text: string) => boolean): Statement {
  const first = lines.at(at);
  const [, head = "", key = ""] =
    /^(\s*([\w.-]+(?: [\w.-]+)*)\s*:[ \t]+)(?![^=]*\s=)/.exec(first) ??
    /^(\s*([^=]*?)\s*=[ \t]*)/.exec(first) ??
    /^(\s*([\w.-]+)\s*:)/.exec(first) ??
    /^(\s*(\S+))/.exec(first) ??
    [];
  const [keys, flags]: [string[], string[]] = [[], []];
  let last = at;
  // Comments and blank lines do not end a value.
  for (let index = at + 1; index < lines.length; index++) {
    const line = lines.at(index);
    const isJoined = lines.at(last).endsWith("\\") && (index === last + 1 || COMMENT.test(lines.at(index - 1)));
    if (COMMENT.test(line) || (!isJoined && line.trim() === "")) continue;
    const isDeeper = indentOf(line) > indentOf(first);
    if (!isJoined && !isDeeper) break;
    // Some readers know only the backslash, and others only the indentation.
    if (!isJoined || !isDeeper)
      keys.push(...(/^\s*(?!-)([^\s={}(),<>!~][^={}(),<>!~]*?)\s*=(?!=)/.exec(line)?.slice(1) ?? []));
    if (!isJoined) flags.push(line.trim());
    last = index;
  }
  const rest = lines
    .slice(at, last - at + 1)
    .join("\n")
    .slice(head.length);
  const start = rest.lastIndexOf("\n") + 1;
  const { value, tail } =
    start === 0 && (/^#\w+(?:[ ,]+#\w+)*$/.test(rest) || (/^[#;]/.test(rest) && !/\s$/.test(head)))
      ? { value: rest, tail: "" }
      : beforeComment(rest.slice(start), "#;");
  const beforeColon = /^([\w.-]+)\s*:/.exec(key)?.[1];
  return {
    length: last - at + 1,
    key,
    head,
    value: rest.slice(0, start) + value,
    tail,
    doubt:
      beforeColon !== undefined && last === at
        ? { keys: [beforeColon], reason: COLON }
        : { keys: [...(keys.length > 0 || flags.some(isFlag) ? [key] : []), ...keys, ...flags], reason: CONTINUED },
  };
}
