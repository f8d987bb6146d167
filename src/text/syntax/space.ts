import { beforeComment, holdsAsGiven, type Syntax, writeAsGiven } from "./syntax";

/** `key value`, as in login.defs, redis.conf and chrony.conf. */
export const space: Syntax = {
  separator: " ",
  comment: /^\s*#+/,
  keys: { pattern: /^[^\s#]\S*$/, description: "one word" },
  reader: (lines) => (at) => {
    const [, head = "", key = "", rest = ""] = /^(\s*(\S+)\s*)(.*)$/s.exec(lines.at(at)) ?? [];
    return { length: 1, key, head, ...beforeComment(rest, "#") };
  },
  write: writeAsGiven,
  holds: holdsAsGiven,
};
