// `pulumi up --replace` deletes a resource, and makes it anew under another id.
import assert from "node:assert/strict";
import { test } from "node:test";
import { BlockInFile, LineInFile } from "pulumi-lineinfile";
import { scratch } from "../support/scratch.mjs";
import { startStack, urnOf } from "../support/stack.mjs";

const FILE = "Port 22\nUsePAM yes\n";

test("replaced text goes to its anchor, and warns of each line that this leaves in another section", async (t) => {
  const [stack, files] = [await startStack(t), scratch(t)];
  const [one, two] = ["one", "two"].map((name) => ({ connection: "local", path: files.write(name, FILE) }));
  const block = "Match User bob\n  Banner none";
  const program = () => {
    new BlockInFile("heading", { ...one, block });
    new LineInFile("inner", { ...one, line: "  PasswordAuthentication yes", insertAfter: "Banner" });
    new LineInFile("root", { ...two, line: "PermitRootLogin no" });
    new BlockInFile("bob", { ...two, block });
  };
  await stack.up(program);
  const replace = [urnOf("heading", "BlockInFile"), urnOf("root")];
  for (const { output } of [await stack.preview(program, { replace }), await stack.up(program, { replace })])
    for (const name of ["inner", "root"]) assert.match(output, new RegExp(`above the text of resource "${name}"`));
  assert.match(files.read("one"), /UsePAM yes\n {2}PasswordAuthentication/);
  assert.match(files.read("two"), /END.*\nPermitRootLogin no\n$/);
  await stack.destroy();
  assert.deepEqual([files.read("one"), files.read("two")], [FILE, FILE]);
});

test("the delete of a drifted line says that its replacement may keep the original, as it then does", async (t) => {
  const [stack, files] = [await startStack(t), scratch(t)];
  const path = files.write("f", FILE);
  const program = () => void new LineInFile("port", { connection: "local", path, regexp: "^Port", line: "Port 23" });
  await stack.up(program);
  files.write("f", FILE.replace("22", "24"));
  for (const run of [stack.preview, stack.up])
    assert.match((await run(program, { replace: [urnOf("port")] })).output, /left alone. If the replacement .*Port 22/);
  await stack.destroy();
  assert.equal(files.read("f"), FILE);
});
