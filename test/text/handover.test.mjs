// A line passes from one resource to another in the very run that mends someone's change to it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const FILE = "[a]\nw = 0\nx = 1\ny = 2\nz = 3\n";
const KINDS = {
  setting: (key, value) => ({ kind: "setting", syntax: "ini", section: "a", key, value }),
  line: (key, value) => ({ regexp: `^${key} =`, line: `${key} = ${value}` }),
};
const DRIFTS = { changed: "x = 6\n", deleted: "" };

for (const [kind, edit] of Object.entries(KINDS)) {
  const [x, y] = [edit("x", 5), edit("y", 5)];
  const MOVES = {
    "to a later resource": [{ all: { edits: { x, y } } }, { all: { edits: { y } }, x }],
    "to an earlier resource": [{ all: { edits: { x, y } } }, { x, all: { edits: { y } } }],
    "to a later group": [{ one: { edits: { x, y } } }, { one: { edits: { y } }, two: { edits: { x } } }],
    "in a swap": [
      { p: x, q: y },
      { p: y, q: x },
    ],
  };
  for (const [move, [first, second]] of Object.entries(MOVES)) {
    for (const [drift, theirs] of Object.entries(DRIFTS)) {
      test(`a ${kind} that someone has ${drift} passes its original on, ${move}`, () => {
        const stack = new PureStack(FILE);
        const applied = stack.up(first);
        stack.content = applied.replace("x = 5\n", theirs);
        assert.equal(stack.up(second), applied);
        stack.up(second);
        assert.deepEqual([stack.changes, stack.destroy(), stack.warnings], [[], FILE, []]);
      });
    }
  }
}

const REWORKS = {
  replacement: { kind: "replace", regexp: "^x = \\d+", replace: "x = 5" },
  "line with backrefs": { regexp: "^(x) = \\d+", line: "\\1 = 5", backrefs: true },
};

for (const [kind, x] of Object.entries(REWORKS)) {
  const y = KINDS.line("y", 5);
  const MOVES = {
    "in a rename": [{ x }, { renamed: x }],
    "to a later resource": [{ all: { edits: { x, y } } }, { all: { edits: { y } }, x }],
    "to an earlier resource": [{ all: { edits: { x, y } } }, { x, all: { edits: { y } } }],
  };
  for (const [move, [first, second]] of Object.entries(MOVES)) {
    test(`a ${kind} that overwrites someone's change gets the original, ${move}`, () => {
      const stack = new PureStack(FILE);
      const applied = stack.up(first);
      stack.content = applied.replace("x = 5\n", DRIFTS.changed);
      assert.equal(stack.up(second), applied);
      stack.up(second);
      assert.deepEqual([stack.changes, stack.destroy(), stack.warnings], [[], FILE, []]);
    });
  }
}

test("a renamed replacement that only reworks someone's change gives that back", () => {
  const x = { kind: "replace", regexp: "^x =", replace: "v =" };
  const stack = new PureStack(FILE);
  stack.content = stack.up({ x }).replace("v = 1\n", DRIFTS.changed);
  stack.up({ renamed: x });
  assert.equal(stack.destroy(), FILE.replace("x = 1\n", DRIFTS.changed));
});

test("a renamed block at the end stays below someone's rule, though it would have a blank line after it", () => {
  const drop = { kind: "block", block: "-A INPUT -j DROP", appendNewline: true };
  for (const next of [{ renamed: drop }, { group: { kind: "edits", edits: { drop } } }]) {
    const stack = new PureStack("-A INPUT -i lo\n");
    stack.content = stack.up({ drop }).replace("# BEGIN", "-A INPUT --dport 22\n$&");
    assert.match(stack.up(next), /^-A INPUT -i lo\n-A INPUT --dport 22\n# BEGIN.*\n-A INPUT -j DROP\n# END.*\n$/);
    assert.equal(stack.destroy(), "-A INPUT -i lo\n-A INPUT --dport 22\n");
  }
});

test("a renamed block gets its blank line with the next line below it, and leaves the block above its own", () => {
  const [a, b] = ["a", "b"].map((block) => ({ kind: "block", block, appendNewline: true }));
  const stack = new PureStack("root\n");
  for (const program of [
    { a, b },
    { a, renamed: b },
  ])
    stack.up(program);
  const program = { a, renamed: b, last: { line: "z" } };
  assert.deepEqual([stack.up(program), stack.warnings], [new PureStack("root\n").up(program), []]);
  assert.equal(stack.destroy(), "root\n");
});
