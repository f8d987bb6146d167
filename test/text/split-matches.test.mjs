// A replacement would match several lines of the original, but an earlier edit has added one among them, or removed some.
import assert from "node:assert/strict";
import { test } from "node:test";
import { endOf } from "../support/end-of.mjs";
import { PureStack } from "../support/pure-stack.mjs";

const cut = (regexp) => ({ kind: "replace", regexp, replace: "" });
const FILE = "top\ntargets:\n  - one\n  - two\nend\n";
const ADDITIONS = {
  line: { line: "  - new", insertAfter: "- one" },
  block: { kind: "block", block: "  - new", insertAfter: "- one" },
};

for (const [kind, add] of Object.entries(ADDITIONS)) {
  const whole = cut("^targets:\\n  - one\\n  - two\\n");
  for (const [form, program] of Object.entries({
    resources: { add, whole },
    edits: { all: { edits: { add, whole } } },
  }))
    test(`a ${kind} that parts a later replacement's match stays where it is, as ${form}`, () => {
      const stack = new PureStack(FILE);
      const first = stack.up(program);
      assert.match(first, /one\n[^]*new\n[^]*two/);
      assert.deepEqual([stack.up(program), stack.changes, stack.warnings], [first, [], []]);
      assert.deepEqual([stack.destroy(), stack.warnings], [FILE, []]);
    });

  test(`either may leave first, beside a ${kind}`, () => {
    for (const rest of [{ add }, { whole }]) {
      const stack = new PureStack(FILE);
      stack.up({ add, whole });
      stack.up(rest);
      // No record has the lines that the replacement now matches.
      if (rest.whole) assert.match(stack.warnings[0].message, /Run up again/);
      assert.equal(stack.up(rest), new PureStack(FILE).up(rest));
      assert.deepEqual([stack.destroy(), stack.warnings], [FILE, []]);
    }
  });

  test(`the end is exact after a second insertion beside a ${kind}, or a rename`, () => {
    const more = { line: "  - more", insertAfter: "- one" };
    const note = (text) => `# Note\n${text}`;
    const steps = [
      { add, whole },
      { more, add, whole },
    ];
    assert.deepEqual(endOf(FILE, ...steps), [FILE, []]);
    assert.deepEqual(endOf(FILE, ...steps, { more, add }, { more }, {}), [FILE, []]);
    assert.deepEqual(endOf(FILE, { add, whole }, note, { add, other: whole }), [note(FILE), []]);
  });
}

test("what is left of a stanza is found, though someone has deleted the line above it", () => {
  const file =
    "backend web\n  balance\n  check\n  server w1\n  server w2\n\nbackend api\n  balance\n  check\n  server a1\n";
  const program = {
    server: { regexp: "server a1", state: "absent" },
    balance: { regexp: "balance", state: "absent", within: { after: "^backend api" } },
    whole: cut("^backend api\\n  balance\\n  check\\n  server a1\\n"),
  };
  const change = (text) => text.replace("  server w2\n", "");
  assert.deepEqual(endOf(file, program, change), [change(file), []]);
});

test("or has deleted the next one, which began alike", () => {
  const proxy = "  - name: proxy\n    context:\n      group: 1\n";
  const file = `pod:\n  - name: api\n    port: 1\n    context:\n      root: true\n      user: 0\n${proxy}  host: true\n`;
  const program = { user: { regexp: "user", state: "absent" }, whole: cut("^    context:\\n.*\\n      user: 0\\n") };
  const change = (text) => text.replace("port: 1", "port: 2").replace(proxy, "");
  assert.deepEqual(endOf(file, program, change), [change(file), []]);
});

test("a stanza with a rewritten line is not doubled where only its equal is a neighbour", () => {
  const file = "eth0:\n  addresses:\n    - a\neth1:\n  optional: true\n  addresses:\n    - b\n  mtu: 1\n";
  const edits = { address: { regexp: "- b", line: "    - b2" }, whole: cut("^  addresses:\\n    - b\\n") };
  const change = (text) => text.replace("  optional: true\n", "");
  for (const program of [edits, { all: { edits } }]) assert.deepEqual(endOf(file, program, change), [change(file), []]);
});

test("a line that is added later, among lines that a replacement would match, goes to its anchor and away again", () => {
  const file = "top\n[b]\npath = b\nguest = yes\nmask = 1\n[c]\n";
  const [path, whole] = [
    { regexp: "^path", line: "path = b1" },
    cut("^\\[b\\]\\npath = b\\nguest = yes\\nmask = 1\\n"),
  ];
  const stack = new PureStack(file);
  stack.up({ path, whole });
  assert.match(stack.up({ path, add: { line: "new", insertAfter: "^path" }, whole }), /b1\nnew\n/);
  stack.content = stack.content.replace("top", "head");
  assert.equal(stack.destroy(), file.replace("top", "head"));
});
