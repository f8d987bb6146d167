// The engine alone, at two sizes, to show how its cost grows.
import assert from "node:assert/strict";
import { lineInFile, undo } from "pulumi-lineinfile/text";
import { unifiedDiff } from "../dist/provider/report/unified-diff.js";
import { Document } from "../dist/text/content/document.js";
import { Lines } from "../dist/text/content/lines.js";
import { compileEdit } from "../dist/text/edits/kinds.js";
import { History } from "../dist/text/history/history.js";
import { median } from "./measure.mjs";

const fileOf = (lines) => Array.from({ length: lines }, (_, n) => `setting${n}=value ${n % 100}\n`).join("");

/** The median of five, in milliseconds. */
function time(work) {
  const once = () => {
    const started = performance.now();
    work();
    return performance.now() - started;
  };
  return median(Array.from({ length: 5 }, once));
}

export function engineRows() {
  const jobs = (lines) => {
    const text = fileOf(lines);
    const remove = () => lineInFile(text, { regexp: " 7$", state: "absent" });
    const removed = remove();
    assert.equal(removed.found, lines / 100);
    const edits = new Map(
      Array.from({ length: lines / 1000 }, (_, n) => [
        `e${n}`,
        compileEdit("line", { regexp: `^setting${n}=`, line: `setting${n}=new` }),
      ]),
    );
    const resource = { id: "r", edits, label: String };
    const small = Document.read(fileOf(2000));
    return {
      "split and join": () => text.split("\n").join("\n"),
      "one edit": () => assert.ok(lineInFile(text, { regexp: "^setting500=", line: "setting500=new" }).changed),
      "remove 1% of the lines": remove,
      "restore them, after a line was added on top": () =>
        assert.equal(undo(`top\n${removed.content}`, removed.undo).content, `top\n${text}`),
      "print that diff": () =>
        assert.equal(unifiedDiff(new Lines(text), new Lines(removed.content), 0).removed, lines / 100),
      "500 or 1,000 edits of a 2,000-line file": () =>
        assert.equal(History.of(small).apply(resource, 0).found, edits.size),
    };
  };
  const [half, full] = [500_000, 1_000_000].map((lines) =>
    Object.entries(jobs(lines)).map(([name, work]) => [name, time(work)]),
  );
  return full.map(([name, ms], index) => [
    name,
    half[index][1].toFixed(0),
    ms.toFixed(0),
    (ms / half[index][1]).toFixed(1),
  ]);
}
