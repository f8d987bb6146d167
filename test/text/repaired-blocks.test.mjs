// Someone has deleted a block that had a heading. What stands below its spot when it returns?
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const FILE = "Port 22\nUsePAM yes\nX11Forwarding yes\nPrintMotd no\n";
const [SFTP, THEIRS] = ["Match Group sftp\n  ChrootDirectory %h\n", "PermitRootLogin no\n"];
const WRAPS = [(edits) => edits, (edits) => ({ group: { kind: "edits", edits } })];
const blockOf = (block, options) => ({ kind: "block", block, ...options });
const unmarked = (text) => text.replace(/^# (BEGIN|END).*\n/gm, "");
const without = (text, name) => text.replace(new RegExp(`# BEGIN.*\\b${name}\n[^]*# END.*\\b${name}\n`), "");
const saidBy = ({ warnings }) => warnings.map(({ message }) => message).join();

function assertAtRest(stack, program, original) {
  assert.deepEqual([stack.preview(program), stack.changes], [stack.content, []]);
  assert.deepEqual([stack.destroy(), stack.warnings], [original, []]);
}

test("it returns below someone's settings, which keep their section", () => {
  for (const [tail, insertBefore] of [[""], ["Match User al\n  Banner al\n", "^Match User al"]]) {
    for (const ours of [blockOf(SFTP), blockOf(SFTP, { prependNewline: true }), { line: SFTP.trimEnd() }]) {
      for (const wrap of WRAPS) {
        const [stack, program] = [new PureStack(FILE + tail), wrap({ sftp: { ...ours, insertBefore } })];
        stack.up(program);
        stack.content = FILE + THEIRS + tail;
        assert.equal(unmarked(stack.up(program)).replace("\n\n", "\n"), FILE + THEIRS + SFTP + tail);
        assert.doesNotMatch(saidBy(stack), /now count in its section/);
        assertAtRest(stack, program, FILE + THEIRS + tail);
      }
    }
  }
});

test("that warns, for they may have been meant for it", () => {
  const [stack, program] = [new PureStack(FILE), { sftp: blockOf(SFTP) }];
  stack.content = without(stack.up(program) + THEIRS, "sftp");
  stack.up(program);
  assert.match(saidBy(stack), /returns below them/);
});

test("it takes no setting from the block above", () => {
  const [al, bo] = ["al", "bo"].map((user) => `Match User ${user}\n  Banner ${user}\n`);
  const [stack, program] = [new PureStack(FILE), { al: blockOf(al), bo: blockOf(bo) }];
  stack.content = without(stack.up(program), "bo") + THEIRS;
  assert.equal(unmarked(stack.up(program)), FILE + al + THEIRS + bo);
  assert.equal(stack.destroy(), `${FILE}Match User al\n${THEIRS}`);
});

test("it warns if it has to take them in, to be above its anchor or a line of ours", () => {
  const line = { line: "  PermitTTY no", insertAfter: "^Match Group" };
  for (const [tail, program] of [
    ["", { sftp: blockOf(SFTP), line }],
    ["# The end\n", { sftp: blockOf(SFTP, { insertBefore: "^# The end" }) }],
  ]) {
    const stack = new PureStack(FILE + tail);
    stack.content = without(stack.up(program), "sftp") + THEIRS;
    assert.match(stack.up(program), /Match Group[^]*(PermitTTY|The end)[^]*PermitRootLogin/);
    assert.match(saidBy(stack), /now count in its section/);
  }
});

test("a heading that had taken in the file's own settings returns to its place", () => {
  const [stack, program] = [new PureStack(FILE), { sftp: blockOf(SFTP, { insertAfter: "^UsePAM" }) }];
  const before = stack.up(program);
  stack.content = FILE;
  assert.deepEqual([stack.up(program), stack.warnings], [before, []]);
  assertAtRest(stack, program, FILE);
});

test("a peer returns above the line that is anchored in it, and above no other", () => {
  const file = "[Interface]\nListenPort = 51820\n";
  const [al, bo, cy] = ["al", "bo", "cy"].map((name) => blockOf(`[Peer]\nPublicKey = ${name}\nAllowedIPs = ${name}`));
  const key = { line: "PresharedKey = secret", insertAfter: "^PublicKey = bo" };
  for (const [name, theirs] of ["al", "bo", "cy"].flatMap((one) => ["", "# Ours\n"].map((two) => [one, two]))) {
    const [stack, program] = [new PureStack(file), { al, bo, cy, key }];
    const before = theirs + stack.up(program);
    stack.content = without(before, name);
    assert.match(stack.up(program), /AllowedIPs = bo\n#.*\nPresharedKey/, name);
    assertAtRest(stack, program, theirs + file);
  }
});

test("a line of ours that was under another heading does not hold it above someone's settings", () => {
  const [al, bo] = ["al", "bo"].map((user) => `Match User ${user}\n  Banner ${user}\n`);
  const line = { line: "  PermitTTY no", insertAfter: "^Match User al" };
  const [stack, program] = [new PureStack(FILE), { al: blockOf(al), line, bo: blockOf(bo) }];
  stack.content = without(stack.up(program), "bo").replace(line.line, `${THEIRS}$&`);
  assert.equal(unmarked(stack.up(program)), `${FILE}${al}${THEIRS}${line.line}\n${bo}`);
  assert.deepEqual([stack.preview(program), stack.changes], [stack.content, []]);
});

test("it returns above the section that it had preceded", () => {
  const program = Object.fromEntries(
    ["al", "bo", "cy"].map((user) => [user, blockOf(`Match User ${user}\n  Banner x`)]),
  );
  for (const name of Object.keys(program)) {
    const stack = new PureStack(FILE);
    const before = stack.up(program);
    stack.content = without(before, name);
    assert.deepEqual([stack.up(program), stack.warnings], [before, []]);
  }
});

test("a made blank line that stays, because someone has parted it from its text, warns", () => {
  const file = "Port 22\n\nUsePAM yes\nPrintMotd no\n\nAcceptEnv LANG\nPermitTTY no\n";
  const program = {
    one: { kind: "block", block: "Banner one", appendNewline: true },
    two: { kind: "setting", syntax: "sshd", section: "Match User two", key: "Banner", value: "two" },
  };
  for (const [between, end, count] of [
    ["\nUseDNS no\n", "\nUseDNS no\n", 1],
    ["UseDNS no\n", "UseDNS no\n", 0],
  ]) {
    const stack = new PureStack(file);
    stack.content = stack.up(program).replace("\nMatch", `${between}Match`);
    assert.equal(stack.destroy(), file + end);
    assert.deepEqual(
      stack.warnings.map(({ message }) => message.includes("blank line")),
      Array(count).fill(true),
    );
  }
});
