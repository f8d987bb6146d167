// A step that leaves a setting under another heading says so, unless that is just what the program asks.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const FILE = "Port 22\nUsePAM yes\nPrintMotd no\nAcceptEnv LANG\n";
const WRAPS = [(edits) => edits, (edits) => ({ group: { kind: "edits", edits } })];
const blockOf = (block, options) => ({ kind: "block", block, ...options });
const BOB = blockOf("Match User bob\n  Banner bob");
const countIn = (remarks, pattern = /count in another section/) =>
  remarks.filter(({ message }) => pattern.test(message)).length;

test("a heading that goes warns of an indented line below it, and notes one that may have followed it by chance", () => {
  for (const [line, expected] of [
    ["  PasswordAuthentication yes", [1, 0]],
    ["PasswordAuthentication yes", [0, 1]],
  ]) {
    for (const wrap of WRAPS) {
      for (const name of ["line", "renamed"]) {
        const stack = new PureStack(FILE);
        stack.up(wrap({ bob: BOB, line: { line } }));
        assert.equal(stack.up(wrap({ [name]: { line } })), `${FILE}${line}\n`);
        assert.deepEqual([countIn(stack.warnings), countIn(stack.notes)], expected);
      }
    }
  }
});

test("a heading that comes warns of a global line or block below it", () => {
  const bob = { ...BOB, insertAfter: "^AcceptEnv" };
  for (const root of [{ line: "PermitRootLogin no" }, blockOf("PermitRootLogin no", { insertAfter: "^AcceptEnv" })]) {
    for (const wrap of WRAPS) {
      const stack = new PureStack(FILE);
      stack.up(wrap({ root }));
      assert.match(stack.up(wrap({ root, bob })), /Match User bob[^]*PermitRootLogin/);
      assert.equal(countIn(stack.warnings, /of root, or none/), 1);
      assert.deepEqual([stack.destroy(), stack.warnings], [FILE, []]);
    }
  }
});

test("a deleted line that goes to its anchor, and so to another section, warns", () => {
  const [stack, line] = [new PureStack(FILE), { line: "PermitTTY no", insertAfter: "Banner bob" }];
  const before = stack.up({ line, bob: BOB });
  stack.content = before.replace("PermitTTY no\n", "");
  assert.match(stack.up({ line, bob: BOB }), /END pulumi: bob\nPermitTTY no\n$/);
  assert.equal(countIn(stack.warnings), 1);
});

test("a kept line that has been renamed returns to its place, or warns", () => {
  const kept = { regexp: "^MaxAuthTries", line: "MaxAuthTries 3", onDestroy: "keep" };
  for (const [renamed, isExact] of [
    [kept, false],
    [{ ...kept, line: "MaxAuthTries 4" }, true],
  ]) {
    const stack = new PureStack(FILE);
    stack.up({ kept, bob: BOB });
    const before = stack.up({ renamed, bob: BOB });
    stack.content = before.replace(`${renamed.line}\n`, "");
    assert.deepEqual(
      [stack.up({ renamed, bob: BOB }) === before, countIn(stack.warnings)],
      [isExact, Number(!isExact)],
    );
  }
});

const MID = { ...BOB, insertAfter: "^UsePAM" };
const withTheirs = (text) => text.replace("PrintMotd no\n", "PrintMotd no\nPermitTTY yes\n");
const ENDS = [
  (stack) => stack.destroy(),
  (stack) => stack.up({}),
  (stack) => stack.up({ mid: { ...MID, block: "Match User al\n  Banner bob" } }),
  (stack) => stack.up({ mid: BOB }),
];

test("a heading in mid-section gives the file's own settings back silently, unless someone has added to them", () => {
  for (const end of ENDS) {
    for (const [change, expected] of [
      [(text) => `# Ours\nUseDNS no\n${text}# The end\n`, 0],
      [withTheirs, 1],
    ]) {
      const stack = new PureStack(FILE);
      stack.content = change(stack.up({ former: MID }));
      // Neither an update nor a rename forgets what the heading took in.
      stack.up({ former: { ...MID, block: `${MID.block}\n  MaxSessions 2` } });
      assert.deepEqual(stack.warnings, []);
      stack.up({ mid: MID });
      assert.deepEqual(stack.warnings, []);
      end(stack);
      assert.equal(countIn(stack.warnings), expected);
    }
  }
});

test("so it takes them in again, once someone has deleted it", () => {
  for (const [left, expected] of [
    [FILE, 0],
    [withTheirs(FILE), 1],
  ]) {
    const stack = new PureStack(FILE);
    stack.up({ mid: MID });
    stack.content = left;
    assert.match(stack.up({ mid: MID }), /END pulumi: mid\nPrintMotd/);
    assert.equal(countIn(stack.warnings), expected);
  }
});

