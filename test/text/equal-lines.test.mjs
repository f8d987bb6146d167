// Sections that the stack makes, with equal lines, some of them kept.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { RUNS } from "../support/arbitraries.mjs";
import { PureStack } from "../support/pure-stack.mjs";

const TOP = "Port 22\nUsePAM yes\n";
const FILE = `${TOP}\nMatch User old\n    Banner x\n`;
const setting = (user, key) => ({ kind: "setting", syntax: "sshd", section: `Match User ${user}`, key, value: "no" });
const item = (user, key, value = "no") => ({
  kind: "item",
  syntax: "sshd",
  section: `Match User ${user}`,
  key,
  item: value,
  fallbackLine: `    ${key} ${value}`,
});
const SETTINGS = ["old", "a", "b"].flatMap((user) =>
  ["PermitTTY", "X11Forwarding", "PermitOpen"].map((key) => [user, key]),
);

/** Each setting with its heading. */
function meaningOf(text) {
  let heading = "";
  const placed = (line) => (line.startsWith("Match") ? ((heading = line), []) : `${heading}: ${line.trim()}`);
  return text.split("\n").filter(Boolean).flatMap(placed).sort();
}

test("dropping settings one by one leaves the kept ones and other people's, each in its section", () => {
  const flags = fc.array(fc.boolean(), { minLength: SETTINGS.length, maxLength: SETTINGS.length });
  const order = fc.shuffledSubarray([...SETTINGS.keys()], { minLength: SETTINGS.length });
  const property = fc.property(
    fc.shuffledSubarray([...SETTINGS.keys()]),
    flags,
    order,
    fc.boolean(),
    (chosen, kept, drops, isEdited) => {
      const argsOf = (n) => ({
        ...(SETTINGS[n][1] === "PermitOpen" ? item : setting)(...SETTINGS[n]),
        ...(kept[n] && { onDestroy: "keep" }),
      });
      const programOf = (some) => Object.fromEntries(some.map((n) => [`s${n}`, argsOf(n)]));
      const stack = new PureStack(FILE);
      stack.up(programOf(chosen));
      if (isEdited) stack.content = stack.content.replace(/^Match.*\n/gm, "$&    SetEnv THEIRS=1\n");
      let [rest, want] = [chosen, meaningOf(stack.content)];
      for (const n of drops.filter((one) => chosen.includes(one))) {
        rest = rest.filter((one) => one !== n);
        if (!kept[n]) want = want.filter((line) => line !== `Match User ${SETTINGS[n].join(": ")} no`);
        assert.deepEqual(meaningOf(stack.up(programOf(rest))), want);
        assert.deepEqual(
          stack.warnings.filter(({ text }) => text),
          [],
        );
      }
    },
  );
  fc.assert(property, { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 10) });
});

test("the removal of a section does not run on into lines under a heading that we made", () => {
  const program = {
    ours: setting("a", "PermitTTY"),
    gone: { kind: "replace", regexp: "^Match User old\\n(?:  .*\\n)*" },
  };
  const stack = new PureStack(FILE);
  stack.content = `${stack.up(program)}    SetEnv THEIRS=1\n`;
  const before = stack.content;
  assert.deepEqual([stack.up(program), stack.up(program), stack.changes], [before, before, []]);
  assert.equal(stack.destroy(), `${FILE}\nMatch User a\n    SetEnv THEIRS=1\n`);
});

test("a delete that puts a kept setting into another section says so", () => {
  const off = { kind: "replace", regexp: "^(Match User old)\\n(.*)\\n", replace: "#\\1\\n#\\2\\n" };
  const stack = new PureStack(FILE);
  stack.up({ off, kept: { kind: "setting", syntax: "sshd", key: "MaxAuthTries", value: 3, onDestroy: "keep" } });
  stack.up({});
  assert.match(stack.warnings.map(({ message }) => message).join(), /What kept is to keep no longer holds/);
});

test("a heading that comes back does not warn of a setting under one that we made", () => {
  const off = { kind: "replace", regexp: "^(Match User old)\\n(.*)\\n", replace: "#\\1\\n#\\2\\n" };
  const stack = new PureStack(FILE);
  stack.content = `${stack.up({ ours: setting("a", "PermitTTY"), off })}    SetEnv THEIRS=1\n`;
  assert.deepEqual([stack.up({}), stack.warnings], [`${FILE}\nMatch User a\n    SetEnv THEIRS=1\n`, []]);
});

test("a kept item stays in a made section, after it and its neighbour are renamed", () => {
  const [ours, kept] = [item("a", "PermitOpen", "a:1"), { ...item("a", "PermitOpen", "b:2"), onDestroy: "keep" }];
  const stack = new PureStack(TOP);
  for (const program of [{ ours, kept }, { ours, stays: kept }, { goes: ours, stays: kept }, { goes: ours }])
    stack.up(program);
  assert.deepEqual([stack.destroy(), stack.warnings], [new PureStack(TOP).up({ kept }), []]);
});
