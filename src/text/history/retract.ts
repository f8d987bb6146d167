import { compare, size } from "../content/compare";
import type { Document } from "../content/document";
import { compileEdit } from "../edits/kinds";
import { History } from "./history";

/** Takes whatever turned `before` into `after` back out of `current`, which someone else has made from `after`. */
export function retract(before: Document, after: Document, current: Document): Document {
  const start = before.as(after.encoding);
  const changes = compare(start.lines, after.lines).map((difference) => ({
    at: difference.before.start,
    remove: size(difference.before),
    insert: after.lines.slice(difference.after.start, size(difference.after)),
  }));
  const edit = compileEdit("line", { line: "" });
  edit.plan = (lines) =>
    lines === start.lines ? { changes, found: 0, open: after.lines.open } : { changes: [], found: 0 };
  const write = { id: "write", label: () => "the write", encoding: after.encoding, create: true };
  const { record } = History.of(start).apply({ ...write, edits: new Map([["", edit]]) }, 0);
  return History.of(current, [{ ...write, edits: new Map(), record }]).remove([write.id]).history.document;
}
