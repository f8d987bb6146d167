import { compare, size } from "../content/compare";
import type { Document } from "../content/document";
import { recordHunks } from "./apply";
import { endFacts } from "./file-facts";
import { takeBack } from "./take-back";
import type { Ledger } from "./trace";

/** Takes whatever turned `before` into `after` back out of `current`, which someone else has made from `after`. */
export function retract(before: Document, after: Document, current: Document): Document {
  const { lines } = before.as(after.encoding);
  const changes = compare(lines, after.lines).map((difference) => ({
    at: difference.before.start,
    remove: size(difference.before),
    insert: after.lines.slice(difference.after.start, size(difference.after)),
  }));
  const ledger: Ledger = {
    encoding: after.encoding,
    entries: [{ trace: { kind: "line", hunks: [...recordHunks(lines, after.lines, changes, 0).keys()], matches: 0 } }],
    facts: before.exists ? endFacts(lines, after.lines, 0) : { created: true },
  };
  return takeBack(current, [{ ledger, mode: "restore" }], []).document;
}
