import assert from "node:assert/strict";
import { test } from "node:test";
import { BlockInFile, EditsInFile, fromAnsible, ItemInLine, ReplaceInFile } from "pulumi-lineinfile";
import { scratch } from "../support/scratch.mjs";
import { startServer } from "../support/servers.mjs";
import { startStack } from "../support/stack.mjs";

test("items, replacements, blocks and lists of edits", async (t) => {
  const [{ connection }, stack, files] = [await startServer(t), await startStack(t), scratch(t)];
  const ansibleBlock = (text) => `# BEGIN ANSIBLE MANAGED BLOCK\n${text}\n# END ANSIBLE MANAGED BLOCK\n`;
  const originals = {
    items: 'ARGS="quiet"\n',
    port: "port=3389\n",
    blocks: ansibleBlock("theirs"),
    edits: "k=1\nL=a\n",
  };
  for (const [name, content] of Object.entries(originals)) files.write(name, content);
  const at = (name) => ({ connection, path: files.path(name) });
  const program = (isFirst) => () => {
    for (const item of isFirst ? ["a", "b", "c"] : ["a", "c"])
      new ItemInLine(item, { ...at("items"), key: "ARGS", item });
    new ReplaceInFile("port", {
      ...at("port"),
      regexp: "(=)3389",
      replace: isFirst ? "\\13391" : "\\13392",
      ifMissing: "fail",
    });
    new BlockInFile("one", { ...at("blocks"), block: isFirst ? "1" : "uno" });
    new BlockInFile("two", { ...at("blocks"), block: "2" });
    const adopted = new BlockInFile("adopted", {
      connection,
      ...fromAnsible({ blockinfile: { dest: files.path("blocks"), content: "theirs" } }),
    });
    const edits = {
      z: { line: "steady" },
      y: { regexp: "^k=", line: isFirst ? "k=2" : "k=3" },
      ...(isFirst ? { x: { kind: "item", key: "L", item: "b" } } : { w: { line: "added" } }),
      v: { kind: "block", block: "text" },
    };
    new EditsInFile("many", { ...at("edits"), edits, validate: `sh -c 'echo >>${files.path("validated")}' %s` });
    return { adoptedChanged: adopted.changed };
  };
  const block = (name, text) => `# BEGIN pulumi: ${name}\n${text}\n# END pulumi: ${name}\n`;

  assert.equal((await stack.up(program(true))).outputs.adoptedChanged, false);
  assert.deepEqual(
    [files.read("edits"), files.read("validated")],
    [`k=2\nL=a b\nsteady\n${block("many/v", "text")}`, "\n"],
  );
  files.write("items", files.read("items").replace("b c", "b mine c"));

  const { output } = await stack.preview(program(false));
  assert.match(output, /many \(.*\)\n@@ -1,2 \+1,2 @@\n-k=2\n-L=a b\n\+k=3\n\+L=a\n@@ -6,0 \+7 @@\n\+added\n(?![-+@])/);
  await stack.up(program(false));
  assert.deepEqual(Object.keys(originals).map(files.read), [
    'ARGS="quiet a mine c"\n',
    "port=3392\n",
    ansibleBlock("theirs") + block("one", "uno") + block("two", "2"),
    `k=3\nL=a\nsteady\n${block("many/v", "text")}added\n`,
  ]);

  await stack.destroy();
  assert.deepEqual(
    Object.keys(originals).map(files.read),
    Object.values({ ...originals, items: 'ARGS="quiet mine"\n' }),
  );
});
