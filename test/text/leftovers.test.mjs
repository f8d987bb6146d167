// Someone puts our text where no record follows it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

/** What each program warns of, after someone's edit of what the first one wrote. */
function warningsOf(file, change, ...programs) {
  const stack = new PureStack(file);
  stack.content = change(stack.up(programs[0]));
  return programs.map((program) => (stack.up(program), stack.warnings.map(({ message }) => message).join()));
}

test("the delete of an item warns if someone has moved it to another line of the key", () => {
  const file = "Port 22\nAllowUsers root bob\nUsePAM yes\n";
  const program = { dep: { kind: "item", syntax: "sshd", key: "AllowUsers", item: "dep" } };
  const [, split] = warningsOf(file, (text) => text.replace("bob dep", "bob\nAllowUsers dep carol"), program, {});
  assert.match(split, /has the item too, on line 3, and stays/);
  const stack = new PureStack(file);
  stack.content = stack.up(program).replace("bob dep", "bob\nAllowUsers dep carol");
  stack.destroy();
  assert.match(stack.warnings[0].message, /has the item too/);
  assert.deepEqual(
    warningsOf(file, (text) => `${text}Match Host a\n  AllowUsers dep\n`, program, {}),
    ["", ""],
  );
});

test("the repair of a block warns if its lines stay without their markers", () => {
  const file = "*filter\n-A lo\n-A ssh\n-A REJECT\nCOMMIT\n";
  const program = { web: { kind: "block", block: "-A 80\n-A 443", insertBefore: "REJECT" } };
  assert.match(warningsOf(file, (text) => text.replace(/^#.*\n/gm, ""), program)[0], /markers have gone.*from line 4/);
  assert.deepEqual(
    warningsOf(file, () => file, program),
    [""],
  );
});

test("a default that someone has overridden stays, and only the next change says so", () => {
  const programOf = (value) => ({ k: { kind: "setting", syntax: "ini", key: "k", value, ifFound: "keep" } });
  const said = warningsOf("x=1\n", (text) => text.replace("k=1", "k=9"), ...[1, 2, 3].map(programOf), {});
  assert.deepEqual(
    said.map((words) => /Someone has changed/.test(words)),
    [false, true, false, false],
  );
});
