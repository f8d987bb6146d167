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

/** What one program warns of, after someone's edit of what another wrote. */
function afterChange(file, first, change, second) {
  const stack = new PureStack(file);
  stack.content = change(stack.up(first));
  stack.up(second);
  return stack.warnings.map(({ message }) => message).join();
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

test("so does each of several blocks, however they are spaced", () => {
  for (const file of ["[Interface]\nMTU = 1\n", "[Interface]\nMTU = 1\n\n[Peer]\nPublicKey = z\nEndpoint = hub\n"]) {
    for (const pads of [{}, { prependNewline: true }, { appendNewline: true }]) {
      const peerOf = (key) => ({ kind: "block", block: `[Peer]\nPublicKey = ${key}\nEndpoint = hub`, ...pads });
      const edits = Object.fromEntries([..."abcd"].map((key) => [key, peerOf(key)]));
      for (const program of [edits, { all: { kind: "edits", edits } }]) {
        const countAfter = (change) => warningsOf(file, change, program)[0].split("markers have gone").length - 1;
        const story = JSON.stringify([file, program]);
        assert.equal(
          countAfter((text) => text.replace(/^#.*\n/gm, "")),
          4,
          story,
        );
        assert.equal(
          countAfter((text) => text.replace(/^#.*[bd]\n/gm, "")),
          2,
          story,
        );
        assert.equal(
          countAfter((text) => text.replace(/^# BEGIN.*a\n[^]*?END.*\n|^#.*\n/gm, "")),
          3,
          story,
        );
        assert.equal(
          countAfter(() => file),
          0,
          story,
        );
      }
    }
  }
});

test("so they do with headings of their own, or with lines that a program has put between them", () => {
  const peerOf = (key) => `[Peer]\nPublicKey = ${key}\nAllowedIPs = ${key}/32`;
  const rewritten = (text) => text.replaceAll("[Peer]", "\n[Peer]").replaceAll("/32\n", "/32\nEndpoint = 1\n");
  for (const [file, textOf] of [
    ["Port 22\nUsePAM yes\n", (key) => `Match User ${key}\n  Banner ${key}`],
    ["[Interface]\nMTU = 1\n", peerOf],
  ]) {
    const program = Object.fromEntries([..."abc"].map((key) => [key, { kind: "block", block: textOf(key) }]));
    const [said] = warningsOf(file, (text) => rewritten(text.replace(/^#.*\n/gm, "")), program);
    assert.equal(said.match(/markers have gone/g).length, 3, file);
  }
});

test("someone's section in the place of a deleted block is not its former text, unless it is that section", () => {
  for (const [file, block, other, same] of [
    ["[Interface]\nMTU = 1\n", "[Peer]\nPublicKey = a\nEndpoint = hub\nKeep = 25", /= a/, /= 25/],
    ["Port 22\nUsePAM yes\n", "Match User a\n  Banner none\n  X 25", /User a/, /X 25/],
  ]) {
    const saidOf = (part) =>
      warningsOf(file, () => `${file}${block.replace(part, "$&0")}\n`, { b: { kind: "block", block } })[0];
    assert.doesNotMatch(saidOf(other), /markers have gone/);
    assert.match(saidOf(same), /markers have gone/);
  }
});

test("a block's section is still known when a program has respaced it", () => {
  const program = { peer: { kind: "block", block: "[Peer]\nPublicKey = a\nAllowedIPs = a/32" } };
  const rewritten = (text) => text.replace(/^#.*\n/gm, "").replaceAll(" = ", "=");
  assert.match(warningsOf("[Interface]\nMTU=1\n", rewritten, program)[0], /markers have gone/);
});

test("a deleted block does not take a copy in another section for its text", () => {
  const file = "Port 22\nUsePAM yes\nMatch User al\n  X 1\nBanner none\n";
  const program = { b: { kind: "block", block: "Banner none", insertAfter: "^Port" } };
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

const allow = (item, more) => ({ kind: "item", syntax: "sshd", key: "AllowUsers", item, ...more });

test("an update that drops an item warns if someone has moved it", () => {
  const move = (text) => text.replace(/ dep\b(.*)/, "$1\nAllowUsers carol dep");
  const said = (from, to) =>
    afterChange("Port 22\nAllowUsers root\nUsePAM yes\n", { a: allow(from) }, move, { a: allow(to) });
  assert.match(said("dep", "ci"), /has the item too, on line 3/);
  assert.match(said(["dep", "ci"], ["ci"]), /has the item too, on line 3/);
  assert.doesNotMatch(said(["dep", "ci"], ["dep"]), /has the item too/);
});

test("an item that its section still wants, or takes out, is no stray", () => {
  const file = "AllowUsers root\nAllowUsers dep\nMatch Host a\n  AllowUsers root\n";
  const said = (next) => afterChange(file, { old: allow("dep") }, (text) => text, next);
  assert.equal(said({ renamed: allow("dep") }), "");
  assert.doesNotMatch(said({ old: allow("dep", { state: "absent" }) }), /has the item too/);
  assert.match(said({ other: allow("dep", { section: "Match Host a" }) }), /has the item too/);
});

test("the repair of a block warns of whatever is left of it", () => {
  const file = "*filter\n-A lo\n-A ssh\n-A REJECT\nCOMMIT\n";
  const program = { web: { kind: "block", block: "-A 80\n-A 443\n-A 8080", insertBefore: "REJECT" } };
  const bare = (text) => text.replace(/^#.*\n/gm, "");
  for (const change of [
    (text) => bare(text).replace("443", "4443"),
    (text) => bare(text).replace("-A 443\n", ""),
    (text) => bare(text).replace("-A 443", "# https\n$&"),
    (text) => bare(text).replace(/^-A \d/gm, "  $&"),
    (text) => text.replace(/^#/gm, "##"),
  ])
    assert.match(afterChange(file, program, change, program), /markers have gone/);
  for (const change of [
    (text) => text.replace(/^(#|-A \d).*\n/gm, "").replace("-A REJECT", "-A 25\n$&"),
    (text) => bare(text).replace(/^-A \d/gm, "#$&"),
  ])
    assert.equal(afterChange(file, program, change, program), "");
});

test("lines of the original are not taken for a deleted block's", () => {
  const file = "Match User a\n  PermitTTY no\n  Banner none\n";
  const program = { b: { kind: "block", block: "Match User b\n  PermitTTY no" } };
  assert.equal(
    afterChange(file, program, () => file, program),
    "",
  );
});

test("the repair of a line with no pattern warns if someone has lengthened it, or changed its value", () => {
  const [file, program] = ["root ALL\nalice ALL\n", { dep: { line: "dep ALL", insertAfter: "^root" } }];
  const said = (theirs) => afterChange(file, program, (text) => text.replace("dep ALL", theirs), program);
  for (const theirs of ["dep ALL # ticket 12", "dep NOPASSWD: ALL", "  dep\tALL", "dep=none", "DEP ALL", "dep:none"])
    assert.match(said(theirs), /one like it stands in its place, now on line 3,/, theirs);
  assert.deepEqual(["#dep ALL", "deputy ALL", "bob ALL"].map(said), ["", "", ""]);
});

test("where many lines start alike, theirs must be as like ours as any other is", () => {
  const [file, ours] = ["Defaults env_reset\nroot ALL\n", "Defaults timestamp_timeout=5"];
  const program = { timeout: { line: ours, insertBefore: "^root" } };
  const said = (theirs) => afterChange(file, program, (text) => text.replace(ours, theirs), program);
  assert.match(said("Defaults timestamp_timeout=15"), /one like it stands in its place/);
  assert.equal(said("Defaults mail_badpass"), "");
});

test("but a line of another section is no rival, and nor is any to a lengthened or a negated line", () => {
  for (const [rest, ours, theirs] of [
    ["Match User bo\n  PermitTTY yes", "PermitTTY no", "PermitTTY yes"],
    ["loop other=1", "loop", "loop max_loop=8"],
    ["Defaults env_reset", "Defaults use_pty", "Defaults !use_pty"],
  ]) {
    const program = { ours: { line: ours, insertAfter: "^top" } };
    const stack = new PureStack(`top\nnext\n${rest}\n`);
    stack.content = stack.up(program).replace(ours, theirs);
    const lines = stack.up(program).split("\n");
    const [, number] = /one like it stands in its place, now on line (\d)/.exec(stack.warnings[0].message);
    assert.equal(lines[number - 1], theirs);
  }
});

test("it warns too if the same up renames or moves the edit, but not if that up removes their line", () => {
  const [dep, theirs] = [
    { line: "dep ALL", insertAfter: "^root" },
    { line: "dep NONE", state: "absent" },
  ];
  const group = (edits) => ({ group: { kind: "edits", edits } });
  const said = (first, second) =>
    afterChange("root ALL\nal ALL\n", first, (text) => text.replace("dep ALL", "dep NONE"), second);
  for (const first of [{ dep }, group({ dep })])
    for (const second of [{ dep }, { renamed: dep }, group({ dep }), group({ renamed: dep })])
      assert.equal(
        said(first, second).match(/one like it stands in its place/g)?.length,
        1,
        JSON.stringify([first, second]),
      );
  assert.doesNotMatch(said(group({ dep }), group({ dep, theirs })), /one like it/);
});

test("a new block warns if it is like a kept one that may be leaving", () => {
  const block = (port, onDestroy) => ({ kind: "block", block: `-A 22\n-A ${port}`, onDestroy });
  const said = (first, second) => afterChange("-A lo\n", first, (text) => text, second);
  const group = (name) => ({ all: { onDestroy: "keep", edits: { [name]: block(80) } } });
  assert.match(said({ old: block(80, "keep") }, { next: block(443, "keep") }), /old keeps a block like this one/);
  assert.match(said({ old: block(80, "keep") }, group("next")), /old keeps a block like this one/);
  assert.match(said(group("old"), group("next")), /old keeps a block like this one/);
  assert.equal(said({ old: block(80) }, { next: block(443) }), "");
  assert.equal(said({ old: block(80, "keep") }, { old: block(80, "keep"), next: block(443) }), "");
});

test('a delete with onDestroy: "remove" lists nothing as not put back', () => {
  const stack = new PureStack("w=0\nx=1\ny=2\n");
  stack.content = stack.up({ x: { regexp: "^x=", line: "x=5", onDestroy: "remove" } }).replace("x=5", "x=6");
  stack.destroy();
  assert.deepEqual(
    stack.warnings.map(({ text }) => text),
    [[]],
  );
});
