// People change a key that has several lines, some of them ours. Theirs stay, and each original returns once.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const text = (lines) => `${lines.replaceAll("|", "\n")}\n`;
const port = (...value) => ({ kind: "setting", syntax: "sshd", key: "Port", value });
const without = (value) => ({ regexp: `^Port ${value}$`, state: "absent" });
const match = (insertAfter) => ({ kind: "block", block: "Match User bo\n  Banner none", insertAfter });
const comment = { kind: "replace", regexp: "^(Port 2.)$", replace: "#\\1" };
const line = { regexp: "^Port ", line: "Port 5" };
const bounded = { ...line, within: { before: "^Match " } };
const REST = "UseDNS no|UsePAM yes|PrintMotd no";

/** A step is a program, or what someone replaces in the file. */
const STORIES = {
  "they restore the file, and add a line": [
    `Port 22|Port 23|${REST}`,
    [{ set: port(5) }, ["Port 5", "Port 9|Port 22|Port 23"], { set: port(5) }],
    `Port 9|Port 22|Port 23|${REST}`,
  ],
  "they put a removed line back further down": [
    `Port 22|Port 23|${REST}`,
    [
      { rm: without(23), set: { ...line, otherMatches: "remove" } },
      { set: { ...line, otherMatches: "remove" } },
      ["DNS no", "DNS no|Port 23"],
    ],
    "Port 22|UseDNS no|Port 23|UsePAM yes|PrintMotd no",
  ],
  "they move our line to where the removed one was": [
    `#|Port 22|${REST}|Match User git|  Banner git`,
    [{ rm: without(22), line }, ["|Port 5", ""], ["#", "#|Port 5"], { line }],
    `#|Port 22|${REST}|Match User git|  Banner git`,
  ],
  "they delete our first value, and add one further down": [
    "#|Port 22|UseDNS no|UsePAM yes|Port 23|PrintMotd no",
    [
      { rm: without(23), set: port(5, 6, 7) },
      ["Port 5|", ""],
      ["DNS no", "DNS no|Port 9"],
      { rm: without(23), set: port(5, 6, 7) },
    ],
    "#|Port 22|UseDNS no|Port 9|UsePAM yes|Port 23|PrintMotd no",
  ],
  "they delete our last value, and add one further down": [
    `#|Port 22|Port 23|${REST}`,
    [{ set: port(5, 6) }, ["Port 6|", ""], ["PAM yes", "PAM yes|Port 9"], { set: port(5, 6) }],
    "#|Port 22|Port 23|UseDNS no|UsePAM yes|Port 9|PrintMotd no",
  ],
  "they add a line above ours, and a later resource removes an old value": [
    `#|Port 22|Port 23|${REST}`,
    [{ set: port(5, 6), rm: without(22) }, ["Port 5", "Port 9|Port 5"], { set: port(5, 6), rm: without(22) }],
    `#|Port 9|Port 22|Port 23|${REST}`,
  ],
  "one of our values is that of a line below our heading": [
    `#|Port 22|${REST}|Port 23`,
    [{ bo: match("^Print"), set: port(23, 5) }, ["UseDNS no|", ""]],
    "#|Port 22|UsePAM yes|PrintMotd no|Port 23",
  ],
  "they delete a neighbour after our heading has gone": [
    `#|Port 22|Banner x|Port 23|${REST}`,
    [{ bo: match("^Port 22"), bounded }, { bounded }, ["Banner x|", ""]],
    `#|Port 22|Port 23|${REST}`,
  ],
  "they add a section that has an old value": [
    `#|Port 22|Banner x|Port 23|${REST}`,
    [
      { comment, set: port(5, 6) },
      { set: port(5, 6) },
      { comment, set: port(5, 6) },
      ["Motd no", "Motd no|Match User al|Port 22"],
    ],
    `#|Port 22|Banner x|Port 23|${REST}|Match User al|Port 22`,
  ],
};

for (const [name, [file, steps, end]] of Object.entries(STORIES))
  test(name, () => {
    const stack = new PureStack(text(file));
    for (const step of steps) {
      if (Array.isArray(step)) stack.content = stack.content.replace(...step.map((part) => part.replaceAll("|", "\n")));
      else stack.up(step);
    }
    assert.deepEqual([stack.destroy(), stack.warnings], [text(end), []]);
  });

test("a repair asks for another up if a new, earlier edit has not seen the line that it is about", () => {
  const [stack, set] = [new PureStack(text(`${REST}|Port 22`)), port(5)];
  stack.content = stack.up({ set }).replace("Port 5", "Port 9");
  stack.up({ comment, set });
  assert.match(stack.warnings[0].message, /may leave comment with work to do/);
  assert.equal(stack.up({ comment, set }), text(`${REST}|#Port 22|Port 5`));
  assert.equal(stack.destroy(), text(`${REST}|Port 22`));
});
