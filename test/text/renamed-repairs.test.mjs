// Someone deletes text of ours, and the up that brings it back also renames, moves or reorders its edit.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const FILE = "Port 22\nUsePAM yes\nPrintMotd no\nAcceptEnv LANG\n";
const blockOf = (block, options) => ({ kind: "block", block, ...options });
const settingOf = (section, key, value) => ({ kind: "setting", syntax: "sshd", section, key, value });
const meaningOf = (text) => text.replace(/^(#.*)?\n/gm, "");
const BOB = blockOf("Match User bob\n  Banner bob");
const TEXTS = {
  line: { regexp: "^MaxAuthTries", line: "MaxAuthTries 3" },
  block: blockOf("MaxAuthTries 3\nMaxSessions 2"),
  padded: blockOf("MaxAuthTries 3", { prependNewline: true, appendNewline: true }),
  headed: blockOf("Match User al\n  MaxAuthTries 3"),
  setting: settingOf("Match User al", "MaxAuthTries", 3),
};
const NEW_NAMES = [(edit) => ({ renamed: edit }), (edit) => ({ group: { kind: "edits", edits: { edit } } })];

test("it returns to its place under the new name, above the texts that followed it", () => {
  for (const [kind, edit] of Object.entries(TEXTS)) {
    for (const rename of NEW_NAMES) {
      for (const isFirst of [true, false]) {
        const [stack, rest] = [new PureStack(FILE), { tty: { line: "PermitTTY no" }, bob: BOB }];
        const before = stack.up({ edit, ...rest });
        stack.content = FILE + before.slice(before.indexOf("PermitTTY"));
        const program = isFirst ? { ...rename(edit), ...rest } : { ...rest, ...rename(edit) };
        assert.equal(meaningOf(stack.up(program)), meaningOf(before), kind);
        assert.deepEqual(
          stack.warnings.filter(({ message }) => /section/.test(message)),
          [],
        );
        assert.deepEqual([stack.preview(program), stack.changes], [stack.content, []], kind);
        assert.deepEqual([stack.destroy(), stack.warnings], [FILE, []], kind);
      }
    }
  }
});

test("so it does with a new value", () => {
  for (const [edit, next] of [
    [TEXTS.line, { ...TEXTS.line, line: "MaxAuthTries 4" }],
    [3, 4].map((tries) => blockOf(`MaxAuthTries ${tries}\nMaxSessions 2\nUseDNS no`)),
    [TEXTS.setting, { ...TEXTS.setting, value: 4 }],
  ]) {
    const stack = new PureStack(FILE);
    const before = stack.up({ edit, bob: BOB });
    stack.content = FILE + before.slice(before.indexOf("# BEGIN pulumi: bob"));
    assert.equal(meaningOf(stack.up({ bob: BOB, renamed: next })), meaningOf(before).replace("Tries 3", "Tries 4"));
    assert.equal(stack.destroy(), FILE);
  }
});

test("a renamed heading takes in no setting that someone has put in its place", () => {
  for (const edit of [TEXTS.headed, TEXTS.setting]) {
    const stack = new PureStack(FILE);
    const ours = stack.up({ edit, bob: BOB }).slice(FILE.length);
    stack.content = `${FILE}UseDNS no\n${ours.slice(ours.indexOf("# BEGIN pulumi: bob"))}`;
    assert.equal(meaningOf(stack.up({ renamed: edit, bob: BOB })), meaningOf(`${FILE}UseDNS no\n${ours}`));
    assert.equal(stack.destroy(), `${FILE}UseDNS no\n`);
  }
});

test("a new block that is like a deleted one leaves that its place, and the line below it", () => {
  const [stack, tty] = [new PureStack(FILE), { line: "  PermitTTY no" }];
  stack.up({ edit: TEXTS.headed, tty });
  stack.content = `${FILE}${tty.line}\n`;
  const text = stack.up({ twin: TEXTS.headed, edit: TEXTS.headed, tty });
  assert.match(text, /END pulumi: edit\n {2}PermitTTY no\n/);
  assert.deepEqual([stack.destroy(), stack.warnings], [FILE, []]);
});

test("a setting makes its heading again above the line that followed it, whichever returns first", () => {
  const setting = settingOf("Match User x", "Banner", "none");
  for (const line of [{ line: "  PermitTTY no" }, { line: "  PermitTTY no", insertAfter: "Banner none" }]) {
    for (const left of [FILE, `${FILE}${line.line}\n`]) {
      const stack = new PureStack(FILE);
      const before = stack.up({ setting, line });
      stack.content = left;
      assert.deepEqual([stack.up({ line, setting }), stack.warnings], [before, []]);
      assert.equal(stack.destroy(), FILE);
    }
  }
});

test("a text that moves from an EditsInFile to a later resource keeps its place, deleted or not", () => {
  const other = { line: "PermitTTY no" };
  for (const edit of [TEXTS.line, TEXTS.block]) {
    for (const isDeleted of [false, true]) {
      const stack = new PureStack(FILE);
      const before = stack.up({ group: { kind: "edits", edits: { edit, other } }, bob: BOB });
      if (isDeleted) stack.content = FILE + before.slice(before.indexOf("PermitTTY"));
      const text = stack.up({ group: { kind: "edits", edits: { other } }, edit, bob: BOB });
      assert.equal(meaningOf(text), meaningOf(before));
      assert.equal(stack.destroy(), FILE);
    }
  }
});

test("a setting that has been renamed makes its deleted heading in its place too", () => {
  const [stack, tty] = [new PureStack(FILE), { line: "  PermitTTY no" }];
  const before = stack.up({ edit: TEXTS.setting, tty, bob: BOB });
  const program = { tty, renamed: TEXTS.setting, bob: BOB };
  stack.up(program);
  stack.content = before.replace(/^Match User al\n.*\n/m, "");
  assert.deepEqual([stack.up(program), stack.warnings], [before, []]);
});

const TABLE = "*filter\n:INPUT ACCEPT [0:0]\nCOMMIT\n";
const rulesOf = (...rules) => blockOf(rules.join("\n"), { insertBefore: "^COMMIT" });
const SSH = { line: "-A INPUT --dport 22 -j ACCEPT", insertBefore: "^COMMIT" };
const [ONE, TWO, ALL] = ["-A INPUT -s 192.0.2.1 -j DROP", "-A INPUT -s 192.0.2.2 -j DROP", "-A INPUT -j DROP"];

test("a block that shares little with a deleted one is new", () => {
  for (const [bad, tail] of [
    [rulesOf("# Managed", ONE), rulesOf("# Managed", ALL)],
    [rulesOf(ONE, TWO), rulesOf(TWO, ALL)],
  ]) {
    const stack = new PureStack(TABLE);
    stack.content = stack.up({ bad, ssh: SSH }).replace(/# BEGIN[^]*# END.*\n/, "");
    assert.match(stack.up({ ssh: SSH, tail, bad }), /pulumi: bad\n.*ACCEPT\n# BEGIN pulumi: tail/);
    assert.deepEqual(stack.warnings, []);
  }
});

test("so is another peer", () => {
  const peerOf = (key) => blockOf(`[Peer]\nPublicKey = ${key}\nEndpoint = hub\nPersistentKeepalive = 25`);
  const [stack, other] = [new PureStack("[Interface]\n"), blockOf("[Peer]\nPublicKey = other")];
  stack.content = stack.up({ old: peerOf("old"), other }).replace(/# BEGIN[^]*# END pulumi: old\n/, "");
  assert.match(stack.up({ other, fresh: peerOf("fresh") }), /other[^]*fresh/);
});

const [BAD, TAIL] = [rulesOf(ONE, TWO), rulesOf(ONE, TWO, ALL)];
const countIn = (remarks) => remarks.filter(({ message }) => /\bnot at its anchor/.test(message)).length;

test("a block that is taken for another's new name says so, and warns once that has proved wrong", () => {
  for (const [program, warnings, notes] of [
    [{ ssh: SSH, tail: TAIL, bad: BAD }, 1, 1],
    [{ ssh: SSH, tail: TAIL, renamed: BAD }, 1, 1],
    [{ ssh: SSH, tail: TAIL }, 0, 1],
    [{ ssh: SSH, renamed: BAD }, 0, 0],
    [{ ssh: SSH, bad: BAD, tail: TAIL }, 0, 0],
    [{ group: { kind: "edits", edits: { ssh: SSH, tail: TAIL, bad: BAD } } }, 0, 0],
  ]) {
    for (const isDeleted of [false, true]) {
      const stack = new PureStack(TABLE);
      const before = stack.up({ bad: BAD, ssh: SSH });
      if (isDeleted) stack.content = before.replace(/# BEGIN[^]*# END.*\n/, "");
      const isLockedOut = /INPUT -j DROP[^]*22 -j ACCEPT/.test(stack.up(program));
      const said = [countIn(stack.warnings), countIn(stack.notes), isLockedOut];
      assert.deepEqual(said, [warnings, notes, notes > 0], `${isDeleted} ${stack.content}`);
      stack.up(program);
      assert.deepEqual([stack.warnings, stack.changes, stack.destroy()], [[], [], TABLE]);
    }
  }
});

test("it says nothing if that is at its anchor anyway", () => {
  for (const isDeleted of [false, true]) {
    const stack = new PureStack(TABLE);
    stack.up({ bad: BAD });
    if (isDeleted) stack.content = TABLE;
    stack.up({ tail: TAIL, bad: BAD });
    assert.deepEqual([stack.warnings, stack.notes], [[], []]);
  }
});

test("a block whose only setting changes as it is renamed keeps its place by its comment", () => {
  const stack = new PureStack(FILE);
  stack.up({ edit: blockOf("# Managed\nPasswordAuthentication yes"), bob: BOB });
  assert.match(stack.up({ renamed: blockOf("# Managed\nPasswordAuthentication no"), bob: BOB }), / no\n[^]*Match/);
});

test("a resource that is deleted and made anew, as by --replace, goes to its anchor", () => {
  for (const drop of [{ line: ALL, insertBefore: "^COMMIT" }, rulesOf(ALL)]) {
    for (const isDeleted of [false, true]) {
      const stack = new PureStack(TABLE);
      stack.up({ drop, ssh: SSH });
      if (isDeleted) stack.content = TABLE.replace("COMMIT", `${SSH.line}\nCOMMIT`);
      stack.replacing = ["drop"];
      assert.match(stack.up({ ssh: SSH, drop }), /22 -j ACCEPT\n[^]*INPUT -j DROP/);
      assert.equal(stack.destroy(), TABLE);
    }
  }
});

test("a deleted line does not return under someone's new heading that looks like its own", () => {
  const file = "[Interface]\nAddress = 1\n\n[Peer]\nPublicKey = old\nAllowedIPs = 1\n";
  const theirs = "[Peer]\nPublicKey = new\nAllowedIPs = 2\n";
  for (const key of [{ line: "PresharedKey = A" }, blockOf("PresharedKey = A")]) {
    const stack = new PureStack(file);
    const before = stack.up({ key });
    stack.content = file + theirs;
    assert.deepEqual([stack.up({ key }), stack.warnings], [before + theirs, []]);
  }
});
