// Someone deletes a line of ours. A neighbour is saved while it is missing, and then `up` puts it back.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { RUNS } from "../support/arbitraries.mjs";
import { PureStack } from "../support/pure-stack.mjs";

const RULES = [0, 1, 2, 3, 4, 5, 6];
const FILE = `*filter\nlo\n${RULES.map((n) => `rule ${n}\n`).join("")}COMMIT\n`;
const NOTES = [
  (text) => text,
  (text) => `# theirs\n${text}`,
  (text) => text.replace("lo\n", "# theirs\nlo\n"),
  (text) => `${text}# theirs\n`,
];

const life = fc.record({
  own: fc.constantFrom(...RULES),
  removed: fc.subarray(RULES, { minLength: 1 }),
  isNew: fc.boolean(),
  isOneEdit: fc.boolean(),
  hasRewriter: fc.boolean(),
  note: fc.constantFrom(...NOTES),
});

test("removed rules return on their own side of a rule that was deleted and repaired", () => {
  const property = fc.property(life, ({ own, removed, isNew, isOneEdit, hasRewriter, note }) => {
    const others = removed.filter((n) => n !== own);
    const groups = isOneEdit && others.length > 0 ? [others] : others.map((n) => [n]);
    const removals = (end) =>
      Object.fromEntries(groups.map((all) => [`no${all}`, { regexp: ` [${all.join("")}]${end}`, state: "absent" }]));
    const rewriter = hasRewriter && { upper: { kind: "replace", regexp: "^rule", replace: "RULE" } };
    const ours = { regexp: ` ${own}$`, line: `ours ${own}` };

    const stack = new PureStack(FILE);
    stack.content = stack.up({ ...rewriter, ...(!isNew && removals("")), ours }).replace(`ours ${own}\n`, "");
    stack.content = note(stack.up({ ...rewriter, ...removals("$"), ours }));
    assert.deepEqual([stack.destroy(), stack.warnings], [note(FILE), []]);
  });
  fc.assert(property, { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 2) });
});
