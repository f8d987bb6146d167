// Under --target and --exclude, a resource that has no step still has its text in the file.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { BlockInFile, LineInFile } from "pulumi-lineinfile";
import { scratch } from "../support/scratch.mjs";
import { startProject, startStack, urnOf } from "../support/stack.mjs";

const FILE = "Port 22\nUsePAM yes\n";

// It is also run from its text, so it captures nothing.
function declare(path, names) {
  const where = { connection: "local", path };
  for (const name of names) {
    if (name === "bob") new BlockInFile(name, { ...where, block: "Match User bob\n  Banner none" });
    else new LineInFile(name, { ...where, line: `${name} no` });
  }
}

const WAYS = {
  inline: [startStack, (path, names) => () => declare(path, names)],
  "under the CLI": [startProject, (...args) => `(${declare})(...${JSON.stringify(args)});`],
};
const warnedIn = ({ output }) =>
  [...output.matchAll(/text of resource "(\w+)".* heading of resource "bob"/g)].map((one) => one[1]);

describe("new text under the heading of a resource that is left out", { concurrency: true }, () => {
  for (const [way, [start, programOf]] of Object.entries(WAYS)) {
    test(`warns if that is declared after it, ${way}`, async (t) => {
      const [stack, files] = [await start(t), scratch(t)];
      const path = files.write("f", FILE);
      await stack.up(programOf(path, ["bob"]));
      const program = programOf(path, ["PermitRootLogin", "bob", "PermitTTY"]);
      const target = [urnOf("PermitRootLogin"), urnOf("PermitTTY")];
      for (const run of [stack.preview, stack.up])
        assert.deepEqual(warnedIn(await run(program, { target })), ["PermitRootLogin"]);
      assert.deepEqual(warnedIn(await stack.up(program, { target })), []);
      await stack.destroy();
      assert.equal(files.read("f"), FILE);
    });
  }

  test("warns too if that has left the program, and is spared", async (t) => {
    const [stack, files] = [await startStack(t), scratch(t)];
    const path = files.write("f", FILE);
    await stack.up(() => declare(path, ["UseDNS", "bob"]));
    const program = () => declare(path, ["UseDNS", "PermitRootLogin"]);
    for (const run of [stack.preview, stack.up]) {
      const result = await run(program, { target: [urnOf("UseDNS"), urnOf("PermitRootLogin")] });
      assert.deepEqual(warnedIn(result), ["PermitRootLogin"]);
      assert.doesNotMatch(result.output, /^-Match User bob/m);
    }
    assert.match(files.read("f"), /Match User bob[^]*PermitRootLogin/);
  });

  test("and so it does under --exclude, whose preview shows only the deletes that will happen", async (t) => {
    const [stack, files] = [await startStack(t), scratch(t)];
    const path = files.write("f", FILE);
    await stack.up(() => declare(path, ["UseDNS", "bob"]));
    for (const run of [stack.preview, stack.up]) {
      const result = await run(() => declare(path, ["PermitRootLogin"]), { exclude: [urnOf("bob", "BlockInFile")] });
      assert.deepEqual(warnedIn(result), ["PermitRootLogin"]);
      assert.deepEqual(result.output.match(/^-\w.*/gm), ["-UseDNS no"]);
    }
  });
});
