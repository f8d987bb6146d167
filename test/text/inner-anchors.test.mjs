// An anchor may lie inside another edit's text, which the new text cannot enter.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const ORDERS = [(names) => names, (names) => names.toReversed()];
const KINDS = [(block) => ({ kind: "block", block }), (line) => ({ line })];
const [FILE, OPEN] = ["UsePAM yes\n", "Match Group sftp\n  ForceCommand x"];
const [SECTION, SIDE] = ["another section than its anchor", "other side of the anchor"];
const saidBy = ({ warnings }) =>
  warnings.map(({ message }) => [SECTION, SIDE].find((one) => message.includes(one)) ?? message);

test("an anchor inside another edit's text stands for the whole of that", () => {
  const [file, text] = ["UsePAM yes\n", "Banner b\nMatch Group sftp\n  ForceCommand x\n  Ciphers c"];
  for (const [other, next] of KINDS.flatMap((one) => KINDS.map((two) => [one(text), two("UseDNS no")]))) {
    for (const [spot, order] of [
      [{ insertBefore: "^Match " }, /UsePAM[^]*UseDNS[^]*Banner/],
      [{ insertAfter: "^Match " }, /Ciphers[^]*UseDNS/],
    ]) {
      for (const declare of ORDERS) {
        const stack = new PureStack(file);
        stack.up({ other });
        const program = Object.fromEntries(declare(Object.entries({ other, next: { ...next, ...spot } })));
        assert.match(stack.up(program), order);
        assert.deepEqual([stack.preview(program), stack.changes], [stack.content, []]);
        assert.deepEqual([stack.destroy(), stack.warnings], [file, []]);
      }
    }
  }
});

test("a line that is anchored inside a block warns unless it is in that section, and on its side", () => {
  const server = "server {\n  listen 80;\n}";
  for (const [text, spot, expected, said] of [
    [OPEN, { insertBefore: "ForceCommand" }, /ForceCommand[^]*PermitOpen/, [SIDE]],
    [`Banner b\n${OPEN}`, { insertAfter: "^Banner" }, /PermitOpen[^]*Banner/, [SIDE]],
    [OPEN, { insertAfter: "^Match" }, /ForceCommand[^]*PermitOpen/, []],
    [OPEN, { insertBefore: "^Match" }, /PermitOpen[^]*Match/, []],
    [`Banner b\n${OPEN}\nMatch all`, { insertAfter: "^Banner" }, /Match all[^]*PermitOpen/, []],
    [`user www;\n${server}`, { insertAfter: "^user" }, /\}[^]*PermitOpen/, []],
    [`${OPEN}\nMatch User b\n  Banner b`, { insertBefore: "ForceCommand" }, /Banner[^]*PermitOpen/, [SECTION]],
    [`${OPEN}\nMatch User b\n  Banner b`, { insertBefore: "^Match" }, /PermitOpen[^]*Match Group/, [SECTION]],
    [`${OPEN}\nMatch all`, { insertAfter: "^Match Group" }, /Match all[^]*PermitOpen/, [SECTION]],
    [server, { insertAfter: "listen" }, /\}[^]*PermitOpen/, [SECTION]],
    [`${server}\nother {`, { insertAfter: "listen" }, /other[^]*PermitOpen/, [SECTION]],
  ]) {
    for (const [other, next] of KINDS.flatMap((one) => KINDS.map((two) => [one(text), two("  PermitOpen any")]))) {
      const [stack, program] = [new PureStack(FILE), { other, next: { ...next, ...spot } }];
      assert.match(stack.up(program), expected);
      assert.deepEqual(saidBy(stack), said, stack.content);
      stack.preview(program);
      assert.deepEqual([stack.changes, stack.destroy()], [[], FILE]);
    }
  }
});

test("a line that insists on its side is refused if that is in another section", () => {
  for (const ifMisplaced of ["move", "fail"]) {
    const [stack, other] = [new PureStack(FILE), KINDS[0](OPEN)];
    const next = { line: "  PermitOpen any", insertBefore: "ForceCommand", ifMisplaced };
    stack.up({ other });
    assert.throws(() => stack.up({ other, next }), { code: "CONFLICT", message: /Put the line into that edit/ });
    assert.equal(stack.destroy(), FILE);
  }
});

const [ALICE, BOB] = ["alice", "bob"].map((user) => `Match User ${user}\n  Banner ${user}`);
const LINE = { line: "  PasswordAuthentication yes", insertAfter: "^Match User alice" };
const WRAPS = [(edits) => edits, (edits) => ({ group: { kind: "edits", edits } })];
const isTold = ({ warnings }) =>
  warnings.some(({ message }) => /of line\b.*now count in another section/.test(message));

