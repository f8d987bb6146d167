// Headings that several blocks have, and lines that only look like headings.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const blockOf = (block) => ({ kind: "block", block });
const grouped = (edits) => ({ group: { kind: "edits", edits } });
const WRAPS = [(edits) => edits, grouped];
const saidBy = ({ warnings }) => warnings.map(({ message }) => message).join();
const unmarked = (text) => text.replace(/^# (BEGIN|END).*\n/gm, "");

function withAppended(file, program, theirs) {
  const stack = new PureStack(file);
  stack.content = stack.up(program) + theirs;
  return stack;
}

const [SSHD, GLOBAL] = ["UsePAM yes\nMatch User git\n  PermitTTY no\n", "PasswordAuthentication no\n"];
const textOf = (user) => `Match User ${user}\n  ForceCommand /bin/${user}\nMatch all`;

test("a block that stands elsewhere does not answer for the heading of one that leaves", () => {
  const [a, b] = ["a", "b"].map((user) => blockOf(textOf(user)));
  for (const wrap of WRAPS) {
    const stack = withAppended(SSHD, wrap({ a }), GLOBAL);
    stack.up(wrap({ a, b }));
    assert.equal(unmarked(stack.up(wrap({ b }))), `${SSHD}Match all\n${GLOBAL}${textOf("b")}\n`);
    assert.match(saidBy(stack), /heading that the edit added stays/);
    assert.equal(stack.destroy(), `${SSHD}Match all\n${GLOBAL}`);
  }
});

test("nor does a successor that goes elsewhere, or that can take only one of two places", () => {
  const kinds = [blockOf, (line) => ({ line })];
  for (const wrap of WRAPS) {
    for (const [former, next] of kinds.flatMap((one) => kinds.map((other) => [one, other]))) {
      const stack = withAppended(SSHD, wrap({ a: former(textOf("a")) }), GLOBAL);
      stack.content = stack.up(wrap({ a: former(textOf("a")), b: former(textOf("b")) })) + "UseDNS no\n";
      for (const text of [stack.up(wrap({ c: next(textOf("c")) })), stack.destroy()]) {
        assert.match(unmarked(text), /Match all\nPasswordAuthentication no\n[^]*UseDNS no\n/);
        assert.match(unmarked(text), /Match all\n(Password.*\n)?UseDNS no\n/);
      }
    }
  }
});

const [WIREGUARD, SUBNET] = ["[Interface]\nListenPort = 51820\n", "AllowedIPs = 192.168.7.0/24\n"];
const peerOf = (key, host, seconds = 25) =>
  `[Peer]\nPublicKey = ${key}\nAllowedIPs = 10.0.0.${host}/32\nPersistentKeepalive = ${seconds}\n`;

test("someone's setting for one peer does not pass to another", () => {
  for (const wrap of WRAPS) {
    const stack = withAppended(WIREGUARD, wrap({ bob: blockOf(peerOf("bob", 2)) }), SUBNET);
    assert.ok(stack.up(wrap({ carol: blockOf(peerOf("carol", 3)) })).includes(`\n[Peer]\n${SUBNET}`));
    assert.match(saidBy(stack), /heading that the edit added stays/);
    assert.equal(stack.destroy(), `${WIREGUARD}[Peer]\n${SUBNET}`);
  }
});

test("nor to one that shares most of its settings", () => {
  const common = "Endpoint = hub:51820\nPresharedKey = k\n";
  const [bob, carol] = [peerOf("bob", 2), peerOf("carol", 3)].map((text) => blockOf(text + common));
  const rekeyed = blockOf(peerOf("carol", 2) + common);
  for (const wrap of WRAPS) {
    for (const other of [carol, rekeyed]) {
      const replaced = withAppended(WIREGUARD, wrap({ bob }), SUBNET);
      assert.ok(replaced.up(wrap({ other })).includes(`\n[Peer]\n${SUBNET}`));
      assert.match(saidBy(replaced), /heading that the edit added stays/);

      const renamed = withAppended(WIREGUARD, wrap({ bob }), SUBNET);
      assert.equal(unmarked(renamed.up(wrap({ other, robert: bob }))), WIREGUARD + bob.block + SUBNET + other.block);
    }
  }
});

test("it stays with its peer through a rename with a small change", () => {
  for (const wrap of WRAPS) {
    const stack = withAppended(WIREGUARD, wrap({ bob: blockOf(peerOf("bob", 2)) }), SUBNET);
    const text = stack.up(wrap({ robert: blockOf(peerOf("bob", 2, 30)) }));
    assert.deepEqual([unmarked(text), stack.warnings], [WIREGUARD + peerOf("bob", 2, 30) + SUBNET, []]);
  }
});

test("a line that only looks like a heading goes like any other", () => {
  for (const [file, text] of [
    ["[server]\nx = 1\n", 'peers = [\n  ["a", 1],\n  ["b", 2]\n]'],
    ["[server]\nx = 1\n", "peers = [\n[1]\n]"],
    ["[OUTPUT]\n    Name es\n", "    Host old.example"],
    ["[OUTPUT]\n    Name es\n", "    Match app.*\n    Port 9200"],
    ["set -e\n", "[ -d /data ]\nexport D=/data"],
    ["set -e\n", '[ "$HOME" ]'],
    ["dist\n", "*swp\n*bak"],
  ]) {
    for (const ours of [blockOf(text), { line: text }]) {
      for (const rest of [[], [{}], [{ ours: ours.line ? { line: "other" } : blockOf("other") }]]) {
        const stack = withAppended(file, { ours }, "theirs\n");
        for (const program of rest) assert.deepEqual([stack.up(program), []], [stack.content, stack.warnings], text);
        assert.deepEqual([stack.destroy(), stack.warnings], [`${file}theirs\n`, []], text);
      }
    }
  }
});

test("the real heading above such a line is the one that stays", () => {
  for (const [file, heading, rest] of [
    ["[INPUT]\n    Name cpu\n", "[OUTPUT]", "    Match *\n    Host h"],
    ["Name cpu\n", "[OUTPUT]", "    Host h"],
    ["[a]\nx = 1\n", "[b]", 'rows = [\n  ["b", 2]\n]'],
    ["[ ca ]\nx = 1\n", "[ req ]", "y = 1"],
    ["[a]\nx = 1\n", '  ["b.c"]', "y = [\n]"],
    ["Port 22\n", "  Match User a", "    Banner none"],
  ]) {
    const stack = withAppended(file, { ours: blockOf(`${heading}\n${rest}`) }, "theirs\n");
    assert.equal(stack.destroy(), `${file}${heading}\ntheirs\n`);
  }
});

test("a heading that outlasts its own resource for another's sake still stays for someone's setting", () => {
  const [file, heading] = ["[a]\nx = 1\n", { line: "[extra]" }];
  for (const user of [
    { line: "k = 1", within: { after: "^\\[extra\\]" } },
    { kind: "setting", syntax: "ini", section: "extra", key: "k", value: "1" },
  ]) {
    for (const [before, after] of [
      [[{ heading, user }], []],
      [[{ heading, user }], [{ user }]],
      [[{ heading }], [{ heading, user }, { user }]],
      [[{ heading, user }, { user }], []],
    ]) {
      const stack = new PureStack(file);
      for (const program of before) stack.up(program);
      stack.content += "theirs = 1\n";
      for (const program of after) stack.up(program);
      assert.equal(
        stack.destroy().replace("\n\n", "\n"),
        `${file}[extra]\ntheirs = 1\n`,
        JSON.stringify([before, after]),
      );
    }
  }
});

test("blocks that are alike keep their order, and someone's setting its block, when all get new names", () => {
  const admins = (name) => `Match Group ${name}\n  X11Forwarding no\n  PermitTTY no\n  Banner ${name}\n`;
  for (const textFor of [admins, (name) => `[Peer]\nPublicKey = ${name}\n`, (name) => `${textOf(name)}\n`]) {
    const named = (prefix, more = "") =>
      Object.fromEntries(["a", "b", "c"].map((name) => [prefix + name, blockOf(more + textFor(name))]));
    for (const [first, second] of WRAPS.flatMap((one) => WRAPS.map((two) => [one, two]))) {
      for (const [theirs, more] of ["", "Theirs 1\n"].flatMap((line) => ["", "; new\n"].map((one) => [line, one]))) {
        const stack = withAppended(WIREGUARD, first(named("")), theirs);
        const before = unmarked(stack.content);
        const after = unmarked(stack.up(second(named("new-", more)))).replaceAll("; new\n", "");
        assert.deepEqual([after, stack.warnings], [before, []]);
      }
    }
  }
});

test("an edit of someone's line below a heading of ours outlives the heading's resource", () => {
  const theirs = "AllowUsers root\n";
  for (const edit of [
    { kind: "item", syntax: "sshd", key: "AllowUsers", item: "x" },
    { regexp: "^AllowUsers", line: "AllowUsers x" },
    { regexp: "^AllowUsers", state: "absent" },
    { kind: "replace", regexp: "root", replace: "x" },
  ]) {
    for (const file of ["UsePAM yes\n", "Port 22\nUsePAM yes\nUseDNS no\nCiphers c\nMACs m\n"]) {
      for (const order of [(names) => names, (names) => names.toReversed()]) {
        const together = withAppended(file, { block: blockOf(textOf("a")) }, theirs);
        together.up({ block: blockOf(textOf("a")), edit });
        assert.equal(together.destroy(order), `${file}Match all\n${theirs}`, JSON.stringify(edit));
      }
      const block = blockOf(textOf("a"));
      const stack = withAppended(file, { block }, theirs);
      stack.up({ block, edit });
      const text = stack.up({ edit });
      assert.deepEqual([stack.preview({ edit }), stack.warnings], [text, []], JSON.stringify(edit));
      assert.deepEqual([stack.destroy(), stack.warnings], [`${file}Match all\n${theirs}`, []], JSON.stringify(edit));
    }
  }
});

test("a heading that only another of ours parts from the file's own settings never stays for those", () => {
  const file = "Port 22\nPasswordAuthentication no\nUsePAM yes\n";
  const at = (block) => ({ ...blockOf(block), insertAfter: "^Port" });
  for (const b of [at(textOf("b")), at("Match User b\n  ForceCommand b")]) {
    for (const a of [at(textOf("a")), { line: "Match all", insertAfter: "^Port" }]) {
      for (const wrap of WRAPS) {
        for (const rest of [[{ b }], [{ a }], []]) {
          const stack = new PureStack(file);
          for (const program of [{ a, b }, ...rest]) stack.up(wrap(program));
          assert.deepEqual([stack.destroy(), stack.warnings], [file, []]);
        }
      }
    }
  }
});

test("a renamed block goes by its heading, though its settings become a sibling's", () => {
  const hostOf = (name, user) =>
    blockOf(`Host ${name}\n  Port 2\n  Compression yes\n  User ${user}\n  IdentityFile ${user}`);
  const [stack, all] = [new PureStack("Host gw\n"), hostOf("web*", "y")];
  stack.up({ one: hostOf("web1", "x"), all });
  assert.match(stack.up({ renamed: hostOf("web1", "y"), all }), /Host web1[^]*Host web\*/);
});
