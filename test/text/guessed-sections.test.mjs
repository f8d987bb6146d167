// Where a heading repeats, only its neighbours tell which section a removed line is from. Someone may change those.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const TOP = "[Interface]\nAddress = 1\n";
const peerOf = (key) => `\n[Peer]\nKey = ${key}\nIPs = ${key}\nKeepalive = 25\n`;
const lateOf = (key) => `\n[Peer]\nKey = ${key}\nKeepalive = 25\nIPs = ${key}\n`;
const routeOf = (key) => `\n[Route]\nGateway = 1\nIPs = ${key}\nMetric = 100\n`;
const fileOf = (sectionOf, keys) => TOP + [...keys].map(sectionOf).join("");
const isDoubt = ({ message }) => /heading repeats/.test(message);

/** Removes a's line, lets someone turn the file into `changed`, and gives the stack after each way of taking that back. */
function endsOf(file, changed) {
  return [
    (stack) => stack.destroy(),
    (stack) => stack.up({}),
    (stack) => stack.up({ gone: { regexp: "^None", state: "absent" } }),
  ].map((end) => {
    const stack = new PureStack(file);
    stack.up({ gone: { regexp: "^IPs = a", state: "absent" } });
    stack.content = changed.replace("IPs = a\n", "");
    end(stack);
    return stack;
  });
}

test("a removed line returns to its section though a sibling has a neighbour's old text, and warns", () => {
  for (const [file, change] of [
    [fileOf(peerOf, "a"), (text) => text.replace("= 25", "= 15") + peerOf("x")],
    [fileOf(routeOf, "ab"), (text) => text.replace("= 100", "= 50")],
  ])
    for (const { content, warnings } of endsOf(file, change(file)))
      assert.deepEqual([content, warnings.map(isDoubt)], [change(file), [true]]);
});

test("it never returns to another section in silence", () => {
  for (const [file, changed] of [
    [fileOf(lateOf, "ab"), fileOf(lateOf, "xa")],
    [fileOf(lateOf, "abcd"), fileOf(lateOf, "abcd").replace("Keepalive = 25\n", "")],
    [fileOf(peerOf, "ba"), fileOf(peerOf, "ba").replace("Key = a", "Key = a2").replace(/25\n$/, "15\n")],
    [fileOf(routeOf, "ba"), fileOf(routeOf, "b")],
  ])
    for (const { content, warnings } of endsOf(file, changed))
      assert.ok(content === changed || warnings.length > 0, content);
});

test("changes to the other sections leave no doubt", () => {
  for (const sectionOf of [peerOf, lateOf])
    for (const changed of [
      ...["xbac", "bacx"].map((keys) => fileOf(sectionOf, keys)),
      fileOf(sectionOf, "bac").replace("= 25", "= 15"),
    ])
      for (const { content, warnings } of endsOf(fileOf(sectionOf, "bac"), changed))
        assert.deepEqual([content, warnings], [changed, []]);
});

test("nor does the loss of one, though the line may then stay out, with that warning", () => {
  for (const sectionOf of [peerOf, lateOf]) {
    for (const changed of ["ac", "ba"].map((keys) => fileOf(sectionOf, keys))) {
      for (const { content, warnings } of endsOf(fileOf(sectionOf, "bac"), changed)) {
        const expected = content === changed ? [] : [["IPs = a"]];
        assert.deepEqual(
          warnings.map(({ text }) => text),
          expected,
        );
        assert.ok([changed, changed.replace("IPs = a\n", "")].includes(content), content);
      }
    }
  }
});

test("a rewritten line that someone has deleted is repaired in its own section", () => {
  const [stack, program] = [new PureStack(fileOf(peerOf, "a")), { ips: { regexp: "^IPs = a", line: "IPs = a, lan" } }];
  const changed = stack.up(program).replace("= 25", "= 15") + peerOf("x");
  stack.content = changed.replace("IPs = a, lan\n", "");
  assert.deepEqual([stack.up(program), stack.warnings.map(isDoubt)], [changed, [true]]);
});
