// People change a key that has several lines, some of them ours. Theirs stay, and each original returns once.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const text = (lines) => `${lines.replaceAll("|", "\n")}\n`;
const port = (...value) => ({ kind: "setting", syntax: "sshd", key: "Port", value });
const without = (value) => ({ regexp: `^Port ${value}$`, state: "absent" });
const match = (insertAfter) => ({ kind: "block", block: "Match User bo\n  Banner none", insertAfter });
const comment = { kind: "replace", regexp: "^(Port 2.)$", replace: "#\\1" };
const ini = (...value) => ({ kind: "setting", syntax: "ini", section: "db", key: "k", value });
const off = { kind: "replace", regexp: "^(k=11)$", replace: "#\\1" };
const line = { regexp: "^Port ", line: "Port 5" };
const all = { ...line, otherMatches: "replace" };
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
  "they move our line below one that we commented out": [
    `#|Port 11|Port 22|${REST}`,
    [{ comment, line }, ["Port 5|", ""], ["PAM yes", "PAM yes|Port 5"], { line }],
    "#|Port 22|UseDNS no|UsePAM yes|Port 11|PrintMotd no",
  ],
  "they move our first value above the line that we commented out": [
    `#|Port 22|${REST}`,
    [{ comment, set: port(5, 6) }, ["#Port 22|Port 5", "Port 5|#Port 22"]],
    `#|Port 22|${REST}`,
  ],
  "they move our line, and a later resource would remove its original": [
    "[db]|a=1|b=1|c=1|k=11||[z]|k=32",
    [{ set: ini(5), rm: { regexp: "^k=1.$", state: "absent" } }, ["c=1|k=5", "k=5|c=1"]],
    "[db]|a=1|b=1|k=11|c=1||[z]|k=32",
  ],
  "they add a line directly above ours, whose original a later resource would comment out": [
    "[db]|a=1|k=11|b=1|c=1|k=12|d=1||[z]|k=32",
    [{ set: ini(5, 6), off }, ["k=5", "k=9|k=5"], { set: ini(5, 6), off }],
    "[db]|a=1|k=9|k=11|b=1|c=1|k=12|d=1||[z]|k=32",
  ],
  "they add a line between our values, and a new replacement applies the setting again": [
    `#|${REST}|Port 22|Banner x|Port 13|LogLevel INFO`,
    [{ set: port(5, 6, 7) }, ["Port 5", "Port 5|Port 9"], { set: port(5, 6, 7), comment }],
    `#|${REST}|Port 22|Port 9|Banner x|Port 13|LogLevel INFO`,
  ],
  "they add a line far above, and the next up renames the setting": [
    `#|${REST}|Port 22`,
    [{ comment, set: port(5, 6, 7) }, ["#|", "#|Port 9|"], { comment, ports: port(5, 6, 7) }],
    `#|Port 9|${REST}|Port 22`,
  ],
  "they add a line, and the setting is renamed twice beside a removal": [
    `#|Port 22|${REST}|Port 23`,
    [
      { rm: without(22), a: port(5, 6) },
      ["Port 5", "Port 9|Port 5"],
      { rm: without(22), b: port(5, 6) },
      { rm: without(22), c: port(5, 6) },
    ],
    `#|Port 22|${REST}|Port 9|Port 23`,
  ],
  "they move a value, and the next up renames the setting": [
    "#|Port 22|UseDNS no|Port 12|UsePAM yes|PrintMotd no|Port 13",
    [{ comment, set: port(5, 6, 7) }, ["Port 6|", ""], ["Port 5", "Port 5|Port 6"], { comment, ports: port(5, 6, 7) }],
    "#|Port 22|UseDNS no|Port 12|UsePAM yes|PrintMotd no|Port 13",
  ],
  "they add a line, and the setting is renamed twice above our heading": [
    `Banner x|Port 22|${REST}`,
    [
      { bo: match("^Banner x"), a: port(5, 6, 7) },
      ["Port 7", "Port 7|Port 9"],
      { bo: match("^Banner x"), b: port(5, 6, 7) },
      { bo: match("^Banner x"), c: port(5, 6, 7) },
    ],
    `Banner x|Port 9|Port 22|${REST}`,
  ],
  "they add a line directly above our heading, and a repair removes it": [
    "#|Port 22|UseDNS no",
    [{ bo: match("^UseDNS"), set: port(5) }, ["DNS no", "DNS no|Port 9"], { bo: match("^UseDNS"), set: port(5) }],
    "#|Port 22|UseDNS no|Port 9",
  ],
  "they move our line up, and the removal that had hidden a match leaves": [
    `#|${REST}|Port 21|Port 22|Banner x`,
    [{ rm: without(22), set: port(5) }, ["Port 5|Banner x", "Banner x|Port 5"], { set: port(5) }],
    `#|${REST}|Port 22|Banner x|Port 21`,
  ],
  "they add again, further down, a line that a repair has removed": [
    `#Port 22|${REST}`,
    [{ set: port(5) }, ["Port 5", "Port 5|Port 9"], { set: port(5) }, ["Motd no", "Motd no|Port 9"], { set: port(5) }],
    `#Port 22|Port 9|${REST}`,
  ],
  "they add a copy of our line where a repair has removed one of theirs": [
    `#Port 22|${REST}`,
    [{ set: port(5, 6) }, ["Motd no", "Motd no|Port 9"], { set: port(5, 6) }, ["Motd no", "Motd no|Port 5"]],
    `#Port 22|${REST}|Port 9|Port 5`,
  ],
  "they delete one of two equal lines of ours, and add a note after the repair": [
    `Banner x|Port 21|LogLevel INFO|Port 22|${REST}`,
    [{ all }, ["Port 5|", ""], { all }, ["Banner x", "#|Banner x"]],
    `#|Banner x|Port 21|LogLevel INFO|Port 22|${REST}`,
  ],
  "they add the original at the end, after both resources have been renamed": [
    `#Port 22|Banner x|Port 22|${REST}`,
    [{ comment, set: port(5) }, { off: comment, ports: port(5) }, ["Motd no", "Motd no|Port 22"]],
    `#Port 22|Banner x|Port 22|${REST}|Port 22`,
  ],
  "they copy our line, after the edit that had hidden its original has left": [
    `#|Port 22|${REST}`,
    [{ comment, set: port(5) }, { set: port(5) }, ["Motd no", "Motd no|Port 5"]],
    `#|Port 22|${REST}|Port 5`,
  ],
  "they delete our line, and add one above a match that we had left alone": [
    `#|Port 22|${REST}|Banner x|LogLevel INFO|Port 23`,
    [{ line }, ["#|", "Port 9|#|"], ["Port 5|", ""], { line }, { line: { ...line, line: "Port 6" } }],
    `Port 9|#|Port 22|${REST}|Banner x|LogLevel INFO|Port 23`,
  ],
};

