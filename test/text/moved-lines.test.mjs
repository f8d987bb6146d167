// A line that an edit has moved is in the file as it was in the original, so only its side tells the two apart.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { RUNS } from "../support/arbitraries.mjs";
import { PureStack } from "../support/pure-stack.mjs";

const rules = (side) =>
  fc.integer({ min: 0, max: 5 }).map((length) => Array.from({ length }, (_, n) => `${side} ${n}`));

const life = fc.tuple(rules("above"), rules("below")).chain(([above, below]) =>
  fc.record({
    lines: fc.constant(["*filter", ...above, "anchor", ...below, "COMMIT"]),
    moved: fc.shuffledSubarray([...above, ...below]),
    anchor: fc.constantFrom({ insertBefore: "^anchor" }, { insertAfter: "^anchor" }),
    isOneResource: fc.boolean(),
    noteAt: fc.nat(),
    isReverted: fc.boolean(),
    then: fc.constantFrom("nothing", "up", "drop"),
    isReversed: fc.boolean(),
  }),
);

test("moved lines go back after someone's edit", () => {
  const property = fc.property(
    life,
    ({ lines, moved, anchor, isOneResource, noteAt, isReverted, then, isReversed }) => {
      const original = `${lines.join("\n")}\n`;
      const programOf = (chosen) => {
        const edits = Object.fromEntries(chosen.map((line) => [line, { line, ...anchor, ifMisplaced: "move" }]));
        return isOneResource ? { all: { edits } } : edits;
      };
      const stack = new PureStack(original);
      const applied = stack.up(programOf(moved));

      const theirs = (isReverted ? original : applied).split("\n");
      stack.content = theirs.toSpliced(noteAt % theirs.length, 0, "# note").join("\n");
      if (then !== "nothing") stack.up(programOf(moved.slice(then === "drop" ? 1 : 0)));
      const content = stack.destroy((names) => (isReversed ? names.toReversed() : names));
      assert.equal(content.replace("# note\n", ""), original);
      assert.ok(content.includes("# note\n"));
      if (!isReverted) assert.deepEqual(stack.warnings, []);
    },
  );
  fc.assert(property, { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 3) });
});

const MOVES = [
  { ours: "allow 443", old: "allow 443", edit: { line: "allow 443", insertBefore: "^Include", ifMisplaced: "move" } },
  { ours: "Root no", old: "Root yes", edit: { kind: "setting", syntax: "sshd", key: "Root", value: "no" } },
];

for (const { ours, old, edit } of MOVES) {
  const original = `Port 22\nInclude d\nBanner none\n${old}\nUsePAM yes\n`;

  for (const theirs of ["", `${ours} here\n`])
    test(`"${old}" stays away once someone has ${theirs ? "changed" : "deleted"} the moved line`, () => {
      const stack = new PureStack(original);
      const edited = (stack.content = stack.up({ r: edit }).replace(`${ours}\n`, theirs));
      assert.equal(stack.destroy(), edited);
      assert.deepEqual(
        stack.warnings.map(({ text }) => text),
        [[old]],
      );
    });

  for (const name of ["r", "renamed"])
    test(`"${old}" comes back if ${name} has mended the moved line`, () => {
      const stack = new PureStack(original);
      const applied = stack.up({ r: edit });
      stack.content = applied.replace(`${ours}\n`, "");
      assert.deepEqual([stack.up({ [name]: edit }), stack.warnings], [applied, []]);
      assert.deepEqual([stack.destroy(), stack.warnings], [original, []]);
    });
}

test("a moved line keeps its new place through an update and a rename", () => {
  const original = "first\nanchor\nallow 443\n";
  const edit = { regexp: "^allow", line: "allow 443", insertBefore: "^anchor", ifMisplaced: "move" };
  const drop = { line: "drop", insertBefore: "^anchor" };
  const programs = [
    [{ r: { ...edit, line: "allow 444" }, drop }, "allow 444"],
    [{ renamed: edit, drop }, "allow 443"],
    [{ all: { edits: { r: edit } }, drop }, "allow 443"],
  ];
  for (const [program, line] of programs) {
    const stack = new PureStack(original);
    assert.equal(stack.up({ r: edit, drop }), "first\nallow 443\ndrop\nanchor\n");
    assert.equal(stack.up(program), `first\n${line}\ndrop\nanchor\n`);
    assert.equal(stack.destroy(), original);
  }
});

test("a line that was mended twice, and whose original another edit removes, loses nothing", () => {
  const [original, set] = ["A=1\nB=1\n#T=console\n#G=1\n", { regexp: "^#?T=", line: "T=serial" }];
  const program = { set, tidy: { regexp: "^#[TG]=", state: "absent" } };
  const stack = new PureStack(original);
  const made = stack.up(program);
  for (const theirs of ["", "T=theirs\n"]) {
    stack.content = made.replace("T=serial\n", theirs);
    assert.deepEqual([stack.up(program), stack.warnings], [made, []]);
  }
  stack.up({ set });
  assert.deepEqual([stack.destroy(), stack.warnings], [original, []]);
});
