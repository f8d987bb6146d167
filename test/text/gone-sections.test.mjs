// Someone deletes the section of our line, or comments it out.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const SYNTAXES = {
  sshd: { heading: (name) => `Match User ${name}`, section: (name) => `Match User ${name}`, sign: " " },
  ini: { heading: (name) => `[${name}]`, section: (name) => name, sign: " = " },
};
const ORDERS = [(names) => names, (names) => names.toReversed()];
const ENDS = ORDERS.flatMap((order) => [(stack) => stack.destroy(order), (stack) => stack.up({}, order)]);
const commented = (text) => text.replace(/^(?=.)/gm, "#");
const notPutBack = ({ warnings }) => warnings.flatMap(({ text = [] }) => text);

for (const [syntax, { heading, section, sign }] of Object.entries(SYNTAXES)) {
  const textOf = (name, ...keys) => `\n${heading(name)}\n${keys.map((key) => `${key}${sign}yes\n`).join("")}`;
  const setting = (key, more) => ({ kind: "setting", syntax, section: section("ours"), key, ...more });
  const top = `Port${sign}22\nUsePAM${sign}yes\n`;
  const ours = textOf("ours", "X11Forwarding", "PermitRootLogin", "PermitTTY");

  test(`${syntax}: a removed line does not return under a heading that a neighbour has made anew`, () => {
    const [add, remove] = [setting("MaxSessions", { value: 2 }), setting("PermitRootLogin", { state: "absent" })];
    const last = textOf("last", "Compression");
    const laterEdits = [(text) => text, (text) => text.replace(last, ""), (text) => text.replace(last, "") + last];
    const lives = [
      { add, remove },
      { remove, add },
    ].flatMap((program) =>
      [() => "", commented].flatMap((lose) =>
        laterEdits.flatMap((edit) => ENDS.map((end) => [program, lose, edit, end])),
      ),
    );
    for (const [program, lose, edit, end] of lives) {
      const stack = new PureStack(top + ours + last);
      const applied = stack.up(program).slice(top.length, -last.length);
      const theirs = (stack.content = top + lose(applied) + last);
      stack.content = edit(stack.up(program));
      const liveLines = (text) => text.split("\n").filter((line) => /^[^#]/.test(line));
      assert.deepEqual(liveLines(end(stack)), liveLines(edit(theirs)));
      assert.deepEqual(notPutBack(stack), [`PermitRootLogin${sign}yes`]);
    }
  });

  test(`${syntax}: another section's equal line does not pass for the original`, () => {
    const other = textOf("other", "PermitRootLogin", "Compression");
    for (const file of [top + other + ours, top + ours + other]) {
      for (const lose of [
        (text) => text.replace(heading("ours"), "#$&"),
        (text) => text.replace(/.*ours[^]*?TTY.*\n/, ""),
      ]) {
        for (const end of ENDS) {
          const stack = new PureStack(file);
          const theirs = (stack.content = lose(stack.up({ set: setting("PermitRootLogin", { value: "no" }) })));
          assert.deepEqual([end(stack), notPutBack(stack)], [theirs, [`PermitRootLogin${sign}yes`]]);
        }
      }
    }
  });
}
