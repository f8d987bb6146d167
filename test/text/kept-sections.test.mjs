// A block brings a heading, and goes. What is to stay below that heading must not come to count in another section.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const [TOP, REST] = ["[main]\nport = 1\n", "[last]\nuser = al\n"];
const block = { kind: "block", block: "[web]\nenabled = true" };
const setting = (key, value) => ({ kind: "setting", syntax: "ini", section: "web", key, value });
const SPOTS = { "at the end": block, "above another section": { ...block, insertBefore: "^\\[last" } };
const WAYS = { kept: { onDestroy: "keep" }, retained: { isRetained: true } };
const ORDERS = [(names) => names, (names) => names.toReversed()];

const sectionsOf = (text) =>
  Object.fromEntries(
    text
      .split(/^(?=\[)/m)
      .map((section) => section.split("\n").filter(Boolean))
      .map(([heading, ...lines]) => [heading, lines]),
  );
const withWeb = (line) => sectionsOf(`${TOP}${REST}[web]\n${line}\n`);

for (const [spot, web] of Object.entries(SPOTS)) {
  for (const [way, option] of Object.entries(WAYS)) {
    for (const [key, value] of [
      ["enabled", "true"],
      ["filter", "a"],
    ]) {
      test(`a ${way} setting stays in the section of a block ${spot}: ${key}`, () => {
        for (const more of [
          {},
          { mail: { ...setting("port", 25), section: "mail" }, on: setting("enabled", "true") },
        ]) {
          const program = { web, ...more, keeper: { ...setting(key, value), ...option } };
          for (const rest of [[], [{}], [{ web, ...more }]]) {
            for (const order of ORDERS) {
              const stack = new PureStack(TOP + REST);
              for (const one of [program, program, ...rest]) stack.up(one, order);
              const story = JSON.stringify([program, rest, String(order)]);
              assert.deepEqual(sectionsOf(stack.destroy(order)), withWeb(`${key} = ${value}`), story);
            }
          }
        }
      });
    }

    test(`a setting that is no longer ${way} goes with the block ${spot}`, () => {
      for (const order of ORDERS) {
        const [stack, plain] = [new PureStack(TOP + REST), setting("enabled", "true")];
        for (const one of [{ ...plain, ...option }, { ...plain, ...option }, plain]) stack.up({ web, one });
        assert.deepEqual([stack.destroy(order), stack.warnings], [TOP + REST, []]);
      }
    });
  }

  test(`someone's setting holds the heading of a block ${spot}`, () => {
    const stack = new PureStack(TOP + REST);
    stack.content = stack.up({ web }).replace(/# END.*\n/, "$&theirs = 1\n");
    assert.deepEqual(sectionsOf(stack.destroy()), withWeb("theirs = 1"));
    assert.match(stack.warnings.map(({ message }) => message).join(), /heading that the edit added stays/);
  });

  test(`it does so after an update, and while a setting shares the block ${spot}`, () => {
    const on = setting("enabled", "true");
    for (const rest of [
      [],
      [{ on }],
      [{ on }, { on }],
      [{ web }],
      [{ web: { ...web, block: `${web.block}\nx = 1` }, on }],
    ]) {
      for (const order of ORDERS) {
        const stack = new PureStack(TOP + REST);
        stack.content = stack.up({ web, on }).replace(/# END.*\n/, "$&theirs = 1\n");
        for (const program of rest)
          assert.deepEqual(
            sectionsOf(stack.up(program))["[web]"].filter((line) => /^(enabled|theirs)/.test(line)),
            ["enabled = true", "theirs = 1"],
          );
        assert.deepEqual(sectionsOf(stack.destroy(order)), withWeb("theirs = 1"), JSON.stringify(rest));
      }
    }
  });
}

test("lines that a block's heading had taken in go back to their own section", () => {
  const stack = new PureStack(TOP + REST);
  stack.up({ web: { ...block, insertBefore: "^port" } });
  assert.deepEqual([stack.destroy(), stack.warnings], [TOP + REST, []]);
});
