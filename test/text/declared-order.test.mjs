// In one EditsInFile, a new edit takes its place among those with the same anchor, whatever has become of their text.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const FILE = "Port 22\nUsePAM yes\nPrintMotd no\nAcceptEnv LANG\n";
const groupOf = (edits) => ({ group: { kind: "edits", edits } });
const meaningOf = (text) => text.replace(/^(#.*)?\n/gm, "");
const KINDS = [
  (text) => ({ line: text }),
  (text) => ({ kind: "block", block: text }),
  (text) => ({ kind: "block", block: text, prependNewline: true }),
];

function check(old, fresh, former = old) {
  const program = groupOf({ fresh, old });
  const expected = meaningOf(new PureStack(FILE).up(program));
  for (const first of [groupOf({ old: former }), { old: former }]) {
    for (const isReset of [false, true]) {
      const [stack, story] = [new PureStack(FILE), JSON.stringify({ first, fresh, isReset })];
      stack.up(first);
      if (isReset) stack.content = FILE;
      assert.equal(meaningOf(stack.up(program)), expected, story);
      assert.equal(stack.preview(program), stack.content, story);
      assert.equal(stack.destroy(), FILE, story);
    }
  }
}

test("lines and blocks go in the order of a first apply", () => {
  for (const anchor of [{ insertAfter: "EOF" }, { insertBefore: "^PrintMotd" }, { insertAfter: "^UsePAM" }])
    for (const old of KINDS)
      for (const fresh of KINDS) check({ ...old("DenyUsers *"), ...anchor }, { ...fresh("AllowUsers al"), ...anchor });
});

test("appended text goes above the section that a later edit has made", () => {
  const setting = { kind: "setting", syntax: "sshd", section: "Match User bo", key: "Banner", value: "none" };
  for (const old of [setting, KINDS[1]("Match User bo\n  Banner none")])
    for (const fresh of KINDS) check(old, fresh("PermitRootLogin no"));
});

test("a new resource goes above the spot of a later one's deleted text", () => {
  const [root, bo] = [KINDS[0]("PermitRootLogin no"), KINDS[1]("Match User bo\n  Banner none")];
  for (const name of ["bo", "renamed"]) {
    const stack = new PureStack(FILE);
    stack.up({ bo });
    stack.content = FILE;
    assert.match(stack.up({ root, [name]: bo }), /PermitRootLogin[^]*Match/);
  }
});

test("but below that of one which clings to the line above", () => {
  const stack = new PureStack(FILE);
  const allow = { line: "AllowUsers al", insertAfter: "^UsePAM" };
  stack.up({ allow });
  stack.content = FILE;
  assert.match(stack.up({ deny: { line: "DenyUsers *", insertBefore: "^PrintMotd" }, allow }), /AllowUsers al\nDeny/);
});

test("a new heading says nothing of the deleted text of a resource that has been renamed", () => {
  const [stack, block] = [new PureStack(FILE), KINDS[1]("UseDNS no")];
  stack.up({ block });
  stack.content = FILE;
  stack.up({ renamed: block, bo: KINDS[1]("Match User bo\n  Banner none") });
  assert.doesNotMatch(JSON.stringify([stack.warnings, stack.notes]), /section/);
});

test("the order holds when other text has come between a later edit's and the anchor", () => {
  const [root, bo] = [KINDS[0]("PermitRootLogin no"), KINDS[1]("Match User bo\n  Banner none")];
  for (const [theirs, other] of [
    ["\n", {}],
    ["# Ours\n  PermitTTY no\n", {}],
    ["", { al: KINDS[1]("Match User al\n  Banner al") }],
  ]) {
    for (const anchor of [{}, { insertAfter: "EOF" }]) {
      const stack = new PureStack(FILE);
      stack.content = stack.up({ ...groupOf({ bo }), ...other }) + theirs;
      assert.match(stack.up({ ...groupOf({ root: { ...root, ...anchor }, bo }), ...other }), /LANG\nPermitRootLogin/);
    }
  }
});

test("the order holds when the later edits change as they move in", () => {
  const spot = { insertBefore: "^PrintMotd" };
  const ruleOf = (who) => ({ regexp: "^DenyUsers", line: `DenyUsers ${who}`, ...spot });
  const settingOf = (value) => ({ kind: "setting", syntax: "sshd", section: "Match User bo", key: "Banner", value });
  for (const [oldOf, fresh] of [
    [ruleOf, { line: "AllowUsers al", ...spot }],
    [(value) => KINDS[1](`Match User bo\n  Banner ${value}`), KINDS[0]("PermitRootLogin no")],
    [settingOf, KINDS[0]("PermitRootLogin no")],
  ])
    check(oldOf("new"), fresh, oldOf("old"));
});

test("text whose anchor matches nothing is appended, and so goes above a later edit's section", () => {
  for (const anchor of [{ insertAfter: "^#PermitRootLogin" }, { insertBefore: "^#PermitRootLogin" }])
    for (const fresh of KINDS)
      check(KINDS[1]("Match User bo\n  Banner none"), { ...fresh("PermitRootLogin no"), ...anchor });
});

test("new text goes above a deleted setting that has been renamed, and above the heading that was made for it", () => {
  const setting = { kind: "setting", syntax: "sshd", section: "Match User bo", key: "Banner", value: "none" };
  for (const wrap of [(edits) => edits, groupOf]) {
    for (const name of ["second", "third"]) {
      const stack = new PureStack(FILE);
      stack.up(wrap({ first: setting }));
      stack.up(wrap({ second: setting }));
      stack.content = FILE;
      assert.match(stack.up(wrap({ root: KINDS[0]("PermitRootLogin no"), [name]: setting })), /RootLogin[^]*Match/);
      assert.equal(stack.destroy(), FILE);
    }
  }
});

test("it holds there too when the later edit changes in the same step", () => {
  const kinds = [(text) => ({ line: text, regexp: `^${text.split(" ")[0]}` }), ...KINDS.slice(1)];
  for (const anchor of [{ insertAfter: "EOF" }, { insertBefore: "^PrintMotd" }, { insertAfter: "^UsePAM" }]) {
    for (const [old, fresh] of kinds.flatMap((one) => KINDS.map((other) => [one, other]))) {
      for (const theirs of ["", "# Theirs\n", "\n"]) {
        const [stack, denyOf] = [new PureStack(FILE), (who) => ({ ...old(`DenyUsers ${who}`), ...anchor })];
        const beside = (text) =>
          text.replace(
            anchor.insertAfter === "^UsePAM" ? /(?<=UsePAM yes\n)/ : anchor.insertBefore ? /(?=PrintMotd)/ : /$/,
            theirs,
          );
        stack.content = beside(stack.up(groupOf({ deny: denyOf("bo") })));
        const program = groupOf({ allow: { ...fresh("AllowUsers al"), ...anchor }, deny: denyOf("*") });
        const story = JSON.stringify([program, theirs]);
        assert.equal(meaningOf(stack.up(program)), meaningOf(new PureStack(FILE).up(program)), story);
        assert.equal(stack.preview(program), stack.content, story);
        assert.equal(stack.destroy(), beside(FILE), story);
      }
    }
  }
});

test("a later edit whose anchor matches nothing is appended too", () => {
  for (const anchor of [{}, { insertAfter: "^# start" }])
    for (const old of KINDS)
      for (const fresh of KINDS)
        check({ ...old("DenyUsers *"), insertBefore: "^# end" }, { ...fresh("AllowUsers al"), ...anchor });
});

/** What a second program makes of the file, after someone's edit of the first one's work. Destroy must be exact. */
function afterwards(first, change, second) {
  const stack = new PureStack(FILE);
  stack.content = change(stack.up(groupOf(first)));
  const content = stack.up(groupOf(second));
  assert.deepEqual([stack.destroy(), stack.warnings], [change(FILE), []]);
  return meaningOf(content);
}

test("a new edit does not go to the spot that a later one leaves for another anchor", () => {
  const anchors = [
    {},
    { insertBefore: "^UsePAM" },
    { insertAfter: "^Port" },
    { insertAfter: "^Typo" },
    { insertBefore: "^AcceptEnv" },
  ];
  for (const [from, to] of anchors.flatMap((one) => anchors.map((other) => [one, other]))) {
    for (const fresh of [
      KINDS[0]("AllowUsers al"),
      ...(to === anchors[0] ? [KINDS[1]("Match User bo\n  Banner bo")] : []),
    ]) {
      const second = { fresh: { ...fresh, ...to }, deny: { line: "DenyUsers *", ...to } };
      const expected = meaningOf(new PureStack(FILE).up(groupOf(second)));
      const found = afterwards({ deny: { line: "DenyUsers *", ...from } }, (text) => text, second);
      // A block and a line that both name no anchor keep no order.
      if (from !== to || !fresh.block) assert.equal(found, expected, JSON.stringify([from, second]));
    }
  }
});

test("nor to text in mid-file whose anchor has gone", () => {
  const deny = { line: "DenyUsers *", insertAfter: "^Port" };
  for (const fresh of [KINDS[0]("AllowUsers al"), { ...KINDS[1]("Match User bo\n  Banner bo"), insertAfter: "^Port" }])
    assert.match(
      afterwards({ deny }, (text) => text.replace("Port 22\n", ""), { fresh, deny }),
      /^DenyUsers \*\nUsePAM[^]*LANG\n(Allow|Match)/,
    );
});

test("a later edit that is anchored on the new one ends on the side that it names", () => {
  for (const anchor of [{ insertBefore: "^AllowUsers" }, { insertAfter: "^AllowUsers" }])
    check({ line: "DenyUsers *", ...anchor }, KINDS[0]("AllowUsers al"));
});

test("a new heading does not split a later edit's section", () => {
  const stack = new PureStack("[main]\na=1\n");
  const later = { k: { kind: "setting", syntax: "ini", section: "t", key: "k", value: 0 }, line: { line: "l=0" } };
  const before = (stack.content = stack.up(groupOf(later)).replace("[t]\n", "[t]\n# Theirs\n"));
  assert.ok(
    stack.up(groupOf({ block: { ...KINDS[1]("[s]\ns=0"), insertAfter: "^Typo" }, ...later })).startsWith(before),
  );
});

const MATCH = KINDS[1]("Match User bo\n  Banner bo");
const ASTRAY = { line: "X11Forwarding no", insertAfter: "^#X11" };

test("nor does it take in a setting that an edit has removed for now", () => {
  const [stack, root] = [new PureStack(FILE), "PermitRootLogin no\n"];
  const gone = { regexp: "^PermitRoot", state: "absent" };
  stack.content = stack.up(groupOf({ ASTRAY })) + root;
  for (const edits of [
    { ASTRAY, gone },
    { MATCH, ASTRAY, gone },
  ])
    stack.up(groupOf(edits));
  assert.match(stack.up(groupOf({ MATCH, ASTRAY })), /PermitRootLogin[^]*Match/);
  assert.deepEqual([stack.destroy(), stack.warnings], [FILE + root, []]);
});

test("nor part a line that changes from its anchor", () => {
  const triesOf = (value) => ({ regexp: "^MaxAuthTries", line: `MaxAuthTries ${value}`, insertAfter: "^AcceptEnv" });
  for (const rest of [{}, { ASTRAY }, { al: KINDS[1]("Match User al\n  Banner al") }])
    assert.match(
      afterwards({ tries: triesOf(3), ...rest }, (text) => text, { MATCH, tries: triesOf(4), ...rest }),
      /LANG\nMaxAuthTries 4\nMatch User bo/,
    );
});

test("a block that moves into a group keeps its side of a neighbour that the same up repairs", () => {
  const blocks = { plain: "PermitRootLogin no", bo: "Match User bo\n  Banner none" };
  for (const anchor of [{}, { insertAfter: "^UsePAM" }, { insertBefore: "^PrintMotd" }]) {
    const [plain, bo] = Object.values(blocks).map((block) => ({ kind: "block", block, ...anchor }));
    for (const first of [
      { plain, ...groupOf({ bo }) },
      { ...groupOf({ bo }), plain },
    ])
      for (const program of [groupOf({ plain, bo }), groupOf({ bo, plain })]) {
        const [stack, story] = [new PureStack(FILE), JSON.stringify({ first, program })];
        const expected = meaningOf(stack.up(first));
        stack.content = stack.content.replace(/^# BEGIN.*bo\n[^]*?^# END.*\n/m, "");
        assert.equal(meaningOf(stack.up(program)), expected, story);
        assert.equal(stack.destroy(), FILE, story);
      }
  }
});
