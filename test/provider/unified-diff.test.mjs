import assert from "node:assert/strict";
import { test } from "node:test";
import { applyPatch } from "diff";
import fc from "fast-check";
import { unifiedDiff } from "../../dist/provider/report/unified-diff.js";
import { Lines } from "../../dist/text/content/lines.js";
import { RUNS, text } from "../support/arbitraries.mjs";

test("a printed diff is a patch that turns the old text into the new", () => {
  const lf = text.map((content) => content.replace(/\r\n?/g, "\n"));
  const property = fc.property(lf, lf, fc.nat(3), (before, after, context) => {
    const { lines } = unifiedDiff(new Lines(before), new Lines(after), context);
    assert.equal(applyPatch(before, ["--- a", "+++ b", ...lines, ""].join("\n")), after);
  });
  fc.assert(property, RUNS);
});

test("a long diff is counted exactly and cut short", () => {
  const all = Array.from({ length: 30_000 }, (_, n) => `line ${n}\n`);
  const { lines, added, removed } = unifiedDiff(
    new Lines(all.join("")),
    new Lines(all.filter((_, n) => n % 3).join("")),
    0,
  );
  assert.deepEqual([added, removed, lines.length, lines.at(-1)], [0, 10_000, 201, "… and 9900 more changed lines"]);
});
