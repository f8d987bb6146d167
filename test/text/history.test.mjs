// Law 3 for whole stacks: the engine is driven here as the provider drives it.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { LineInFileError } from "pulumi-lineinfile/text";
import { edit, RUNS, text } from "../support/arbitraries.mjs";
import { readCases } from "../support/cases.mjs";
import { PureStack } from "../support/pure-stack.mjs";

const argsOf = ([kind, options]) => ({ kind, ...options });
const singles = (edits) => Object.fromEntries(edits.map((chosen, index) => [`r${index}`, argsOf(chosen)]));
const together = (edits) => ({
  all: { edits: Object.fromEntries(Object.entries(edits).map(([name, chosen]) => [name, argsOf(chosen)])) },
});

/** Whether the program was accepted. */
function tryUp(stack, program) {
  try {
    stack.up(program);
    return true;
  } catch (error) {
    if (!(error instanceof LineInFileError)) throw error;
    return false;
  }
}

const file = fc.option(text, { freq: 10 });
const law = (name, ...property) => test(name, () => fc.assert(fc.property(...property), RUNS));

law(
  "any stack comes down to the original, in any order",
  file,
  fc.array(edit, { maxLength: 7 }),
  fc.gen(),
  (original, edits, gen) => {
    const stack = new PureStack(original);
    const accepted = [];
    for (const chosen of edits) if (tryUp(stack, singles([...accepted, chosen]))) accepted.push(chosen);
    const shuffled = (all) =>
      gen(fc.shuffledSubarray, [...all.keys()], { minLength: all.length }).map((index) => all[index]);
    assert.equal(stack.destroy(shuffled), original);
  },
);

law(
  "one resource comes down to the original after any updates",
  file,
  fc.array(edit, { maxLength: 4 }),
  (original, versions) => {
    const stack = new PureStack(original);
    for (const version of versions) tryUp(stack, singles([version]));
    assert.equal(stack.destroy(), original);
  },
);

law("a list of edits that was accepted is settled", file, fc.array(edit, { maxLength: 5 }), (original, edits) => {
  const stack = new PureStack(original);
  const program = { all: { edits: singles(edits) } };
  fc.pre(tryUp(stack, program));
  const once = stack.content;
  assert.equal(stack.up(program), once);
  assert.equal(stack.destroy(), original);
});

// Each resource has a key of its own here, as in a real program, but they are neighbours in the file.
const version = fc.record({ shape: fc.nat(4), value: fc.nat(2) });
const own = (key, { shape, value }) =>
  [
    ["line", { regexp: `^#?${key}=`, line: `${key}=v${value}` }],
    ["line", { line: `${key}: ${value}`, insertBefore: "BOF" }],
    ["line", { regexp: `^${key}=${".?".repeat(value)}`, state: "absent" }],
    ["item", { key, item: `i${value}`, ifMissing: "skip" }],
    ["block", { marker: `# {mark} ${key}`, block: `${value}`, prependNewline: true }],
  ][shape];

law(
  "neighbours come down to the original after their values change",
  file,
  fc.array(fc.array(version, { minLength: 4, maxLength: 4 }), { minLength: 2, maxLength: 4 }),
  (original, rounds) => {
    const stack = new PureStack(original);
    for (const round of rounds) {
      stack.up(singles(round.map(({ value }, index) => own("abcd"[index], { shape: rounds[0][index].shape, value }))));
    }
    assert.equal(stack.destroy(), original);
  },
);

const set = (value, more) => ["line", { regexp: "^k=", line: `k=${value}`, ...more }];
const plain = (line, more) => ["line", { line, ...more }];
const item = (name, more) => ["item", { key: "A", item: name, ...more }];
const block = (name, more) => ["block", { marker: `#{mark}${name}`, block: name, ...more }];
const padded = (name) => block(name, { prependNewline: true });
const trailed = (name, more) => block(name, { appendNewline: true, insertBefore: "BOF", ...more });
const absent = (regexp) => ["line", { regexp, state: "absent" }];

