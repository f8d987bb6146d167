// Someone changes a line that several edits want. Its original is lost only with the last record that has it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const FILE = "[main]\nk=1\nj=1\n";
const LINE = { regexp: "^k=", line: "k=2" };
const SETTING = { kind: "setting", syntax: "ini", section: "main", key: "k", value: "2" };
const unreturned = ({ warnings }) => warnings.flatMap(({ text = [] }) => text);

function drifted(program, theirs = "k=3\n") {
  const stack = new PureStack(FILE);
  stack.content = stack.up(program).replace("k=2\n", theirs);
  return stack;
}

test("replacing one of them mends the line without a warning, and destroy restores it", () => {
  for (const program of [LINE, SETTING].map((two) => ({ one: LINE, two })))
    for (const name of Object.keys(program))
      for (const theirs of ["k=3\n", ""]) {
        const stack = Object.assign(drifted(program, theirs), { replacing: [name] });
        assert.equal(stack.up(program), FILE.replace("k=1", "k=2"));
        assert.deepEqual(stack.warnings, []);
        assert.equal(stack.destroy(), FILE);
      }
});

test("nor does a group warn that drops one, if a later resource has the other", () => {
  const group = (edits) => ({ kind: "edits", edits: { other: { line: "z=1" }, ...edits } });
  const stack = drifted({ group: group({ one: LINE }), two: LINE });
  stack.up({ group: group({}), two: LINE });
  assert.deepEqual(stack.warnings, []);
  assert.equal(stack.destroy(), FILE);
});

test("if they all go, the loss is told, in any order and whatever the others leave behind", () => {
  for (const two of [{}, { onDestroy: "remove" }])
    for (const arrange of [(names) => names, (names) => names.toReversed()])
      for (const end of [(stack) => stack.destroy(arrange), (stack) => stack.up({}, arrange)]) {
        const stack = drifted({ one: LINE, two: { ...LINE, ...two } });
        assert.equal(end(stack), FILE.replace("k=1", "k=3"));
        assert.match(stack.warnings[0]?.message ?? "", /left alone/);
        if (!two.onDestroy) assert.deepEqual(unreturned(stack), ["k=1"]);
      }
});
