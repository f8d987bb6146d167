// Sections that look alike: someone adds one with our heading, or the one above holds our lines.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { RUNS } from "../support/arbitraries.mjs";
import { PureStack } from "../support/pure-stack.mjs";

const HEADING = "Match User a";
const option = (n) => `    Opt${n} yes\n`;
const comment = (regexp) => ({ kind: "replace", regexp: `^(${regexp})$`, replace: "#\\1" });
const remove = (regexp) => ({ regexp: `^(${regexp})$`, state: "absent" });

const life = fc
  .record({
    top: fc.constantFrom("", "Port 22\n", "Port 22\nUsePAM yes\nPrintMotd no\nUseDNS no\n\n"),
    length: fc.integer({ min: 1, max: 6 }),
    next: fc.constantFrom("", "Match User b\n    Banner x\n", "\nMatch User b\n    Banner x\n"),
    gap: fc.constantFrom("", "\n"),
    body: fc.subarray([0, 1, 5, 99]),
    isRepaired: fc.boolean(),
  })
  .map(({ top, length, next, gap, body, isRepaired }) => ({
    original: `${top}${HEADING}\n${Array.from({ length }, (_, n) => option(n)).join("")}${next}`,
    theirs: `${gap}${HEADING}\n${body.map(option).join("")}`,
    isRepaired,
  }));

/** Which lines stand under which heading. A removed line that someone has added again is there only once. */
function meaningOf(text) {
  let heading = "";
  const placed = (line) => (line.startsWith("Match") ? (heading = line) : `${heading}:${line}`);
  return new Set(text.split("\n").filter(Boolean).map(placed));
}

const exactly = (text) => text;
const PROGRAMS = {
  "a setting": [{ set: { kind: "setting", syntax: "sshd", section: HEADING, key: "Opt0", value: "no" } }, exactly],
  "commented lines": [{ body: comment(" *Opt.*") }, exactly],
  "a commented section": [{ all: comment(`${HEADING}| *Opt.*`) }, exactly],
  "a section that two edits comment": [{ head: comment(HEADING), body: comment(" *Opt.*") }, exactly],
  "a removed section": [{ all: remove(`${HEADING}| *Opt.*`) }, meaningOf],
  "a section that two edits remove": [{ head: remove(HEADING), body: remove(" *Opt.*") }, meaningOf],
};

for (const [name, [program, view]] of Object.entries(PROGRAMS)) {
  test(`someone appends the same heading, and destroy takes back ${name}`, () => {
    const property = fc.property(life, ({ original, theirs, isRepaired }) => {
      const stack = new PureStack(original);
      stack.content = stack.up(program) + theirs;
      if (isRepaired) stack.up(program);
      assert.deepEqual(view(stack.destroy()), view(original + theirs));
      assert.deepEqual(
        stack.warnings.filter(({ text }) => text),
        [],
      );
    });
    fc.assert(property, { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 10) });
  });
}

test("a removed section returns whole, though the one above has an equal line", () => {
  const original = "[main]\na=1\nx=1\nb=2\n\n[extra]\nx=1\ny=2\n\n[last]\nq=1\n";
  const edits = {
    body: { ...remove("[xy]=.*"), within: { after: "^\\[extra", before: "^\\[" } },
    head: remove("\\[extra\\]"),
  };
  for (const program of [edits, { all: { edits } }]) {
    const stack = new PureStack(original);
    stack.content = `# theirs\n${stack.up(program)}`;
    assert.deepEqual([stack.destroy(), stack.warnings], [`# theirs\n${original}`, []]);
  }
});
