// Someone deletes, replaces or comments out the section of our line, or the whole file.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const SYNTAXES = {
  sshd: { heading: (name) => `Match User ${name}`, section: (name) => `Match User ${name}`, sign: " " },
  ini: { heading: (name) => `[${name}]`, section: (name) => name, sign: " = " },
};
const ORDERS = [(names) => names, (names) => names.toReversed()];
const ENDS = ORDERS.flatMap((order) => [(stack) => stack.destroy(order), (stack) => stack.up({}, order)]);
const commented = (text) => text.replace(/^(?=.)/gm, "#");
const notPutBack = ({ warnings }) => warnings.flatMap(({ text = [] }) => text);

for (const [syntax, { heading, section, sign }] of Object.entries(SYNTAXES)) {
  const textOf = (name, ...keys) => `\n${heading(name)}\n${keys.map((key) => `${key}${sign}yes\n`).join("")}`;
  const setting = (key, more) => ({ kind: "setting", syntax, section: section("ours"), key, ...more });
  const top = `Port${sign}22\nUsePAM${sign}yes\n`;
  const ours = textOf("ours", "X11Forwarding", "PermitRootLogin", "PermitTTY");

  test(`${syntax}: a removed line does not return under a heading that a neighbour has made anew`, () => {
    const [add, remove] = [setting("MaxSessions", { value: 2 }), setting("PermitRootLogin", { state: "absent" })];
    const last = textOf("last", "Compression");
    const laterEdits = [(text) => text, (text) => text.replace(last, ""), (text) => text.replace(last, "") + last];
    const lives = [
      { add, remove },
      { remove, add },
    ].flatMap((program) =>
      [() => "", commented].flatMap((lose) =>
        laterEdits.flatMap((edit) => ENDS.map((end) => [program, lose, edit, end])),
      ),
    );
    for (const [program, lose, edit, end] of lives) {
      const stack = new PureStack(top + ours + last);
      const applied = stack.up(program).slice(top.length, -last.length);
      const theirs = (stack.content = top + lose(applied) + last);
      stack.content = edit(stack.up(program));
      const liveLines = (text) => text.split("\n").filter((line) => /^[^#]/.test(line));
      assert.deepEqual(liveLines(end(stack)), liveLines(edit(theirs)));
      assert.deepEqual(notPutBack(stack), [`PermitRootLogin${sign}yes`]);
    }
  });

  test(`${syntax}: another section's equal line does not pass for the original`, () => {
    const other = textOf("other", "PermitRootLogin", "Compression");
    for (const file of [top + other + ours, top + ours + other]) {
      for (const lose of [
        (text) => text.replace(heading("ours"), "#$&"),
        (text) => text.replace(/.*ours[^]*?TTY.*\n/, ""),
      ]) {
        for (const end of ENDS) {
          const stack = new PureStack(file);
          const theirs = (stack.content = lose(stack.up({ set: setting("PermitRootLogin", { value: "no" }) })));
          assert.deepEqual([end(stack), notPutBack(stack)], [theirs, [`PermitRootLogin${sign}yes`]]);
        }
      }
    }
  });
}

for (const [syntax, { heading, section, sign }] of Object.entries(SYNTAXES)) {
  const textOf = (name, lines) => [heading(name), ...lines, ""].join("\n").replaceAll("=", sign);
  const top = `Port${sign}22\nUsePAM${sign}yes\n\n`;
  const edit = { kind: "setting", syntax, section: section("ours"), key: "Password", value: "no" };
  const BODIES = {
    rewritten: ["X11=no", "Password=yes", "TTY=no"],
    added: ["X11=no"],
    only: ["Password=yes"],
  };
  const MIDDLES = [() => {}, (stack) => stack.up({ edit }), (stack) => stack.up({ edit: { ...edit, value: "ask" } })];

  for (const [name, body] of Object.entries(BODIES)) {
    test(`${syntax}: a section that has taken the place of ours is theirs, with our ${name} line in it too`, () => {
      for (const last of ["", `\n${textOf("last", ["Banner=none"])}`]) {
        for (const middle of MIDDLES) {
          const stack = new PureStack(top + textOf("ours", body) + last);
          stack.up({ edit });
          const theirs = (stack.content = top + textOf("theirs", ["X11=no", "Password=no", "Command=sftp"]) + last);
          middle(stack);
          const { length } = stack.warnings;
          assert.equal(stack.destroy(), theirs);
          if (name !== "added") assert.equal(length + stack.warnings.length, 1);
        }
      }
    });

    test(`${syntax}: a section that is only renamed gets its original back, with our ${name} line`, () => {
      for (const program of [{ edit }, { edit, other: { ...edit, key: "Sessions" } }]) {
        for (const end of ENDS) {
          const stack = new PureStack(top + textOf("ours", body));
          stack.content = stack.up(program).replace(`${heading("ours")}\n`, `${heading("renamed")}\n# a note\n`);
          assert.deepEqual([end(stack), stack.warnings], [top + textOf("renamed", ["# a note", ...body]), []]);
        }
      }
    });
  }
}

test("an equal line in a file that has replaced ours is theirs, wherever it stands", () => {
  const linesOf = (name) => [1, 2, 3, 4].map((n) => `${name}${n} yes\n`);
  const edit = { kind: "setting", syntax: "sshd", key: "Password", value: "no" };
  for (let ours = 0; ours <= 4; ours++) {
    for (let at = 0; at <= 4; at++) {
      for (const end of ENDS) {
        const stack = new PureStack(linesOf("Old").toSpliced(ours, 0, "Password yes\n").join(""));
        stack.up({ edit });
        const theirs = (stack.content = linesOf("New").toSpliced(at, 0, "Password no\n").join(""));
        assert.deepEqual([end(stack), notPutBack(stack)], [theirs, ["Password yes"]], `${ours}, ${at}`);
      }
    }
  }
});

test("in a file of a few lines, ours is found though someone has changed all the others", () => {
  const stack = new PureStack("a 1\n");
  stack.content = stack.up({ edit: { line: "b 1" } }).replace("a 1", "a 2");
  assert.deepEqual([stack.destroy(), stack.warnings], ["a 2\n", []]);
});

test("a section that has taken the place of ours is theirs, though the one beside it has the same lines", () => {
  const other = "Match User backup\nCommand sftp\nX11 no\n";
  const edit = { kind: "setting", syntax: "sshd", section: "Match User git", key: "Password", value: "no" };
  for (const around of [(text) => other + text, (text) => text + other]) {
    const stack = new PureStack(around("Match User git\nPassword yes\n"));
    stack.up({ edit });
    const theirs = (stack.content = around("Match Group guests\nPassword no\nCommand sftp\nX11 no\n"));
    assert.deepEqual([stack.destroy(), notPutBack(stack)], [theirs, ["Password yes"]]);
  }
});

test("neither our other lines nor one stray neighbour make a new file pass for the old", () => {
  const FILE = "Port 22\nUsePAM yes\nRoot yes\nX11 yes\nMotd no\nEnv LANG\nDNS no\n";
  const [root, x11] = ["Root", "X11"].map((key) => ({ kind: "setting", syntax: "sshd", key, value: "no" }));
  const LIVES = [
    [{ root, x11 }, "Root no\nX11 no\nBanner none\n"],
    [{ root }, "UsePAM yes\nBanner none\nRoot no\nGroups ssh\n"],
    [{ added: { line: "Tries 3", insertAfter: "^X11" } }, "Tries 3\nBanner none\nMotd no\n"],
  ];
  for (const [program, rest] of LIVES) {
    for (const end of ENDS) {
      const stack = new PureStack(FILE);
      stack.up(program);
      const theirs = (stack.content = `# hardened\nPort 2200\nLog VERBOSE\n${rest}`);
      assert.equal(end(stack), theirs);
      assert.equal(stack.warnings.length, Object.keys(program).length);
    }
  }
});

test("a line that we appended is ours while it ends a file of the same length", () => {
  const rules = (who) => ["a", "b", "c", "d", "e"].map((user) => `${user} ALL=(${who}) ALL\n`).join("");
  const stack = new PureStack(rules("ALL"));
  stack.content = stack.up({ grant: { line: "deploy NOPASSWD: ALL" } }).replace(rules("ALL"), rules("ALL:ALL"));
  assert.deepEqual([stack.destroy(), stack.warnings], [rules("ALL:ALL"), []]);
});

test("a line that was added while the next section was removed is found once that is back", () => {
  const [web, sftp] = ["[web]\na = 1\nb = 1\nc = 1\n", "[sftp]\nd = 1\ne = 1\nf = 1\n"];
  const gone = { kind: "replace", regexp: "^\\[sftp\\]\\nd.*\\ne.*\\nf.*\\n" };
  const setting = { kind: "setting", syntax: "ini", section: "web", key: "max", value: 2 };
  for (const add of [
    setting,
    { line: "max = 2" },
    { line: "max = 2", within: { after: "^\\[web\\]", before: "^\\[" } },
  ]) {
    const stack = new PureStack(`${web}\n${sftp}`);
    const force = { ...setting, section: "sftp", key: "force" };
    stack.up({ force });
    stack.content = `${stack.up({ gone, add, force })}[theirs]\ng = 1\n`;
    stack.content = `# note\n${stack.up({ add })}`;
    assert.deepEqual([stack.destroy(), stack.warnings], [`# note\n${web}\n${sftp}[theirs]\ng = 1\n`, []]);
  }
});

test("an equal line in the section above is theirs, if the edit's range goes on below that", () => {
  const stack = new PureStack("[web]\na = 1\n[sftp]\nd = 1\n");
  stack.up({ add: { line: "max = 2", within: { after: "^\\[web\\]" } } });
  const theirs = (stack.content = "[web]\na = 1\nmax = 2\n[sftp]\nd = 1\n");
  assert.equal(stack.destroy(), theirs);
});

test("our last line is found when someone has commented out those above it, with a note", () => {
  const stack = new PureStack("root ALL\nalice ALL\nbob ALL\n");
  const theirs = "root ALL\n# left in May\n#alice ALL\n#bob ALL\n";
  stack.up({ grant: { line: "deploy NOPASSWD: ALL" } });
  stack.content = `${theirs}deploy NOPASSWD: ALL\n`;
  assert.deepEqual([stack.destroy(), stack.warnings], [theirs, []]);
});

test("a block that was added after the last section had been removed goes, though someone has edited the file", () => {
  const file = "[web]\na = 1\nb = 1\n\n[data]\npath = /a\nc = 1\nd = 1\ne = 1\n";
  const gone = { kind: "replace", regexp: "^\\[data\\]\\n(?:[^[\\n].*\\n)*" };
  for (const block of ["path = /b", "path = /a"]) {
    const stack = new PureStack(file);
    stack.content = `# note\n${stack.up({ gone, block: { kind: "block", block } })}`;
    assert.deepEqual([stack.destroy(), stack.warnings], [`# note\n${file}`, []]);
  }
});
