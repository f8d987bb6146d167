// A section that the stack has made, once someone has written a comment in it.
import assert from "node:assert/strict";
import { test } from "node:test";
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