test("a step that parts a line from the block that it is anchored in says so", () => {
  const block = KINDS[0](ALICE);
  for (const next of [
    { block: KINDS[0](`${ALICE}\n${BOB}`) },
    { block: KINDS[0](`${ALICE}\nMatch all`) },
    { block: KINDS[0](BOB) },
    { block, bob: { ...KINDS[0](BOB), insertAfter: "Banner alice" } },
    {},
  ]) {
    for (const [wrap, declare] of WRAPS.flatMap((one) => ORDERS.map((two) => [one, two]))) {
      const stack = new PureStack(FILE);
      stack.up(wrap({ block, line: LINE }));
      const text = stack.up(wrap(Object.fromEntries(declare(Object.entries({ ...next, line: LINE })))));
      const isWithAlice = /alice\n(#.*\n)* {2}Password/.test(text);
      assert.equal(isTold(stack), !isWithAlice, text);
      assert.deepEqual([stack.destroy(declare), stack.warnings], [FILE, []]);
    }
  }
});

test("it says nothing if the line stays with its anchor, or leaves too", () => {
  const block = KINDS[0](ALICE);
  for (const next of [
    { block: KINDS[0](`${BOB}\n${ALICE}`), line: LINE },
    { block: KINDS[0](ALICE.replace("alice", "alice,carol")), line: LINE },
    { renamed: block, line: LINE },
    {},
  ]) {
    for (const [wrap, drop] of WRAPS.flatMap((one) => ORDERS.map((two) => [one, two]))) {
      const stack = new PureStack(FILE);
      stack.up(wrap({ block, line: LINE }));
      stack.up(wrap(next), drop);
      assert.deepEqual(stack.warnings, [], stack.content);
    }
  }
});

test("nor if the line stays above its anchor, and only happened to follow a block", () => {
  const [stack, line] = [new PureStack(FILE), { line: "UseDNS no", insertBefore: "^Match " }];
  const [alice, bob] = [ALICE, BOB].map(KINDS[0]);
  stack.up({ alice, bob, line });
  assert.match(stack.up({ bob, line }), /^UsePAM yes\nUseDNS no\n/);
  assert.deepEqual(stack.warnings, []);
});

const WIREGUARD = "[Interface]\nListenPort = 51820\n";
const peerOf = (name) => `[Peer]\nPublicKey = ${name}\nAllowedIPs = ${name}\nPersistentKeepalive = 25`;
const KEY = { line: "PresharedKey = secret", insertAfter: "^PublicKey = bo" };

test("a new block that is like another does not come between that and a line of ours, and a renamed one keeps the line", () => {
  for (const [file, textOf, line] of [
    [WIREGUARD, peerOf, KEY],
    [WIREGUARD, peerOf, { line: KEY.line }],
    [
      FILE,
      (user) => `Match User ${user}\n  PermitTTY no\n  Banner ${user}`,
      { ...LINE, insertAfter: "^Match User bo" },
    ],
  ]) {
    const [al, bo] = ["al", "bo"].map((name) => KINDS[0](textOf(name)));
    for (const next of [{ al, bo }, { bo, al }, { renamed: bo }, { al, renamed: bo }, { renamed: bo, al }]) {
      const stack = new PureStack(file);
      stack.up({ bo, line });
      const text = stack.up({ ...next, line });
      assert.ok(text.replace(/^#.*\n/gm, "").includes(`${textOf("bo")}\n${line.line}`), text);
      const others = stack.warnings.filter(({ message }) => !/^al .* taken for its new name/.test(message));
      assert.deepEqual([others, stack.destroy(), stack.warnings], [[], file, []]);
    }
  }
});

test("a line that passes from one peer to another is told of, though their headings are equal", () => {
  const [al, bo, cy] = ["al", "bo", "cy"].map((name) => KINDS[0](peerOf(name)));
  for (const next of [
    { al },
    { al, cy },
    { al, bo: KINDS[0](`${peerOf("bo")}\n${peerOf("cy")}`) },
    { al, bo, cy: { ...cy, insertAfter: "^AllowedIPs = bo" } },
  ]) {
    for (const wrap of WRAPS) {
      const stack = new PureStack(WIREGUARD);
      stack.up(wrap({ al, bo, line: KEY }));
      stack.up(wrap({ ...next, line: KEY }));
      assert.ok(isTold(stack), stack.content);
    }
  }
});

test("a line of ours below a peer's heading that has stayed is found among the other peers", () => {
  const file = `${WIREGUARD}\n[Peer]\nPublicKey = old\nAllowedIPs = old\n`;
  const [al, bo] = ["al", "bo"].map((name) => KINDS[0](peerOf(name)));
  const stack = new PureStack(file);
  stack.content = `${stack.up({ al })}Endpoint = al\nTable = al\n`;
  stack.content = `${stack.up({ al, bo, line: KEY })}Endpoint = bo\n`;
  stack.up({ al, line: KEY });
  assert.equal(stack.destroy(), `${file}[Peer]\nEndpoint = al\nTable = al\n[Peer]\nEndpoint = bo\n`);
});

test("a line that is anchored inside a block does not part it from its blank line", () => {
  const padded = (block) => ({
    kind: "block",
    block,
    prependNewline: true,
    appendNewline: true,
    insertAfter: "^UsePAM",
  });
  const [stack, file] = [new PureStack(`${FILE}Port 22\n`), `${FILE}Port 22\n`];
  const program = { a: padded("A 1"), c: padded("C 1"), line: { line: "D 1", insertAfter: "^A 1" } };
  assert.match(stack.up(program), /END pulumi: a\n\nD 1\nPort/);
  assert.deepEqual([stack.warnings, stack.preview(program), stack.changes], [[], stack.content, []]);
  assert.equal(stack.destroy(), file);
});
