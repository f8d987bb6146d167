// A replacement shares a line with an edit that has onDestroy: "keep".
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const ORIGINAL = "Port 22\nAllowUsers al bob cy\nUseDNS no\n";
const KEEPERS = {
  "removed line": { regexp: "^AllowUsers", state: "absent" },
  "removed item": { kind: "item", syntax: "sshd", key: "AllowUsers", item: "bob", state: "absent" },
  replacement: { kind: "replace", regexp: " bob", replace: "" },
};
const REPLACEMENTS = {
  reworks: { regexp: "Allow", replace: "ALLOW" },
  comments: { regexp: "^(AllowUsers.*)$", replace: "#\\1" },
  removes: { regexp: "^AllowUsers.*\\n", replace: "" },
};

function* livesOf(rep, kept) {
  const starts = [[{ rep, kept }], [{ kept, rep }], [{ rep }, { kept, rep }], [{ kept }, { rep, kept }]];
  const updated = { ...rep, regexp: `(?:)${rep.regexp}` };
  const ends = [[], [{ rep }], [{ kept }], [{ rep: updated }], [{ renamed: rep, kept }], [{ renamed: rep }]];
  for (const start of starts) for (const end of ends) for (const note of ["", "# a note\n"]) yield { start, end, note };
}

for (const [keeper, args] of Object.entries(KEEPERS)) {
  for (const [does, options] of Object.entries(REPLACEMENTS)) {
    test(`destroy leaves only a kept ${keeper}, where a replacement ${does} the line`, () => {
      const kept = { ...args, onDestroy: "keep" };
      const want = new PureStack(ORIGINAL).up({ kept });
      for (const life of livesOf({ kind: "replace", ...options }, kept)) {
        for (const arrange of [(names) => names, (names) => names.toReversed()]) {
          const stack = new PureStack(ORIGINAL);
          const warnings = [];
          for (const program of life.start) stack.up(program, arrange);
          stack.content = life.note + stack.content;
          for (const program of life.end) {
            stack.up(program, arrange);
            warnings.push(...stack.warnings);
          }
          const end = stack.destroy(arrange);
          assert.deepEqual([end, [...warnings, ...stack.warnings]], [life.note + want, []], JSON.stringify(life));
        }
      }
    });
  }
}

test("a keeper that changes its mind restores the original, though a neighbour's record had counted its work", () => {
  const [rep, restoring] = [{ kind: "replace", ...REPLACEMENTS.reworks }, KEEPERS["removed item"]];
  const stack = new PureStack(ORIGINAL);
  stack.up({ kept: { ...restoring, onDestroy: "keep" }, rep });
  stack.up({ rep, kept: restoring });
  assert.deepEqual([stack.destroy(), stack.warnings], [ORIGINAL, []]);
});
