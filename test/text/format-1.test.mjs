// Records as format 1 wrote them. The fixtures are never changed.
import assert from "node:assert/strict";
import { test } from "node:test";
import { undo } from "pulumi-lineinfile/text";
import { fromLedger } from "../../dist/text/history/record/format-1.js";
import { readCases } from "../support/cases.mjs";
import { PureStack } from "../support/pure-stack.mjs";

test("an undo record of format 1 still undoes, also after someone's edit", () => {
  for (const { name, before, after, record, meanwhile = after, undone = before } of readCases("format-1-records")) {
    assert.deepEqual(undo(after, record), { content: before, changed: before !== after, warnings: [] }, name);
    assert.equal(undo(meanwhile, record).content, undone, name);
  }
});

for (const [n, { original, file, saved, update }] of readCases("format-1-stacks").entries()) {
  test(`stack ${n} of format 1 previews clean, and destroys exactly before and after one resource is rewritten`, () => {
    for (const isUpdated of [false, true]) {
      for (const arrange of [(names) => names, (names) => names.toReversed()]) {
        const stack = new PureStack(file);
        for (const [name, { args, ledger }] of Object.entries(saved))
          stack.state.set(name, { args, record: JSON.stringify(fromLedger(ledger)) });
        const program = Object.fromEntries(Object.entries(saved).map(([name, { args }]) => [name, args]));
        assert.deepEqual([stack.preview(program), stack.changes], [file, []]);
        if (isUpdated) stack.up(update);
        assert.deepEqual([stack.destroy(arrange), stack.warnings], [original, []]);
      }
    }
  });
}