/** A string is what someone else leaves in the file. An array is a program, followed by the file that it must give. */
const STORIES = {
  "an added line keeps its place": [
    "a\n",
    [[plain("x")], "a\nx\n"],
    "a\nx\nb\n",
    [[plain("y")], "a\ny\nb\n"],
    "a\nb\n",
  ],
  "a new anchor moves it": ["a\n", [[plain("x")], "a\nx\n"], [[plain("x", { insertBefore: "BOF" })], "x\na\n"], "a\n"],
  "an adopted line is updated in place": [
    "x\na\n",
    [[plain("x")], "x\na\n"],
    [[plain("y")], "y\na\n"],
    [[plain("z")], "z\na\n"],
    "x\na\n",
  ],
  "drift does not replace the first original": ["k=1\n", [[set(2)], "k=2\n"], "k=3\n", [[set(2)], "k=2\n"], "k=1\n"],
  "nor does drift with an update": ["k=1\n", [[set(2)], "k=2\n"], "k=3\n", [[set(4)], "k=4\n"], "k=1\n"],
  "drift in an added line": ["a\n", [[set(2)], "a\nk=2\n"], "a\nk=3\n", [[set(2)], "a\nk=2\n"], "a\n"],
  "drift in an adopted line": ["k=2\n", [[set(2)], "k=2\n"], "k=3\n", [[set(2)], "k=2\n"], "k=2\n"],
  "a deleted line returns to its place": [
    "a\nk=1\nb\n",
    [[set(2)], "a\nk=2\nb\n"],
    "a\nb\n",
    [[set(2)], "a\nk=2\nb\n"],
    "a\nk=1\nb\n",
  ],
  "likewise with an update": ["k=1\nb\n", [[set(2)], "k=2\nb\n"], "b\n", [[set(3)], "k=3\nb\n"], "k=1\nb\n"],
  "a deleted line is not taken for another match": [
    "k=0\nk=1\n",
    [[set(2)], "k=0\nk=2\n"],
    "k=0\n",
    [[set(2)], "k=0\nk=2\n"],
    "k=0\nk=1\n",
  ],
  "a changed line is known although a neighbour has gone too": [
    "a\nb\nc\nd\nk=1\n",
    [[set(2)], "a\nb\nc\nd\nk=2\n"],
    [[set(2), ["replace", { regexp: "1", replace: "one" }]], "a\nb\nc\nd\nk=2\n"],
    "a\nb\nc\nk=3\n",
    [[set(2), ["replace", { regexp: "1", replace: "one" }]], "a\nb\nc\nk=2\n"],
    "a\nb\nc\nk=1\n",
  ],
  "someone's later match is restored too": [
    "k=1\n",
    [[set(2)], "k=2\n"],
    "k=2\nk=3\n",
    [[set(2)], "k=2\nk=2\n"],
    "k=1\nk=3\n",
  ],
  "an update to another key leaves drift alone": [
    "k=1\n",
    [[set(2)], "k=2\n"],
    "k=3\n",
    [[plain("j")], "k=3\nj\n"],
    "k=3\n",
  ],
  "a removed line that came back returns once": [
    "x\na\n",
    [[absent("^x")], "a\n"],
    "a\nx\n",
    [[absent("^x")], "a\n"],
    "x\na\n",
  ],
  "an item keeps its place": ["A=a\n", [[item("x")], "A=a x\n"], "A=a x b\n", [[item("y")], "A=a y b\n"], "A=a b\n"],
  "an item's first original outlives drift": [
    "A=l=1\n",
    [[item("l=2", { itemRegexp: "^l=" })], "A=l=2\n"],
    "A=l=3 b\n",
    [[item("l=2", { itemRegexp: "^l=" })], "A=l=2 b\n"],
    "A=l=1 b\n",
  ],
  "a shared list after an update": [
    "A=a\n",
    [[item("x"), item("y")], "A=a x y\n"],
    [[item("z"), item("y")], "A=a z y\n"],
    "A=a\n",
  ],
  "a shared item passes to the one that still wants it": [
    "A=a\n",
    [[item("x"), item("x")], "A=a x\n"],
    [[item("y"), item("x")], "A=a y x\n"],
    "A=a\n",
  ],
  "a shared line passes likewise": ["", [[plain("x"), plain("x")], "x\n"], [[plain("y"), plain("x")], "y\nx\n"], ""],
  "two resources swap their lines": [
    "",
    [[plain("x"), plain("y")], "x\ny\n"],
    [[plain("y"), plain("x")], "y\nx\n"],
    "",
  ],
  "a replacement changes although its pattern no longer matches": [
    "p=1\n",
    [[["replace", { regexp: "=1$", replace: "=2", ifMissing: "fail" }]], "p=2\n"],
    [[["replace", { regexp: "=1$", replace: "=2", ifMissing: "fail" }]], "p=2\n"],
    [[["replace", { regexp: "=1$", replace: "=3", ifMissing: "fail" }]], "p=3\n"],
    "p=1\n",
  ],
  "each block takes its own blank line with it": [
    "a\nb\n",
    [[padded("x")], "a\nb\n\n#BEGINx\nx\n#ENDx\n"],
    "b\n\n#BEGINx\nx\n#ENDx\n",
    [[padded("x"), padded("y")], "b\n\n#BEGINx\nx\n#ENDx\n\n#BEGINy\ny\n#ENDy\n"],
    [[padded("x")], "b\n\n#BEGINx\nx\n#ENDx\n"],
    "b\n",
  ],
  "and so does one whose blank line is below it": [
    "a\nb\n",
    [[trailed("x")], "#BEGINx\nx\n#ENDx\n\na\nb\n"],
    "#BEGINx\nx\n#ENDx\n\na\n",
    [[trailed("x"), trailed("y")], "#BEGINy\ny\n#ENDy\n\n#BEGINx\nx\n#ENDx\n\na\n"],
    [[trailed("x")], "#BEGINx\nx\n#ENDx\n\na\n"],
    "a\n",
  ],
  "a blank line inside a block is an anchor for the whole block": [
    "z\n",
    [
      [trailed("x", { block: "x\n\nx" }), plain("k", { insertBefore: "^$", firstMatch: true })],
      "k\n#BEGINx\nx\n\nx\n#ENDx\n\nz\n",
    ],
    "z\n",
  ],
  "a blank line that its block has had to make anew goes": [
    "z\n",
    [[trailed("x", { block: "x\n\nx" }), plain("k", { insertAfter: "^#END" })], "#BEGINx\nx\n\nx\n#ENDx\n\nk\nz\n"],
    "z\n",
  ],
  "a removed line returns once although a replacement would have spanned it": [
    "k=1\na=2\nk=1\n",
    [
      [set(1, { firstMatch: true, otherMatches: "remove" }), ["replace", { regexp: "2\\nk", replace: "2 k" }]],
      "k=1\na=2\n",
    ],
    "k=1\na=2\nk=1\n",
  ],
  "a created file that was deleted is made again": [null, [[plain("x")], "x\n"], null, [[plain("x")], "x\n"], null],
};

