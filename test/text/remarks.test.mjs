// A warning whose cause is another resource's text, which the same run may be about to delete.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const sshd = (section, value) => ({ kind: "setting", syntax: "sshd", section, key: "X11Forwarding", value });
const ini = (section, key) => ({ kind: "setting", syntax: "ini", section, key, value: 1 });
const PROVISO = /If you have taken rival out of the program, ignore this/;
const CASES = {
  "a section that wins": ["Port 22\n", sshd("Match Group g", "no"), sshd("Match User b", "yes")],
  "a like key": ["[a]\nx=1\n", ini("a", "max_conn"), ini("a", "max-conn")],
  "a like section": ["[a]\nx=1\n", ini("B", "k"), ini("b", "k")],
};

for (const [name, [file, rival, ours]] of Object.entries(CASES)) {
  const warningOf = (content, ...programs) => {
    const stack = new PureStack(content);
    for (const program of programs) stack.up(program);
    assert.equal(stack.warnings.length, 1);
    return stack.warnings[0].message;
  };

  test(`a warning of ${name} names the resource that may be leaving`, () => {
    assert.match(warningOf(file, { rival }, { ours }), PROVISO);
  });

  test(`a warning of ${name} has no proviso if its cause is sure to stay`, () => {
    const theirs = new PureStack(file).up({ rival });
    assert.doesNotMatch(warningOf(file, { rival }, { rival, ours }), PROVISO);
    assert.doesNotMatch(warningOf(file, { rival: { ...rival, onDestroy: "keep" } }, { ours }), PROVISO);
    assert.doesNotMatch(warningOf(theirs, { rival }, { ours }), PROVISO);
  });
}

test("a list below Match all overrides the one at the top, which counts once it has gone", () => {
  for (const key of ["AllowUsers", "PubkeyAcceptedAlgorithms"]) {
    const file = `${key} aa\nMatch User g\n  PermitTTY no\nMatch all\n${key} bb\n`;
    for (const [item, lines] of [
      ["bb", ["1"]],
      ["aa", []],
    ]) {
      const stack = new PureStack(file);
      stack.up({ revoke: { kind: "item", syntax: "sshd", key, item, state: "absent", ifEmpty: "remove" } });
      assert.deepEqual(
        stack.warnings.map(({ message }) => /the list on line (\d+) now counts in its place/.exec(message)?.[1]),
        lines,
      );
    }
  }
});

test("an item that goes from below Match all is not said to be in a section too, unless it is", () => {
  const program = { revoke: { kind: "item", syntax: "sshd", key: "AllowUsers", item: "bb", state: "absent" } };
  for (const [inSection, lines] of [
    ["PermitTTY no", []],
    ["AllowUsers bb cc", ["2"]],
  ]) {
    const stack = new PureStack(`Match User g\n  ${inSection}\nMatch all\nAllowUsers aa bb\n`);
    stack.up(program);
    assert.deepEqual(
      stack.warnings.map(({ message }) => /A section has the item too, on line (\d+)\./.exec(message)?.[1]),
      lines,
    );
  }
});

test("a setting whose section is made again in its place is not said to lose to one below", () => {
  const [stack, block] = [new PureStack("Port 22\n"), { kind: "block", block: "Match Group s\n  X11Forwarding no" }];
  stack.up({ ours: sshd("Match User a", "no"), block });
  assert.match(stack.up({ ours: sshd("Match User a", "yes"), block }), /yes[^]*Match Group s/);
  assert.deepEqual(stack.warnings, []);
});

test("a setting that goes from below Match all says that the one at the top now counts", () => {
  for (const [top, bottom, value, lines] of [
    ["aa", ["bb"], "bb", ["1"]],
    ["aa", ["bb"], "aa", []],
    ["aa", ["bb"], undefined, []],
    ["aa", ["bb", "cc"], "bb", []],
  ]) {
    const stack = new PureStack(`AllowUsers ${top}\nMatch all\n${bottom.map((one) => `AllowUsers ${one}\n`).join("")}`);
    stack.up({ revoke: { kind: "setting", syntax: "sshd", key: "AllowUsers", value, state: "absent" } });
    assert.deepEqual(
      stack.warnings.map(({ message }) => /on line (\d+), which now counts in its place/.exec(message)?.[1]),
      lines,
    );
  }
});
