// Under --target and --exclude, a resource that has no step still has its text in the file.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { BlockInFile, LineInFile, SettingInFile } from "pulumi-lineinfile";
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

describe("a line that is left out, and changes section", { concurrency: true }, () => {
  const FLAGS = { target: [urnOf("bob", "BlockInFile")], exclude: [urnOf("PermitTTY")] };
  for (const [way, [start, programOf]] of Object.entries(WAYS))
    for (const [flag, urns] of Object.entries(FLAGS))
      test(`warns when the block above it goes, with --${flag}, ${way}`, async (t) => {
        const [stack, files] = [await start(t), scratch(t)];
        const path = files.write("f", FILE);
        await stack.up(programOf(path, ["bob", "PermitTTY"]));
        const { output } = await stack.up(programOf(path, ["PermitTTY"]), { [flag]: urns });
        assert.equal(files.read("f"), `${FILE}PermitTTY no\n`);
        assert.match(output, /text of resource "PermitTTY".* may now count in another section/);
      });

  test("asks for another up when a new block takes a setting in", async (t) => {
    const [stack, files] = [await startStack(t), scratch(t)];
    const where = { connection: "local", path: files.write("f", FILE) };
    const tries = () => void new SettingInFile("tries", { ...where, syntax: "sshd", key: "MaxAuthTries", value: 2 });
    const both = () => {
      tries();
      new BlockInFile("bob", { ...where, block: "Match User bob\n  Banner none", insertAfter: "^Port" });
    };
    await stack.up(tries);
    for (const run of [stack.preview, stack.up]) {
      const { output } = await run(both, { target: [urnOf("bob", "BlockInFile")] });
      assert.match(output, /leaves resource "tries".* out, and puts a heading above its line/);
    }
    await stack.up(both);
    assert.match(files.read("f"), /MaxAuthTries 2[^]*Match User bob/);
    await stack.destroy();
    assert.equal(files.read("f"), FILE);
  });
});

test("the preview heeds PULUMI_OPTION_EXCLUDE, and says that a dependency may be spared too", async (t) => {
  const [stack, files] = [await startStack(t), scratch(t)];
  const path = files.write("f", FILE);
  await stack.up(() => declare(path, ["UseDNS", "PermitTTY", "PrintMotd"]));
  const env = { PULUMI_OPTION_EXCLUDE: urnOf("PrintMotd") };
  const { output } = await stack.preview(() => declare(path, ["UseDNS"]), { env });
  assert.deepEqual(output.match(/^-\w.*/gm), ["-PermitTTY no"]);
  assert.match(output, /Pulumi spares it too/);
  await stack.up(() => declare(path, ["UseDNS"]), { env });
  assert.equal(files.read("f"), `${FILE}UseDNS no\nPrintMotd no\n`);
});