test("the stack's own work below it is no such change, in whatever order the records of a destroy arrive", () => {
  const program = { mid: MID, motd: { regexp: "^PrintMotd", line: "PrintMotd yes" }, line: { line: "UseDNS no" } };
  for (const arrange of [(names) => names, (names) => names.toReversed()]) {
    const stack = new PureStack(FILE);
    stack.up(program);
    assert.deepEqual([stack.destroy(arrange), stack.warnings], [FILE, []]);
  }
});

const OLD = `${FILE}Match User old\n  Banner none\n`;
const RETIREMENTS = [
  { kind: "replace", regexp: "^(Match User old|  Banner none)$", replace: "#\\1" },
  { line: "Match User old\n  Banner none", state: "absent" },
];

test("a heading of the file's own that goes or returns above our line warns", () => {
  const [inner, root] = [
    { line: "  PasswordAuthentication yes", insertAfter: "Banner" },
    { line: "PermitRootLogin no" },
  ];
  const stack = new PureStack(OLD);
  stack.up({ inner });
  assert.match(stack.up({ inner, retire: RETIREMENTS[0] }), /#Match User old\n.*\n {2}Password/);
  assert.equal(countIn(stack.warnings), 1);

  for (const retire of RETIREMENTS) {
    const other = new PureStack(OLD);
    other.up({ retire, root });
    assert.equal(countIn(other.warnings), 0);
    const isCaptured = /^Match User old[^]*PermitRootLogin/m.test(other.up({ root }));
    assert.equal(countIn(other.warnings), Number(isCaptured));
  }
});

test("a new heading above a line that we have rewritten warns, and its going does not", () => {
  const [stack, motd] = [new PureStack(FILE), { regexp: "^PrintMotd", line: "PrintMotd yes" }];
  stack.up({ motd });
  stack.up({ motd, mid: MID });
  assert.equal(countIn(stack.warnings, /of motd, or none/), 1);
  stack.up({ motd });
  assert.deepEqual([stack.warnings, stack.notes], [[], []]);
});

test("Match all is as good as no heading", () => {
  const root = { line: "PermitRootLogin no" };
  for (const insertAfter of ["^UsePAM", "^AcceptEnv"]) {
    const [stack, safe] = [new PureStack(FILE), blockOf(`${BOB.block}\nMatch all`, { insertAfter })];
    for (const step of [
      () => stack.up({ root }),
      () => stack.up({ root, safe }),
      () => ((stack.content = withTheirs(stack.content).replace(`${root.line}\n`, "")), stack.up({ root, safe })),
      () => stack.up({ root }),
    ]) {
      step();
      assert.deepEqual([stack.warnings, stack.notes], [[], []], stack.content);
    }
  }
});

test("a repair in its place says nothing of a heading that had gone before", () => {
  const root = { line: "PermitRootLogin no" };
  for (const next of [{}, { bob: blockOf("Match User bob,al\n  Banner bob") }]) {
    const stack = new PureStack(FILE);
    stack.up({ bob: BOB, root });
    const before = stack.up({ ...next, root });
    stack.content = before.replace(`${root.line}\n`, "");
    assert.deepEqual([stack.up({ ...next, root }), stack.warnings], [before, []]);
  }
});

test("a line whose section has gone with the file warns, under a new name too", () => {
  const line = { line: "  PasswordAuthentication yes", insertAfter: "^Match User old" };
  for (const program of [{ line }, { renamed: line }, WRAPS[1]({ line })]) {
    const stack = new PureStack(OLD);
    stack.up({ line });
    stack.content = "Port 2200\nUseDNS no\n";
    stack.up(program);
    assert.equal(countIn(stack.warnings), 1);
  }
});

test("so it does with a new value, and a renamed block too", () => {
  const rootOf = (value) => ({ regexp: "^PermitRootLogin", line: `PermitRootLogin ${value}` });
  for (const [first, second] of [
    [{ root: rootOf("yes") }, { root: rootOf("no") }],
    [{ root: blockOf("PermitRootLogin no") }, { renamed: blockOf("PermitRootLogin no") }],
  ]) {
    const stack = new PureStack(FILE);
    stack.up(first);
    stack.content = "Port 2200\nUseDNS no\nMatch User al\n  Banner none\n";
    stack.up(second);
    assert.equal(countIn(stack.warnings), 1);
  }
});

test("a replacement, as by --replace, warns if it leaves a line in another section", () => {
  const [inner, root] = [{ line: "  PermitTTY no", insertAfter: "Banner bob" }, { line: "PermitRootLogin no" }];
  for (const [program, replaced, count] of [
    [{ bob: BOB, inner }, "bob", 1],
    [{ root, bob: BOB }, "root", 1],
    [{ bob: BOB, inner }, "inner", 0],
    [{ root, bob: BOB }, "bob", 0],
    [{ bob: { ...BOB, insertAfter: "^AcceptEnv" }, inner }, "bob", 0],
  ]) {
    const stack = new PureStack(FILE);
    stack.up(program);
    stack.replacing = [replaced];
    assert.equal((stack.up(program), countIn(stack.warnings)), count, stack.content);
  }
});

test("new text warns if it stands under the heading of a resource that is declared after it", () => {
  const setting = { kind: "setting", syntax: "sshd", section: "Match User bob", key: "Banner", value: "bob" };
  const saidOf = (bob, program) => {
    const stack = new PureStack(FILE);
    stack.up({ bob });
    assert.match(stack.up(program), /Match User bob[^]*PermitRootLogin/);
    return countIn(stack.warnings, /text of root .* heading of bob/);
  };
  for (const bob of [BOB, setting]) {
    for (const root of [{ line: "PermitRootLogin no" }, blockOf("PermitRootLogin no")]) {
      assert.equal(saidOf(bob, { root, bob }), 1);
      assert.equal(saidOf(bob, { bob, root }), 0);
      assert.equal(saidOf(bob, { root: { ...root, insertAfter: "Banner bob" }, bob }), 0);
    }
  }
});

test("but not if it has only been renamed there", () => {
  const [stack, line] = [new PureStack(FILE), { line: "PermitRootLogin no" }];
  stack.up({ bob: BOB, line });
  stack.up({ renamed: line, bob: BOB });
  assert.deepEqual([stack.warnings, stack.notes], [[], []]);
});

test("a comment on a heading does not make it another", () => {
  const [stack, port] = [new PureStack("[mysqld]\nuser=m\n"), { line: "port=1" }];
  stack.up({ port });
  const comment = { kind: "replace", regexp: "^\\[mysqld\\]$", replace: "[mysqld] # main" };
  for (const program of [{ port, comment }, { port }]) {
    stack.up(program);
    assert.deepEqual([stack.warnings, stack.notes], [[], []]);
  }
});

test("a deleted line is told of if one step drops its heading and repairs the one above", () => {
  const [stack, line] = [new PureStack(FILE), { line: "PermitTTY no" }];
  const al = blockOf("Match User al\n  Banner al");
  stack.content = stack
    .up({ ...WRAPS[1]({ al, bob: BOB }), line })
    .replace(/# BEGIN.*al\n[^]*?al\n.*al\n.*al\n|PermitTTY no\n/g, "");
  assert.match(stack.up({ ...WRAPS[1]({ al }), line }), /Banner al\n.*\nPermitTTY no\n$/);
  assert.ok(countIn([...stack.warnings, ...stack.notes]) > 0);
});

test("an anchor on the next heading is no sign that text is meant for the section above", () => {
  const [al, root] = [blockOf("Match User al\n  Banner al"), { line: "PermitRootLogin no", insertBefore: "^Match" }];
  for (const wrap of WRAPS) {
    const stack = new PureStack(FILE);
    stack.up(wrap({ al, bob: BOB }));
    assert.match(stack.up(wrap({ root, al, bob: BOB })), /Match User al[^]*PermitRootLogin[^]*Match User bob/);
    assert.equal(countIn(stack.warnings, /text of root .* heading of al/), 1);
  }
});

test("new text warns if a delete leaves it under a later resource's heading", () => {
  const [al, root] = [blockOf("Match User al\n  Banner al"), { line: "PermitRootLogin no" }];
  for (const [program, expected] of [
    [{ root, al }, 1],
    [{ al, root }, 0],
  ]) {
    const stack = new PureStack(FILE);
    stack.up({ al, bob: BOB });
    stack.up(program);
    assert.deepEqual(
      [stack.warnings.length, countIn(stack.warnings, /text of root .* heading of al/)],
      [expected, expected],
    );
  }
});

test("a hash inside a heading's name is no comment", () => {
  const [stack, line] = [new PureStack("[core]\nu=1\n"), { line: "  p=2" }];
  stack.up({ block: blockOf('[x "a]#1"]\nh=1'), line });
  stack.up({ block: blockOf('[x "a]#2"]\nh=1'), line });
  assert.equal(countIn(stack.warnings), 1);
});

test("a repair is silent under a heading to which someone has added a comment", () => {
  const [stack, program] = [new PureStack("[main]\na=1\n[x]\nb=1\n"), { p: { line: "p=2", insertAfter: "^a=" } }];
  stack.content = stack.up(program).replace("p=2\n", "").replace("[main]", "[main] ; c");
  assert.deepEqual([stack.up(program), stack.warnings, stack.notes], ["[main] ; c\na=1\np=2\n[x]\nb=1\n", [], []]);
});
