// A section that an edit has commented out comes back, above lines that were added while it was away.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const FILES = {
  sshd: { top: "Port 22\n", section: "Match User a\n  X11Forwarding no\n", line: "Banner /x", key: "Banner" },
  ini: { top: "[main]\nport=22\n", section: "[a]\nx=no\n", line: "banner=/x", key: "banner" },
};

for (const [syntax, { top, section, line, key }] of Object.entries(FILES)) {
  const original = top + section;
  const off = { kind: "replace", regexp: "^(Match User a|  X11Forwarding no|\\[a\\]|x=no)$", replace: "#\\1" };
  const within = syntax === "ini" ? { after: "^\\[main", before: "^\\[" } : { before: "^Match " };
  const adders = {
    setting: { kind: "setting", syntax, key, value: "/x", ...(syntax === "ini" && { section: "main" }) },
    line: { line, within },
    block: { kind: "block", block: line, marker: "# {mark} ours", within },
  };
  const ways = {
    "a drop": (add) => [{ off, add }, { add }],
    "a drop from a group": (add) => [{ all: { edits: { off, add } } }, { all: { edits: { add } } }],
    "an update": (add) => [
      { off, add },
      { off: { ...off, regexp: "^(nothing)$" }, add },
    ],
  };

  for (const [way, programsOf] of Object.entries(ways)) {
    for (const [kind, add] of Object.entries(adders)) {
      test(`${syntax}: our ${kind} leaves a section that comes back through ${way}`, () => {
        const [before, after] = programsOf(add);
        const stack = new PureStack(original);
        stack.up(before);
        stack.up(after);
        if (stack.warnings.some(({ message }) => message.endsWith("Run up again."))) stack.up(after);
        assert.deepEqual(stack.warnings, []);
        assert.equal(stack.content, new PureStack(original).up(after));
        stack.preview(after);
        assert.deepEqual(stack.changes, []);
        assert.equal(stack.destroy(), original);
        assert.deepEqual(stack.warnings, []);
      });
    }

    test(`${syntax}: a section that comes back above someone's setting through ${way} warns`, () => {
      const [before, after] = programsOf({ line: "# ours", insertBefore: "BOF" });
      const stack = new PureStack(original);
      stack.content = `${stack.up(before)}${line}\n`;
      assert.equal(stack.up(after), `# ours\n${original}${line}\n`);
      assert.equal(stack.warnings.length, 1);
      assert.match(stack.warnings[0].message, /heading is back.*count in its section/);
    });
  }

  test(`${syntax}: a line that two resources share leaves a section that comes back`, () => {
    const { setting, line } = adders;
    for (const [add, twin] of [
      [setting, setting],
      [line, line],
      [line, setting],
    ]) {
      const after = { twin, all: { edits: { add } } };
      const stack = new PureStack(original);
      stack.up({ all: { edits: { off, add } }, twin });
      stack.up(after);
      assert.equal(stack.up(after), new PureStack(original).up(after));
      stack.preview(after);
      assert.deepEqual([stack.changes, stack.destroy(), stack.warnings], [[], original, []]);
    }
  });

  test(`${syntax}: destroy warns only of a setting that someone has put below the section`, () => {
    for (const [theirs, count] of [
      [`${line}\n`, 1],
      ["# a note\n", 0],
      [`${section.split("\n")[0].replace(/a(?=\]?$)/, "b")}\n${line}\n`, 0],
    ]) {
      const stack = new PureStack(original);
      stack.content = stack.up({ off }) + theirs;
      assert.equal(stack.destroy(), original + theirs);
      assert.equal(stack.warnings.length, count);
    }
  });

  test(`${syntax}: a heading that comes back above its own settings does not warn`, () => {
    for (const regexp of ["^(Match User a|\\[a\\])$", off.regexp]) {
      const file = `${original}${line}\n`;
      const stack = new PureStack(file);
      stack.up({ off: { ...off, regexp } });
      assert.equal(stack.destroy(), file);
      assert.deepEqual(stack.warnings, []);
    }
  });
}

test("a replacement that adds its line beside a new match keeps the ones that it has added", () => {
  const program = { add: { kind: "replace", regexp: "^(Host .*)$(?!\\n  Port 2)", replace: "\\1\\n  Port 2" } };
  const stack = new PureStack("Host a\n  User x\n");
  stack.content = `${stack.up(program)}Host b\n  User y\n`;
  assert.equal(stack.up(program), "Host a\n  Port 2\n  User x\nHost b\n  Port 2\n  User y\n");
  assert.equal(stack.destroy(), "Host a\n  User x\nHost b\n  User y\n");
});

test("a new setting among the lines of a section warns, and a changed one does not", () => {
  const original = "[a]\nx=1\ny=2\n";
  const warningsAfter = (regexp, change) => {
    const stack = new PureStack(original);
    stack.content = change(stack.up({ off: { kind: "replace", regexp, replace: ";\\1" } }));
    assert.equal(stack.destroy(), change(original));
    return stack.warnings.length;
  };
  const added = warningsAfter("^([^;\\n].*)$", (text) => text.replace("x=1\n", "x=1\nq=1\n"));
  const changed = warningsAfter("^(\\[a\\])$", (text) => text.replace("x=1", "x=3"));
  assert.deepEqual([added, changed], [1, 0]);
});
