// Replacements that remove or comment out a whole section, beside edits inside that section.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const FILE = "[global]\nlog = 1\n\n[homes]\nbrowseable = no\nusers = a b\n\n[data]\npath = /data\nwritable = yes\n";
const ini = (section, key, value) => ({ kind: "setting", syntax: "ini", section, key, value });
const users = (item, state) => ({ kind: "item", syntax: "ini", section: "homes", key: "users", item, state });
const off = { kind: "replace", regexp: "^(\\[homes\\])\\n(brow.+)\\n(users.+)\\n", replace: ";\\1\\n;\\2\\n;\\3\\n" };
const gone = { kind: "replace", regexp: "^\\[data\\]\\npath.*\\nwritable.*\\n" };
const [shown, guest, mask] = [ini("homes", "browseable", "yes"), ini("homes", "guest", "no"), ini("data", "mask", 6)];
const [spool, print] = [ini("print", "path", "/spool"), ini("print", "ok", "yes")];
const above = (heading, theirs) => (text) => text.replace(`${heading}\n`, `${theirs}\n\n${heading}\n`);
const kept = (args) => ({ ...args, onDestroy: "keep" });

/** Each step is a program, or someone's edit. */
const LIVES = {
  "a section comes back, and one of two settings finds its line there": [{ off }, { shown, guest }],
  "a setting is renamed after its section has come back": [{ off, guest }, { guest }, { renamed: guest }],
  "one of two equal settings leaves after that": [{ off, guest, twin: guest }, { guest, twin: guest }, { guest }],
  "someone adds the heading that we made, further up": [{ spool }, above("[data]", "[print]\nq = 1"), { print }],
  "an item leaves a line that is commented out": [{ c: users("c") }, { b: users("b", "absent"), off }],
  "two settings go to a heading that is made anew": [{ off, shown, guest }],
  "a setting follows another to its new heading": [{ shown, guest }, { off, shown, guest }, { guest }],
  "someone adds the heading of a section that has just come back": [
    { gone },
    { path: ini("data", "path", "/x") },
    above("[data]", "[data]\nq = 1"),
  ],
  "someone adds the heading that we made, further down": [{ spool }, (text) => `${text}\n[print]\nq = 1\n`],
  "two made sections hold equal lines": [
    { path: ini("data", "path", "/spool") },
    { spool, gone, path: ini("data", "path", "/spool") },
  ],
  "someone deletes the section above a commented one": [{ off }, (text) => text.replace("[global]\nlog = 1\n", "")],
  "a section is commented out over a setting": [{ shown }, { off, c: { ...users("c"), ifMissing: "skip" }, shown }],
  "two edits spare a section, and someone has repeated its heading": [
    { locked: ini("data", "writable", "no") },
    above("[data]", "[data]\nq = 1"),
    { locked: ini("data", "writable", "no"), line: { regexp: "^path", state: "absent" }, gone },
  ],
  "someone repeats another heading above a section that has just come back": [
    { gone },
    { locked: ini("data", "writable", "no") },
    above("[data]", "[homes]\nq = 1"),
  ],
  "a line follows a removed section, and someone adds a note": [
    { gone, last: { line: "include = /x" } },
    (text) => `# a note\n${text}`,
  ],
  "an item and a setting wait for a commented section": [{ off, shown, c: { ...users("c"), ifMissing: "skip" } }],
  "someone adds a section above one that an edit has spared": [
    { line: { regexp: "^path", state: "absent" }, gone },
    above("[data]", "[new]\nq = 1"),
  ],
  "that section has the heading of an earlier one": [
    { line: { regexp: "^path", state: "absent" }, gone },
    above("[data]", "[global]\nq = 1"),
  ],
};

/** Gives the file once all is dropped. After each step the preview must be empty, and no warning may tell of a loss. */
function endOf(steps) {
  const stack = new PureStack(FILE);
  for (const step of [...steps, {}]) {
    if (typeof step === "function") stack.content = step(stack.content);
    else {
      stack.up(step);
      assert.deepEqual(stack.warnings, []);
      // A record learns of a later neighbour's keep in the next run.
      if (step.keeper) stack.up(step);
      stack.preview(step);
      assert.deepEqual(stack.changes, []);
    }
  }
  return stack.content;
}

for (const [name, steps] of Object.entries(LIVES)) {
  test(`the original returns when ${name}`, () => {
    const theirs = steps.filter((step) => typeof step === "function");
    assert.equal(
      endOf(steps),
      theirs.reduce((text, edit) => edit(text), FILE),
    );
  });
}

test("a removed section returns below a setting of the one above, which ends in the same line", () => {
  const file = FILE.replace("users", "writable = yes\nusers");
  const stack = new PureStack(file);
  const theirs = above("[global]", "[data]\nq = 1");
  stack.content = theirs(stack.up({ gone }));
  stack.up({ guest, gone });
  stack.up({ guest, spool, gone });
  assert.match(stack.up({ guest, spool }), /guest = no\n\n\[data\]\npath/);
  assert.deepEqual([stack.warnings, stack.destroy()], [[], theirs(file)]);
});

const KEPT = {
  "made its heading": [{ keeper: kept(spool) }, { print }],
  "made its heading, and it is updated": [
    { keeper: kept(spool), print },
    { print },
    { print: ini("print", "ok", "no") },
  ],
  "lost its line to a comment": [{ off, guest, keeper: kept({ ...users("c"), ifMissing: "skip" }) }, { off }],
  "commented out its section": [{ keeper: kept(off) }, { guest }],
  "removed its section": [{ keeper: kept(gone) }, { path: ini("data", "path", "/x") }],
};

for (const [name, steps] of Object.entries(KEPT)) {
  test(`a setting goes after a keeper has ${name}`, () => {
    assert.equal(endOf(steps), new PureStack(FILE).up({ keeper: steps[0].keeper }));
  });
}

test("a replacement that would leave an earlier setting in another section is refused", () => {
  const stack = new PureStack(FILE);
  assert.throws(() => stack.up({ mask, gone }), {
    code: "CONFLICT",
    message: /gone takes away the heading that mask needs/,
  });
  assert.match(stack.up({ gone, mask }), /\n\[data\]\nmask = 6\n$/);
});

test("a section that is back, less one removed line, is not taken for the one that a setting had made", () => {
  for (const indent of ["  ", "    "]) {
    const theirs = `Match User new\n${indent}Banner none\n`;
    const file = `Match User git\n${indent}Banner git\n\nMatch User sftp\n${indent}ChrootDirectory /srv\n${indent}PermitTTY yes\n`;
    const chroot = { regexp: "Chroot", state: "absent" };
    const lock = { kind: "setting", syntax: "sshd", section: "Match User sftp", key: "PermitTTY", value: "no" };
    const gone = { kind: "replace", regexp: "^Match User sftp\\n.*\\n.*\\n" };
    const stack = new PureStack(file);
    for (const program of [
      { chroot, lock },
      { gone, chroot, lock },
      { chroot, lock },
    ])
      stack.up(program);
    stack.content = stack.content.replace("Match User sftp", `${theirs}$&`);
    const expected = file.replace("Match User sftp", `${theirs}$&`);
    assert.equal(stack.up({ lock }), expected.replace("yes", "no"));
    assert.deepEqual([stack.destroy(), stack.warnings], [expected, []]);
  }
});