for (const [name, [original, ...steps]] of Object.entries(STORIES)) {
  test(name, () => {
    const stack = new PureStack(original);
    for (const step of steps.slice(0, -1)) {
      if (Array.isArray(step)) assert.equal(stack.up(singles(step[0])), step[1]);
      else stack.content = step;
    }
    assert.equal(stack.destroy(), steps.at(-1));
  });
}

test("an edit that is renamed keeps its place and its original", () => {
  const stack = new PureStack("k=1\n");
  stack.up(together({ first: plain("x"), second: set(2), third: plain("y") }));
  assert.equal(stack.up(together({ renamed: plain("x"), also: set(3), third: plain("y") })), "k=3\nx\ny\n");
  assert.equal(stack.destroy(), "k=1\n");
});

test("a dropped edit leaves a line that a sibling wants, until that one goes too", () => {
  const stack = new PureStack("a\n");
  stack.up(together({ first: plain("x"), second: plain("x"), third: plain("y") }));
  assert.equal(stack.up(together({ second: plain("x"), third: plain("y") })), "a\nx\ny\n");
  assert.equal(stack.up(together({ third: plain("y") })), "a\ny\n");
});

test("a replacement at the end of the file does not see what a later edit adds there", () => {
  const stack = new PureStack("a\n\n");
  const program = together({ trim: ["replace", { regexp: "\\s+\\Z" }], add: plain("x"), adopt: plain("a") });
  assert.deepEqual([stack.up(program), stack.up(program), stack.destroy()], ["a\nx", "a\nx", "a\n\n"]);
});

