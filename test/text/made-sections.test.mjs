// A section that the stack has made, once someone has written in it.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { RUNS } from "../support/arbitraries.mjs";
import { PureStack } from "../support/pure-stack.mjs";

const COMMENT = "# ask before you change this\n";
const FILES = [
  ["sshd", "Match User backup", "Port 22\n\nMatch User git\n  X11Forwarding no\n"],
  ["sshd", "Host backup", "Host git\n  Port 22\n\nHost *\n  Port 23\n"],
  ["ini", "backup", "[git]\nport = 22\n"],
];

function changesOf(syntax, section) {
  const a = { kind: "setting", syntax, section, key: "Banner", value: "/one" };
  const [b, newer] = [
    { ...a, key: "Compression", value: "no" },
    { ...a, value: "/two" },
  ];
  const grouped = (edits) => ({ all: { edits } });
  const same = (text) => text;
  const updated = (text) => text.replace("/one", "/two");
  const without = (key) => (text) => text.replace(new RegExp(`.*${key}.*\n`), "");
  return {
    "a rename": [{ a }, { z: a }, same],
    "a move into a group": [{ a }, grouped({ a }), same],
    "a move out of a group": [grouped({ a, b }), { a, b }, same],
    "an update": [{ a, b }, { a: newer, b }, updated],
    "an update in a group": [grouped({ a, b }), grouped({ a: newer, b }), updated],
    "a drop of the first setting": [{ a, b }, { b }, without(a.key)],
    "a drop of the second setting": [{ a, b }, { a }, without(b.key)],
    "a drop from a group": [grouped({ a, b }), grouped({ b }), without(a.key)],
  };
}

for (const [syntax, section, original] of FILES) {
  for (const [name, [before, after, expect]] of Object.entries(changesOf(syntax, section))) {
    test(`a comment in ${section} keeps its place through ${name}`, () => {
      for (const spot of [/(?<=backup\]?\n)/, /(?<=\/one\n)/]) {
        const stack = new PureStack(original);
        const commented = (stack.content = stack.up(before).replace(spot, COMMENT));
        assert.deepEqual([stack.up(after), stack.warnings], [expect(commented), []]);
        stack.preview(after);
        assert.deepEqual(stack.changes, []);
        const [above, below] = stack.destroy().split(COMMENT);
        assert.deepEqual([above + below, stack.warnings], [original, []]);
      }
    });
  }
}

test("a repair knows someone's version of our line in a made section, however far the old neighbours are", () => {
  const others = {
    setting: { kind: "setting", syntax: "ini", section: "new", key: "b", value: "2" },
    line: { regexp: "^b = ", line: "b = 2", within: { after: "^\\[new\\]", before: "^\\[" } },
  };
  const comments = (name, length) => Array.from({ length }, (_, n) => `# ${name} ${n}\n`).join("");
  const life = fc.tuple(fc.constantFrom("setting", "line"), fc.constantFrom("a = 1", "b = 2"), fc.nat(20), fc.nat(6));
  const property = fc.property(life, ([kind, line, above, between]) => {
    const program = { a: { ...others.setting, key: "a", value: "1" }, b: others[kind] };
    const stack = new PureStack("v = 1\nw = 1\nx = 1\ny = 1\n");
    const made = stack.up(program).slice(24);
    const theirs = `v = 1\nw = 1\nx = 1\n${comments("between", between)}y = 1\n${comments("above", above)}`;
    stack.content = theirs + made.replace(line, `${line}0`);
    assert.equal(stack.up(program), theirs + made);
    assert.deepEqual([stack.destroy(), stack.warnings], [theirs, []]);
  });
  fc.assert(property, { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 5) });
});

const GUESTS = [
  { line: "flag" },
  { line: "flag", insertAfter: "^\\[mysqld\\]" },
  { line: "flag", insertAfter: "^port" },
  { kind: "block", block: "flag", marker: "# {mark} flags" },
];
for (const guest of GUESTS) {
  test(`${JSON.stringify(guest)} stays in a made section for as long as that does`, () => {
    const setting = (key, value) => ({ kind: "setting", syntax: "ini", section: "mysqld", key, value });
    const stack = new PureStack("[client]\nuser = a\n");
    const first = stack.up({ port: setting("port", 1), guest });
    assert.equal(stack.up({ port: setting("port", 2), guest }), first.replace("port = 1", "port = 2"));
    for (const program of [
      { renamed: setting("port", 2), guest },
      { bind: setting("bind", 1), renamed: setting("port", 2), guest },
      { all: { edits: { bind: setting("bind", 2), port: setting("port", 3) } }, guest },
      { guest, all: { edits: { port: setting("port", 4) } } },
    ]) {
      assert.match(stack.up(program), /^\[client\]\nuser = a\n\n\[mysqld\]\n[^[]*^flag\n[^[]*$/m);
      stack.preview(program);
      assert.deepEqual([stack.changes, stack.warnings], [[], []]);
    }
    assert.deepEqual([stack.destroy(), stack.warnings], ["[client]\nuser = a\n", []]);
  });
}

test("the blank line above a made heading is taken back once, after its maker has been renamed", () => {
  const [file, theirs] = ["[a]\nx = 1\n", "\n[t]\nq = 1\n"];
  const set = (key, value) => ({ kind: "setting", syntax: "ini", section: "extra", key, value });
  for (const order of [(names) => names, (names) => names.toReversed()]) {
    const stack = new PureStack(file);
    stack.up({ old: set("k1", 1) });
    for (const value of [1, 2]) stack.up({ other: set("k2", value), renamed: set("k1", 1) });
    stack.content += theirs;
    assert.deepEqual([stack.destroy(order), stack.warnings], [file + theirs, []]);
  }
});
