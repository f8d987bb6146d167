// Lists that span lines, while other people change them.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { RUNS } from "../support/arbitraries.mjs";
import { PureStack } from "../support/pure-stack.mjs";

const FORMS = [
  { syntax: "ini", head: "nets = ", tail: "", gaps: [" ", "\n  "] },
  { syntax: "ini", head: "nets =\n\t", tail: "", gaps: [" ", "\n\t"] },
  { syntax: "ini", head: "nets = ", tail: "", gaps: [", ", ",\n    "], separator: ", " },
  { syntax: "shell", head: 'nets="', tail: '"', gaps: [" ", "\n  ", " \\\n  "] },
];
const ITEM = /\b(?:old|our|their)\d\b/g;
const itemsIn = (content) => content.match(ITEM) ?? [];
const around = (content) => content.replace(/nets[^]*(?:old|our|their)\d"?/, "");

const life = fc.constantFrom(...FORMS).chain((form) =>
  fc.record({
    form: fc.constant(form),
    gaps: fc.array(fc.constantFrom(...form.gaps), { minLength: 2, maxLength: 4 }),
    eol: fc.constantFrom("\n", "\r\n"),
    edits: fc.shuffledSubarray(
      [{ item: "our1" }, { item: "our2", position: "start" }, { item: "old1", state: "absent" }],
      { minLength: 1 },
    ),
    theirs: fc.record({ after: fc.nat(), gap: fc.constantFrom(...form.gaps), removes: fc.boolean() }),
    then: fc.constantFrom("nothing", "up", "drop"),
    isReversed: fc.boolean(),
  }),
);

test("only our items leave a list of several lines that someone has changed", () => {
  const property = fc.property(life, ({ form, gaps, eol, edits, theirs, then, isReversed }) => {
    const { syntax, head, tail, separator } = form;
    const list = `${head}old0${gaps.map((gap, n) => `${gap}old${n + 1}`).join("")}${tail}`;
    const original = `a=1\nb=2\n${list}\nc=3\n`.replaceAll("\n", eol);
    const resources = edits.map((edit) => [edit.item, { kind: "item", syntax, key: "nets", separator, ...edit }]);
    const stack = new PureStack(original);
    const present = itemsIn(stack.up(Object.fromEntries(resources)));

    const anchor = present[theirs.after % present.length];
    const change = (content) => (theirs.removes ? content.replace("old2", "their2") : content);
    stack.content = change(stack.content.replace(anchor, `${anchor}${theirs.gap.replace("\n", eol)}their1`));
    if (then !== "nothing") {
      stack.up(Object.fromEntries(resources.slice(then === "drop" ? 1 : 0)));
      assert.deepEqual(stack.warnings, []);
    }
    const content = stack.destroy((names) => (isReversed ? names.toReversed() : names));
    assert.deepEqual(stack.warnings, []);
    assert.deepEqual(itemsIn(content).sort(), [...itemsIn(change(original)), "their1"].sort());
    assert.equal(around(content), around(original));
    assert.doesNotMatch(content.replaceAll(eol, ""), /[\r\n]/);
  });
  fc.assert(property, { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 5) });
});
