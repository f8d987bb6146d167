// Work that is to outlive its resource, and the deletes of the others on its file.
import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { test } from "node:test";
import { Deployment } from "../support/deployment.mjs";
import { scratch } from "../support/scratch.mjs";

const [ROOT, BOB] = ["root ALL\n", "bob NOPASSWD: ALL\n"];
const revoke = { regexp: "^bob ", state: "absent" };
const strip = { kind: "replace", regexp: "NOPASSWD: ", replace: "" };
/** An edit that stays, one that goes, and the file after both have left. */
const PAIRS = {
  "two removals": [revoke, { searchString: "NOPASSWD", state: "absent" }, ROOT],
  "one line": [{ line: "dep ALL" }, { line: "dep ALL" }, `${ROOT}${BOB}dep ALL\n`],
  "a removal and a replacement": [revoke, strip, ROOT],
};
const ORDERS = [(names) => names, (names) => names.toReversed()];

for (const [name, [stays, goes, want]] of Object.entries(PAIRS)) {
  const placed = (files) => {
    const at = { connection: "local", path: files.write("f", ROOT + BOB) };
    return [
      { ...at, ...stays },
      { ...at, ...goes },
    ];
  };

  test(`destroy spares a keeper that its neighbour's record does not know: ${name}`, async (t) => {
    for (const order of ORDERS) {
      for (const isSerial of [false, true]) {
        const files = scratch(t);
        const [keeper, other] = placed(files);
        const deployment = await new Deployment().up({ other, keeper: { ...keeper, onDestroy: "keep" } });
        await Object.assign(deployment, { isSerial }).destroy(order);
        assert.equal(files.read("f"), want);
        // With no CLI to export the stack, a delete that ends before the keeper's begins cannot know who has covered its text.
        if (!isSerial || order !== ORDERS[0]) assert.doesNotMatch(deployment.output, /warning/);
      }
    }
  });

  test(`destroy spares the work of a retained resource: ${name}`, async (t) => {
    for (const isFirst of [true, false]) {
      const files = scratch(t);
      const [edit, other] = placed(files);
      const retained = { ...edit, isRetained: true };
      const program = isFirst ? { retained, other } : { other, retained };
      const deployment = await new Deployment().up(program);
      if (!isFirst) await deployment.up(program);
      assert.deepEqual(Object.values((await deployment.preview(program)).steps), ["same", "same"]);
      await deployment.destroy();
      assert.equal(files.read("f"), want);
      assert.doesNotMatch(deployment.output, /warning/);
    }
  });

  test(`a resource that is no longer retained is taken back: ${name}`, async (t) => {
    for (const order of ORDERS) {
      const files = scratch(t);
      const [edit, other] = placed(files);
      const deployment = await new Deployment().up({ edit: { ...edit, isRetained: true }, other });
      await deployment.up({ edit, other });
      await deployment.destroy(order);
      assert.equal(files.read("f"), ROOT + BOB);
    }
  });
}

test("a late keeper gets back the file and the folder that its neighbour's delete has removed", async (t) => {
  const files = scratch(t);
  const other = { connection: "local", path: files.path("d/f"), create: true, line: "dep ALL", mode: "0440" };
  const deployment = await new Deployment().up({ other, keeper: { ...other, onDestroy: "keep" } });
  await Object.assign(deployment, { isSerial: true }).destroy();
  assert.deepEqual([files.read("d/f"), statSync(other.path).mode & 0o777], ["dep ALL\n", 0o440]);
});

test("a keeper's mode stays in either order", async (t) => {
  for (const order of ORDERS) {
    const files = scratch(t);
    const at = { connection: "local", path: files.write("f", ROOT, 0o644), mode: "0600" };
    const program = { other: { ...at, line: "a" }, keeper: { ...at, line: "b", onDestroy: "keep" } };
    await Object.assign(await new Deployment().up(program), { isSerial: true }).destroy(order);
    assert.deepEqual([files.read("f"), statSync(at.path).mode & 0o777], [`${ROOT}b\n`, 0o600]);
  }
});

for (const [way, option] of Object.entries({ kept: { onDestroy: "keep" }, retained: { isRetained: true } })) {
  const limit = (user, line = `${user} LS`) => ({ regexp: `^${user} `, line });
  const setting = (key) => ({ kind: "setting", syntax: "sshd", key, value: "LS" });
  const rewrite = (replace) => ({ kind: "replace", regexp: "^bob .*", replace });
  const group = (edits) => ({ kind: "edits", edits: { ...edits, other: { line: "dep ALL" } } });
  /** The resource before and after, and whether bob's NOPASSWD returns unasked. */
  const UPDATES = {
    "a removal of another line": [revoke, { ...revoke, regexp: "^root " }, true],
    "a wider removal": [revoke, { ...revoke, regexp: "^(bob|root) " }, false],
    "a line for another user": [limit("bob"), limit("root"), true],
    "a setting of another key": [setting("bob"), setting("root"), true],
    "another text for the line": [limit("bob"), limit("bob", "bob CAT"), false],
    "another text for the replacement": [rewrite("bob LS"), rewrite("bob CAT"), false],
    "a line in place of the removal": [revoke, limit("bob"), false],
    "a replacement of something else": [strip, { ...strip, regexp: "ALL", replace: "LS" }, true],
    "a replacement in another line that shares a word": [
      rewrite("bob LS"),
      { ...rewrite("\\1 "), regexp: "^(bob) .*|^root " },
      false,
    ],
    "a replacement that takes fewer words": [
      { ...strip, regexp: " (NOPASSWD:|ALL)" },
      { ...strip, regexp: " ALL" },
      true,
    ],
    "a line that had only added a word": [limit("bob", "bob NOPASSWD: ALL, !SU"), limit("root"), true],
    "a setting that moves to a section": [setting("bob"), { ...setting("bob"), section: "Match User git" }, true],
    "a group without its removal": [group({ revoke }), group({}), way === "retained"],
    "a group without its line": [group({ bob: limit("bob") }), group({}), way === "retained"],
  };
  const update = async (t, ...versions) => {
    const [files, deployment] = [scratch(t), new Deployment()];
    const at = { connection: "local", path: files.write("f", ROOT + BOB), ...option };
    for (const version of versions) await deployment.up({ one: { ...at, ...version } });
    return {
      hasBob: files.read("f").includes("NOPASSWD"),
      warns: /removed or replaced returns/.test(deployment.output),
    };
  };

  for (const [name, [first, second, returns]] of Object.entries(UPDATES)) {
    test(`an update of ${way} work warns if a line returns: ${name}`, async (t) => {
      assert.deepEqual(await update(t, first, second), { hasBob: returns, warns: returns });
    });
  }

  test(`an update of ${way} work says for how long a line is back, if a new neighbour takes it over`, async (t) => {
    const files = scratch(t);
    const at = { connection: "local", path: files.write("f", ROOT + BOB) };
    const deployment = await new Deployment().up({ one: { ...at, ...option, ...revoke } });
    await deployment.up({ one: { ...at, ...option, ...revoke, regexp: "^al " }, heir: { ...at, ...revoke } });
    assert.match(deployment.output, /\+bob.*\nwarning: one .*back only until that one's write\.\nheir [^]*-bob/);
    assert.equal(files.read("f"), ROOT);
  });

  test(`an update of ${way} work that asks for the old line gives no warning`, async (t) => {
    assert.deepEqual(await update(t, limit("bob"), limit("bob", BOB.trim())), { hasBob: true, warns: false });
  });
}