test("an added line keeps its spot although a later block holds an equal one", () => {
  const stack = new PureStack("z\n");
  const program = together({
    blank: plain("", { firstMatch: true }),
    block: block("b", { block: "x\n\nx", insertBefore: "BOF" }),
    add: plain("y"),
    trim: ["replace", { regexp: "\\s+\\Z" }],
  });
  const want = "#BEGINb\nx\n\nx\n#ENDb\nz\n\ny";
  assert.deepEqual([stack.up(program), stack.up(program), stack.destroy()], [want, want, "z\n"]);
});

test("a replacement that would swallow another resource's added line is a fight", () => {
  const stack = new PureStack("c=2\nc=1\n");
  const edits = [plain("a=2", { insertAfter: "BOF" }), ["replace", { regexp: "2\\nc", replace: "2 c" }]];
  stack.up(singles(edits.slice(0, 1)));
  assert.throws(() => stack.up(singles(edits)), { code: "CONFLICT" });
  assert.equal(stack.destroy(), "c=2\nc=1\n");
});

test("text that a later edit has put out of its region moves back in, and is not doubled", () => {
  const stack = new PureStack("");
  const program = together({
    top: plain("x=1", { within: { before: "^\\[" } }),
    heading: plain("[t]", { insertBefore: "BOF" }),
  });
  assert.deepEqual([stack.up(program), stack.up(program), stack.destroy()], ["x=1\n[t]\n", "x=1\n[t]\n", ""]);
  Object.assign(program.all.edits, singles([plain("y"), ["replace", { regexp: "\\s+\\Z" }]]));
  assert.deepEqual([stack.up(program), stack.up(program), stack.destroy()], ["x=1\n[t]\ny", "x=1\n[t]\ny", ""]);
});

test("edits that fight are refused, and both are named", () => {
  assert.throws(() => new PureStack("").up(together({ one: set(1), other: plain("z"), two: set(2) })), {
    code: "CONFLICT",
    message: /^two and one fight/,
  });
});

test("a later edit may give an earlier one harmless work", () => {
  const stack = new PureStack("");
  const program = together({ block: block("b", { appendNewline: true }), line: plain("x") });
  assert.equal(stack.up(program), "#BEGINb\nb\n#ENDb\n\nx\n");
  assert.equal(stack.destroy(), "");
});

for (const { name, file: original, steps, want } of readCases("stories")) {
  for (const arrange of [(names) => names, (names) => names.toReversed()]) {
    test(name, () => {
      const stack = new PureStack(original);
      for (const step of steps) {
        if (step === "destroy") stack.destroy(arrange);
        else if (step.up) assert.deepEqual([stack.up(step.up, arrange), []], [stack.preview(step.up), stack.changes]);
        else stack.content = step.someone;
      }
      assert.equal(stack.content, want);
    });
  }
}

test("a made section keeps its own blank line when an edit that leans on it leaves", () => {
  const stack = new PureStack("a\nb\n");
  const staying = {
    block: argsOf(padded("x")),
    key: { kind: "setting", syntax: "ini", section: "s", key: "k", value: "1" },
  };
  stack.up({ block: staying.block });
  stack.content = stack.content.replace("a\n", "");
  stack.up({ ...staying, leaning: argsOf(plain("j = 2", { within: { after: "^\\[s\\]" } })) });
  assert.deepEqual([stack.up(staying), stack.warnings], ["b\n\n#BEGINx\nx\n#ENDx\n\n[s]\nk = 1\n", []]);
});

