// A setting's natural spot may lie inside another edit's text.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const FILE = "Port 22\nUsePAM yes\nMatch User al\n  X11Forwarding no\n";
const ORDERS = [(names) => names, (names) => names.toReversed()];
const KINDS = [(block) => ({ kind: "block", block }), (line) => ({ line })];
const settingIn = (section) => ({ kind: "setting", syntax: "sshd", section, key: "PermitOpen", value: "none" });
const headingAbove = (text, line) =>
  text
    .slice(0, text.indexOf(line))
    .match(/^(Match|Host) .*/gm)
    ?.at(-1);

/** Adds a setting beside some text, in every order of declaring and deleting. Gives each file that results. */
function* livesOf(file, text, setting, spot) {
  for (const other of KINDS.map((kind) => ({ ...kind(text), ...spot }))) {
    for (const [declare, drop] of ORDERS.flatMap((one) => ORDERS.map((two) => [one, two]))) {
      const [stack, program] = [new PureStack(file), Object.fromEntries(declare(Object.entries({ other, setting })))];
      const before = stack.up({ other });
      const after = stack.up(program);
      assert.ok(after.includes(/# BEGIN[^]*# END.*/.exec(before)?.[0] ?? text), after);
      assert.deepEqual([stack.preview(program), stack.changes], [after, []]);
      for (const line of before.match(/^ *(Ciphers|Banner|UsePAM|X11).*/gm))
        assert.equal(headingAbove(after, line), headingAbove(before, line));
      assert.equal(headingAbove(after, "PermitOpen"), setting.section);
      assert.deepEqual([stack.destroy(drop), stack.warnings], [file, []], after);
      yield after;
    }
  }
}

test("a new section goes above a text that has the section for all, not into it", () => {
  for (const text of ["Match Group ftp\n  Banner ftp\nMatch all", "Host a\n  Banner a\nHost *\n  Ciphers c"])
    for (const spot of [{}, { insertBefore: "^Match User al" }])
      for (const after of livesOf(FILE, text, settingIn("Match Group new"), spot))
        assert.match(after, /PermitOpen[^]*(Match all|Host \*)/);
});

test("it takes in no setting that such a text begins with, and passes none of the file's sections", () => {
  for (const spot of [{}, { insertBefore: "^Match User al" }])
    for (const after of livesOf(FILE, "Ciphers c\nMatch all", settingIn("Match Group new"), spot))
      assert.match(after, /X11Forwarding[^]*PermitOpen/);
});

test("it goes between a block and the section for all that follows", () => {
  const [file, spot] = [`${FILE}Match all\n`, { insertBefore: "^Match all" }];
  for (const after of livesOf(file, "  Banner b\n  Ciphers c", settingIn("Match Group new"), spot))
    assert.match(after, /PermitOpen none\nMatch all\n$/);
});

test("a new key goes above a text in which its section ends", () => {
  const text = "  Ciphers c\nMatch Group ftp\n  Banner ftp";
  for (const [section, spot] of [
    [undefined, { insertBefore: "^Match User al" }],
    ["Match User al", {}],
  ])
    for (const after of livesOf(FILE, text, settingIn(section), spot)) assert.match(after, /PermitOpen[^]*Ciphers/);
});

test("a new section leaves a commented-out default in the section that it is for", () => {
  const [dns, setting] = [{ regexp: "UseDNS", line: "UseDNS no" }, settingIn("Match Group new")];
  const block = { kind: "block", block: "Match Group ftp\n  Banner ftp\nMatch all" };
  for (const [file, first] of [
    ["Port 22\n# UseDNS yes\n", { block }],
    ["Port 22\n#UseDNS yes\n# For all\nMatch all\n", {}],
  ]) {
    const stack = new PureStack(file);
    stack.up({ ...first, setting });
    assert.match(stack.up({ ...first, setting, dns }), /^Port 22\nUseDNS no\n\nMatch Group new\n.*\n# /);
    assert.equal(stack.destroy(), file);
  }
});

test("a new key whose whole section is inside an earlier edit's text is refused", () => {
  for (const other of KINDS.map((kind) => kind("Match Group ftp\n  Banner ftp\nMatch all"))) {
    const stack = new PureStack(FILE);
    stack.up({ other });
    assert.throws(() => stack.up({ other, setting: settingIn("Match Group ftp") }), { code: "CONFLICT" });
    assert.equal(stack.destroy(), FILE);
  }
});

test("a new section never counts on another edit's heading to end it", () => {
  const [file, setting] = ["UsePAM yes\nCiphers c\n", settingIn("Match User z")];
  for (const text of ["Match User a\n  Banner a\nMatch all", "Match all\nBanner a", "Match all"]) {
    for (const other of KINDS.map((kind) => ({ ...kind(text), insertAfter: "^UsePAM" }))) {
      for (const rest of [[], [{ setting }]]) {
        const stack = new PureStack(file);
        for (const program of [{ other, setting }, ...rest])
          assert.notEqual(headingAbove(stack.up(program), "Ciphers"), setting.section);
        assert.equal(stack.destroy(), file);
      }
    }
  }
});

test("a new section that has to go below the section for all warns if that wins", () => {
  const stack = new PureStack("");
  const setting = { kind: "setting", syntax: "sshd", section: "Host web", key: "User", value: "deploy" };
  stack.up({ block: { kind: "block", block: "ServerAliveInterval 3\nHost *\n  User nobody" }, setting });
  assert.match(stack.warnings.map(({ message }) => message).join(), /first value wins, and line 4 sets the key first/);
});

test("a new section goes above a comment on the section for all", () => {
  const text = new PureStack("Port 22\n#defaults for all\nHost *\n").up({ setting: settingIn("Host web") });
  assert.match(text, /none\n#defaults for all\nHost \*\n$/);
});
