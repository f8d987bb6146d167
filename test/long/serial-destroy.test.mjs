// A delete that must end before its neighbour's begins, so that it cannot wait for that record.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { LineInFile, ReplaceInFile } from "pulumi-lineinfile";
import { scratch } from "../support/scratch.mjs";
import { startStack, urnOf } from "../support/stack.mjs";

const SSHD = "Port 22\nMatch User al\n  Banner none\n  PermitTTY yes\n  MaxSessions 4\n";
const renamed = (text) => text.replace("User al", "User al,bob");

/** Two lines of one section. With `isChained`, the second depends on the first, and so is deleted before it. */
const pair = (path, isChained) => () => {
  const at = { connection: "local", path };
  const banner = new LineInFile("banner", { ...at, regexp: "Banner", line: "  Banner /a" });
  new LineInFile("tty", { ...at, regexp: "PermitTTY", line: "  PermitTTY no" }, isChained ? { dependsOn: banner } : {});
};

describe("a destroy that goes one by one", { concurrency: 2 }, () => {
  for (const [way, isChained, flags] of [
    ["for a dependency", true, {}],
    ["under --parallel 1", false, { parallel: 1 }],
  ]) {
    test(`gives no false warning below a renamed heading, ${way}`, async (t) => {
      const [stack, files] = [await startStack(t), scratch(t)];
      await stack.up(pair(files.write("f", SSHD), isChained));
      files.write("f", renamed(files.read("f")));
      assert.doesNotMatch((await stack.destroy(flags)).output, /warning/);
      assert.equal(files.read("f"), renamed(SSHD));
    });
  }

  test("takes a target's line back there, and leaves the other's", async (t) => {
    const [stack, files] = [await startStack(t), scratch(t)];
    await stack.up(pair(files.write("f", SSHD)));
    files.write("f", renamed(files.read("f")));
    assert.doesNotMatch((await stack.destroy({ target: [urnOf("tty")] })).output, /warning/);
    assert.equal(files.read("f"), renamed(SSHD).replace("none", "/a"));
  });

  test("warns once of a line that someone has changed", async (t) => {
    const [stack, files] = [await startStack(t), scratch(t)];
    await stack.up(pair(files.write("f", SSHD), true));
    files.write("f", files.read("f").replace("PermitTTY no", "PermitTTY NO"));
    assert.deepEqual((await stack.destroy()).output.match(/warning: \w+/g), ["warning: tty"]);
    assert.equal(files.read("f"), SSHD.replace("yes", "NO"));
  });

  test("does not blame someone for what a later keeper has removed", async (t) => {
    const [stack, files] = [await startStack(t), scratch(t)];
    const at = { connection: "local", path: files.write("f", "root ALL\nbob NOPASSWD: ALL\n") };
    const strip = (options) => new ReplaceInFile("strip", { ...at, regexp: "NOPASSWD: ", replace: "" }, options);
    await stack.up(() => void strip());
    await stack.up(() => {
      const dependsOn = new LineInFile("revoke", { ...at, regexp: "^bob ", state: "absent", onDestroy: "keep" });
      strip({ dependsOn });
    });
    assert.doesNotMatch((await stack.destroy()).output, /warning/);
    assert.equal(files.read("f"), "root ALL\n");
  });
});