test("a rename mends a deleted line in its place, and keeps its original", () => {
  const stack = new PureStack("a\nk=1\nb\n");
  stack.up({ before: argsOf(set(2)) });
  stack.content = "a\nb\n";
  assert.deepEqual([stack.up({ after: argsOf(set(2)) }), stack.warnings], ["a\nk=2\nb\n", []]);
  assert.equal(stack.destroy(), "a\nk=1\nb\n");
});

test('a line that was removed with onDestroy: "keep" is not brought back by a neighbour', () => {
  const [wide, revoke] = [argsOf(absent("^(bob|cy)")), { ...argsOf(absent("bob")), onDestroy: "keep" }];
  for (const program of [
    { wide, revoke },
    { revoke, wide },
  ]) {
    for (const rest of [{ wide }, program]) {
      const stack = new PureStack("al\nbob\ncy\n");
      stack.up(program);
      stack.up(rest);
      stack.preview(rest);
      assert.deepEqual(stack.changes, []);
      assert.equal(
        stack.destroy((names) => names.toReversed()),
        "al\ncy\n",
      );
    }
  }
});

test("a removed line finds its side of a neighbour whose record comes late in a long destroy", () => {
  const keys = Array.from({ length: 24 }, (_, n) => `k${n}`);
  const original = keys.map((key) => `${key}=old\n`).join("");
  const stack = new PureStack(original);
  stack.up(singles(keys.map((key, n) => own(key, { shape: n === 6 || n === 7 ? 2 : 0, value: 1 }))));
  stack.content += "theirs\n";
  const late = ["r8", "r6"];
  const content = stack.destroy((all) => [...all.filter((name) => !late.includes(name)), ...late]);
  assert.equal(content, `${original}theirs\n`);
});

test("a large stack comes down to the original in any order, also after someone's edit", () => {
  const property = fc.property(
    fc.array(fc.nat(4), { minLength: 30, maxLength: 40 }),
    fc.boolean(),
    fc.gen(),
    (shapes, isEdited, gen) => {
      const original = shapes.map((_, n) => `k${n}=old\n`).join("");
      const stack = new PureStack(original);
      stack.up(singles(shapes.map((shape, n) => own(`k${n}`, { shape, value: 1 }))));
      const theirs = isEdited ? "theirs\n" : "";
      stack.content += theirs;
      const content = stack.destroy((all) => gen(fc.shuffledSubarray, all, { minLength: all.length }));
      assert.deepEqual([content.replace(theirs, ""), content.includes(theirs), stack.warnings], [original, true, []]);
    },
  );
  fc.assert(property, { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 100) });
});

test("a block that is renamed, or moved to another resource, keeps its place", () => {
  const block = { kind: "block", block: "DROP one", insertBefore: "REJECT" };
  const rule = { line: "ACCEPT web", insertBefore: "REJECT" };
  const stack = new PureStack("*filter\nREJECT\n");
  for (const [name, program] of Object.entries({
    a: { a: block, rule },
    b: { b: block, rule },
    "all/c": { all: { edits: { c: block } }, rule },
    "all/d": { all: { edits: { d: block } }, rule },
    e: { e: block, rule },
  }))
    assert.equal(
      stack.up(program),
      `*filter\n# BEGIN pulumi: ${name}\nDROP one\n# END pulumi: ${name}\nACCEPT web\nREJECT\n`,
    );
  assert.equal(stack.destroy(), "*filter\nREJECT\n");
});

test("a deleted line that a renamed resource has added again gives no warning", () => {
  const stack = new PureStack("a\nb\n");
  stack.up({ before: { line: "x" } });
  stack.content = "a\nb\n";
  assert.deepEqual([stack.up({ after: { line: "x" } }), stack.warnings], ["a\nb\nx\n", []]);
});

for (const [onDestroy, want] of [
  ["restore", "a\r\n#BEGINx\r\nold\r\n#ENDx\r\n# why\r\nb\r\n"],
  ["remove", "a\r\n# why\r\nb\r\n"],
]) {
  test(`a block goes with no warning if someone has only added a comment, and onDestroy is ${onDestroy}`, () => {
    const stack = new PureStack("a\r\n#BEGINx\r\nold\r\n#ENDx\r\nb\r\n");
    stack.up({ x: { kind: "block", marker: "#{mark}x", block: "new", onDestroy } });
    stack.content = stack.content.replace("new", "# why\r\nnew");
    assert.deepEqual([stack.up({}), stack.warnings], [want, []]);
  });
}