function play(file, steps) {
  const stack = new PureStack(text(file));
  for (const step of steps) {
    if (Array.isArray(step)) stack.content = stack.content.replace(...step.map((part) => part.replaceAll("|", "\n")));
    else stack.up(step);
  }
  return stack;
}

const messagesOf = ({ warnings }) => warnings.map(({ message }) => message).join("\n");

for (const [name, [file, steps, end]] of Object.entries(STORIES))
  test(name, () => {
    const stack = play(file, steps);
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

test("a delete names a line that may be ours and stays", () => {
  const stack = play(`#|${REST}|Port 22`, [{ line }, ["Port 5", "Port 22"], ["#", "Port 5|#"]]);
  assert.equal(stack.destroy(), text(`Port 5|#|${REST}|Port 22`));
  assert.match(messagesOf(stack), /A line like that of line is not in its place \(line 1 of the original\)/);
  assert.deepEqual(stack.warnings.at(-1).text, ["Port 5"]);
});

test("a repair warns if it takes a moved line for someone's, and an added one for ours", () => {
  const set = port(5, 6, 7);
  const stack = play(`#|UseDNS no|Port 22|UsePAM yes`, [{ set }, ["Port 7", "Port 9"], ["#", "#|Port 7"], { set }]);
  assert.match(messagesOf(stack), /A line like that of set is not in its place/);
});

test("a copy of our line is no stray while ours is in its place", () => {
  const stack = play(`#|${REST}|Port 22`, [{ comment, line }, ["#|", "Port 5|#|"]]);
  assert.deepEqual([stack.destroy(), stack.warnings], [text(`Port 5|#|${REST}|Port 22`), []]);
});

test("a delete shows an original that a setting had taken over, if it cannot return", () => {
  const set = port(5, 6, 7);
  const stack = play(`#|Port 21|${REST}|Banner x|Port 22|Port 23`, [
    { rm: without("2."), set },
    { set },
    ["Port 7", "#Port 7 off"],
    ["DNS no", "DNS no|Port 21"],
  ]);
  const hasReturned = stack.destroy().includes("Port 23");
  assert.deepEqual([hasReturned, stack.warnings.flatMap(({ text }) => text)], [false, ["Port 23"]]);
});

test("the values that a rename has gathered beside a moved one stay there", () => {
  const program = { comment, ports: port(5, 6, 7) };
  const moved = ["#Port 22|Port 5", "Port 5|#Port 22"];
  const stack = play(`#|Port 22|${REST}`, [{ comment, set: port(5, 6, 7) }, moved, program]);
  assert.deepEqual([stack.preview(program), stack.changes], [stack.content, []]);
  assert.equal(stack.destroy(), text(`#|Port 22|${REST}`));
});

for (const [name, program] of [
  ["the edit that hid the original leaves", { line }],
  ["it is renamed", { comment, renamed: line }],
])
  test(`our line stays below one that someone has added, when ${name}`, () => {
    const stack = play(`#|Port 22|${REST}`, [{ comment, line }, ["DNS no", "DNS no|Port 9"], program]);
    assert.deepEqual([stack.content.match(/^Port .*/gm).at(-1), stack.warnings], ["Port 5", []]);
    assert.deepEqual([stack.preview(program), stack.changes], [stack.content, []]);
    assert.deepEqual(
      [stack.destroy(), stack.warnings],
      [text("#|Port 22|UseDNS no|Port 9|UsePAM yes|PrintMotd no"), []],
    );
  });

test("a delete tells both of our changed line and of an equal one that stays", () => {
  const stack = play(`#|Port 22|${REST}`, [{ line }, ["Port 5", "Port 9"], ["Motd no", "Motd no|Port 5"]]);
  stack.destroy();
  assert.match(messagesOf(stack), /left alone\. A line like that of line is not in its place \(line 6 of/);
  assert.deepEqual(stack.warnings[0].text, ["Port 22"]);
});

test("a renamed replacement still warns if someone has changed its line", () => {
  const stack = play(`#|Port 22|${REST}`, [{ comment }, { renamed: comment }, ["#Port 22", "Port 9"]]);
  assert.equal(stack.destroy(), text(`#|Port 9|${REST}`));
  assert.deepEqual(stack.warnings[0]?.text, ["Port 22"]);
});
