// How often a run reads the file. Reads are counted, not timed.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Settings } from "../../dist/text/syntax/settings.js";
import { PureStack } from "../support/pure-stack.mjs";

test("beside a block, the reads of a preview grow in step with the settings", (t) => {
  const find = t.mock.method(Settings.prototype, "find");
  const readsFor = (count) => {
    const program = { block: { kind: "block", block: "# a\n# b" } };
    for (let n = 0; n < count; n++)
      program[`k${n}`] = { kind: "setting", syntax: "ini", section: "s", key: `k${n}`, value: "1" };
    const stack = new PureStack("[s]\nx = 1\n");
    stack.up(program);
    find.mock.resetCalls();
    stack.preview(program);
    return find.mock.callCount();
  };
  const [few, many] = [readsFor(10), readsFor(40)];
  assert.ok(few > 0 && many <= 5 * few, `${few} reads for 10 settings, and ${many} for 40`);
});