test("a block stays whole if someone has added a live line, which may need its heading", () => {
  const stack = new PureStack("a\n");
  stack.up({ x: { kind: "block", block: "Match User x\n  PermitTTY no" } });
  const theirs = (stack.content = stack.content.replace("no\n", "no\n  ForceCommand true\n"));
  assert.deepEqual([stack.destroy(), stack.warnings.length], [theirs, 1]);
});

for (const way of ["destroy", "up"]) {
  test(`an AllowUsers line that stays for someone's item warns once, in ${way}`, () => {
    const allow = (item) => ({
      kind: "item",
      syntax: "sshd",
      key: "AllowUsers",
      item,
      fallbackLine: `AllowUsers ${item}`,
    });
    const stack = new PureStack("Port 22\nUsePAM yes\n");
    stack.content = stack.up({ ann: allow("ann"), bob: allow("bob") }).replace("bob", "bob dan");
    assert.equal(way === "up" ? stack.up({}) : stack.destroy(), "Port 22\nUsePAM yes\nAllowUsers dan\n");
    assert.equal(stack.warnings.length, 1);
    assert.match(stack.warnings[0].message, /allows only those/);
  });
}

const port = { regexp: "^Port", line: "Port 22" };
for (const [title, wrap, without] of [
  ["a resource", (b) => ({ b }), {}],
  ["an edit", (b) => ({ all: { edits: { b, port } } }), { all: { edits: { port } } }],
]) {
  test(`${title} whose heading stays for someone's line says so, unless it is only renamed`, () => {
    const blockOf = (name) => ({ kind: "block", marker: `# {mark} ${name}`, block: "Match User a\n  Banner x" });
    const stack = new PureStack("Port 22\n");
    stack.content = `${stack.up({ old: blockOf("old") })}  PermitTTY no\n`;
    assert.equal(
      stack.up(wrap(blockOf("new"))),
      "Port 22\n# BEGIN new\nMatch User a\n  Banner x\n# END new\n  PermitTTY no\n",
    );
    assert.deepEqual(stack.warnings, []);
    assert.equal(stack.up(without), "Port 22\nMatch User a\n  PermitTTY no\n");
    assert.equal(stack.warnings.length, 1);
    assert.match(stack.warnings[0].message, /^The heading that the edit added stays/);
  });
}

test("an edit that is renamed in its resource keeps its one heading above someone's line", () => {
  const programOf = (name) => ({ all: { edits: { [name]: { kind: "block", block: "Match User a\n  Banner x" } } } });
  const stack = new PureStack("Port 22\n");
  const theirs = (stack.content = `${stack.up(programOf("old"))}  PermitTTY no\n`);
  assert.deepEqual([stack.up(programOf("new")), stack.warnings], [theirs.replaceAll("all/old", "all/new"), []]);
});

test("a final newline goes with the last added line, though another edit had once added its own there", () => {
  const [open, gone] = [
    { regexp: "^b", line: "b=2" },
    { regexp: "^b=1", state: "absent" },
  ];
  const stack = new PureStack("b=1\nend");
  for (const program of [{ gone }, { open, gone }, { open }, { open, last: { line: "z" } }]) stack.up(program);
  assert.equal(stack.up({ open }), "b=2\nend");
});

test("a block gets its blank line back with the next line below it, also in a file that someone has edited", () => {
  const padded = { kind: "block", block: "x", marker: "# {mark}", appendNewline: true, insertAfter: "^b" };
  const stack = new PureStack("a\nb\n");
  stack.up({ last: { line: "y" } });
  stack.up({ padded, last: { line: "y" } });
  stack.content = `# a note\n${stack.up({ padded })}`;
  const content = stack.up({ padded, next: { line: "z" } });
  assert.deepEqual([content, stack.warnings], ["# a note\na\nb\n# BEGIN\nx\n# END\n\nz\n", []]);
});
