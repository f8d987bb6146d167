// Law 3 for whole stacks: the engine is driven here as the provider drives it.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { LineInFileError } from "pulumi-lineinfile/text";
import { Document } from "../../dist/text/content/document.js";
import { compileEdit } from "../../dist/text/edits/kinds.js";
import { mergeFacts } from "../../dist/text/history/file-facts.js";
import { revise } from "../../dist/text/history/revise.js";
import { takeBack } from "../../dist/text/history/take-back.js";
import { edit, RUNS, text } from "../support/arbitraries.mjs";

class Resources {
  saved = [];
  clock = 0;

  constructor(content) {
    this.content = content;
  }

  /** Applies each resource in turn. A resource is an object of named `[kind, options]`. */
  up(program, { skipRefused = false } = {}) {
    const run = { others: [], facts: {}, released: new Set() };
    for (const [index, resource] of program.entries()) {
      const edits = new Map(Object.entries(resource).map(([name, chosen]) => [name, compileEdit(...chosen)]));
      const request = {
        ...run,
        edits,
        create: true,
        label: String,
        previous: this.saved[index],
        stamp: () => ++this.clock,
      };
      try {
        const { document, ledger, holders, released } = revise(Document.read(this.content), request);
        this.content = document.toText();
        this.saved[index] = { edits, ledger: JSON.parse(JSON.stringify(ledger)), onDrop: "restore" };
        Object.assign(run, {
          others: [...run.others, ...holders],
          facts: mergeFacts(run.facts, ledger.facts),
          released,
        });
      } catch (error) {
        if (!skipRefused || !(error instanceof LineInFileError)) throw error;
      }
    }
    return this.content;
  }

  destroy(order = (all) => all) {
    const withdrawals = order(this.saved.filter(Boolean)).map(({ ledger }) => ({ ledger, mode: "restore" }));
    return takeBack(Document.read(this.content), withdrawals, []).document.toText();
  }
}

const singles = (edits) => edits.map((chosen) => ({ "": chosen }));
const file = fc.option(text, { freq: 10 });
const law = (name, ...property) => test(name, () => fc.assert(fc.property(...property), RUNS));

law(
  "any stack comes down to the original, in any order",
  file,
  fc.array(edit, { maxLength: 7 }),
  fc.gen(),
  (original, edits, gen) => {
    const resources = new Resources(original);
    resources.up(singles(edits), { skipRefused: true });
    const shuffled = (all) =>
      gen(fc.shuffledSubarray, [...all.keys()], { minLength: all.length }).map((index) => all[index]);
    assert.equal(resources.destroy(shuffled), original);
  },
);

law(
  "one resource comes down to the original after any updates",
  file,
  fc.array(edit, { maxLength: 4 }),
  (original, versions) => {
    const resources = new Resources(original);
    for (const version of versions) resources.up(singles([version]), { skipRefused: true });
    assert.equal(resources.destroy(), original);
  },
);

law("a list of edits that was accepted is settled", file, fc.array(edit, { maxLength: 5 }), (original, edits) => {
  const resources = new Resources(original);
  const program = [Object.fromEntries(edits.map((chosen, index) => [`e${index}`, chosen]))];
  const once = resources.up(program, { skipRefused: true });
  fc.pre(resources.saved.length > 0);
  assert.equal(resources.up(program), once);
  assert.equal(resources.destroy(), original);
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
    const resources = new Resources(original);
    for (const round of rounds) {
      resources.up(
        singles(round.map(({ value }, index) => own("abcd"[index], { shape: rounds[0][index].shape, value }))),
      );
    }
    assert.equal(resources.destroy(), original);
  },
);

const set = (value, more) => ["line", { regexp: "^k=", line: `k=${value}`, ...more }];
const plain = (line, more) => ["line", { line, ...more }];
const item = (name, more) => ["item", { key: "A", item: name, ...more }];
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
  "a deleted line's original returns to its place": [
    "a\nk=1\nb\n",
    [[set(2)], "a\nk=2\nb\n"],
    "a\nb\n",
    [[set(2)], "a\nb\nk=2\n"],
    "a\nk=1\nb\n",
  ],
  "likewise with an update": ["k=1\nb\n", [[set(2)], "k=2\nb\n"], "b\n", [[set(3)], "k=3\nb\n"], "k=1\nb\n"],
  "a deleted line is not taken for another match": [
    "k=0\nk=1\n",
    [[set(2)], "k=0\nk=2\n"],
    "k=0\n",
    [[set(2)], "k=2\n"],
    "k=0\nk=1\n",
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
  "a created file that was deleted is made again": [null, [[plain("x")], "x\n"], null, [[plain("x")], "x\n"], null],
};

for (const [name, [original, ...steps]] of Object.entries(STORIES)) {
  test(name, () => {
    const resources = new Resources(original);
    for (const step of steps.slice(0, -1)) {
      if (Array.isArray(step)) assert.equal(resources.up(singles(step[0])), step[1]);
      else resources.content = step;
    }
    assert.equal(resources.destroy(), steps.at(-1));
  });
}

test("an edit that is renamed keeps its place and its original", () => {
  const resources = new Resources("k=1\n");
  resources.up([{ first: plain("x"), second: set(2), third: plain("y") }]);
  assert.equal(resources.up([{ renamed: plain("x"), also: set(3), third: plain("y") }]), "k=3\nx\ny\n");
  assert.equal(resources.destroy(), "k=1\n");
});

test("a dropped edit leaves a line that a sibling wants, until that one goes too", () => {
  const resources = new Resources("a\n");
  resources.up([{ first: plain("x"), second: plain("x"), third: plain("y") }]);
  assert.equal(resources.up([{ second: plain("x"), third: plain("y") }]), "a\nx\ny\n");
  assert.equal(resources.up([{ third: plain("y") }]), "a\ny\n");
});

test("edits that fight are refused, and both are named", () => {
  assert.throws(() => new Resources("").up([{ one: set(1), other: plain("z"), two: set(2) }]), {
    code: "CONFLICT",
    message: /^two and one fight/,
  });
});

test("a later edit may give an earlier one harmless work", () => {
  const resources = new Resources("");
  const block = ["block", { marker: "#{mark}", block: "b", appendNewline: true }];
  assert.equal(resources.up([{ block, line: plain("x") }]), "#BEGIN\nb\n#END\n\nx\n");
  assert.equal(resources.destroy(), "");
});
