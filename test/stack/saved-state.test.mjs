// State that a release has saved must open in every later one. A fixture is never changed once its format is released.
// To add one for a new format: LINEINFILE_SAVE_FIXTURE=format-2 node --test test/stack/saved-state.test.mjs
import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import * as pulumi from "@pulumi/pulumi";
import { BlockInFile, EditsInFile, ItemInLine, LineInFile, ReplaceInFile } from "pulumi-lineinfile";
import { scratch } from "../support/scratch.mjs";
import { startServer } from "../support/servers.mjs";
import { startStack } from "../support/stack.mjs";

const FIXTURES = new URL("../fixtures/", import.meta.url);
const ORIGINALS = {
  conf: "[a]\r\nk=1\r\ngone\r\nL=x,y\r\n\r\n[b]\r\nport=3389",
  plain: "found\nk=1\n",
  "new/file": null,
};

const program =
  (connection, files, item = "z") =>
  () => {
    const at = (name) => ({ connection, path: files.path(name) });
    new LineInFile("set", {
      ...at("conf"),
      regexp: /^k=/,
      line: pulumi.secret("k=é"),
      within: { after: "^\\[a", before: "^\\[" },
      mode: "0600",
    });
    new LineInFile("cut", { ...at("conf"), line: "gone", state: "absent" });
    new ItemInLine("item", { ...at("conf"), key: "L", item, separator: ",", itemRegexp: "^y" });
    new ReplaceInFile("replace", { ...at("conf"), regexp: "3389", replace: "3391" });
    new BlockInFile("block", { ...at("conf"), block: "one\ntwo", prependNewline: true });
    new EditsInFile("edits", {
      ...at("plain"),
      connection: "local",
      edits: { z: { line: "found" }, a: { regexp: "^k=", line: "k=2" } },
    });
    new LineInFile("create", { ...at("new/file"), line: "x", create: true });
  };

async function setUp(t) {
  const [server, stack, files] = [await startServer(t), await startStack(t), scratch(t)];
  const { port, user, privateKey } = server.connection;
  // What differs from one run of the test to the next.
  const particulars = {
    ROOT: files.root,
    HOST_KEY: server.hostKey.trim(),
    PRIVATE_KEY: JSON.stringify(JSON.stringify(privateKey)).slice(3, -3),
    USER: `"user": "${user}"`,
    PORT: `"port": ${port}`,
  };
  const write = (contents) =>
    Object.entries(contents).forEach(([name, text]) => text !== null && files.write(name, text));
  const read = () => Object.fromEntries(Object.keys(ORIGINALS).map((name) => [name, files.read(name)]));
  return {
    stack,
    files,
    particulars,
    write,
    read,
    program: program(server.connection, files),
    updated: program(server.connection, files, "w"),
  };
}

if (process.env.LINEINFILE_SAVE_FIXTURE) {
  test("saves a fixture", async (t) => {
    const { stack, particulars, write, read, program } = await setUp(t);
    write(ORIGINALS);
    await stack.up(program);
    const { version, deployment } = await stack.raw.exportStack();
    const withoutPaths = (key, value) => (["sourcePosition", "stackTrace"].includes(key) ? undefined : value);
    let text = JSON.stringify({ files: read(), state: { version, deployment } }, withoutPaths, 1);
    for (const [name, value] of Object.entries(particulars)) text = text.replaceAll(value, `@${name}@`);
    assert.doesNotMatch(text, /PRIVATE KEY/);
    writeFileSync(new URL(`${process.env.LINEINFILE_SAVE_FIXTURE}.json.in`, FIXTURES), `${text}\n`);
  });
}

for (const name of readdirSync(FIXTURES)) {
  test(`${name} previews clean, updates and destroys exactly`, async (t) => {
    const { stack, files, particulars, write, read, program, updated } = await setUp(t);
    const fixture = JSON.parse(
      readFileSync(new URL(name, FIXTURES), "utf8").replace(/@([A-Z_]+)@/g, (_, key) => particulars[key]),
    );
    write(fixture.files);
    files.write("conf", fixture.files.conf, 0o600);
    await stack.raw.importStack(fixture.state);
    assert.equal(Object.keys(await stack.resources()).length, 7);

    const { changes, output } = await stack.preview(program);
    assert.deepEqual(changes, {});
    assert.doesNotMatch(output, /warning/);
    assert.deepEqual((await stack.up(updated)).changes, { update: 1 });
    assert.doesNotMatch((await stack.destroy()).output, /warning/);
    assert.deepEqual(
      [read(), files.list(), statSync(files.path("conf")).mode & 0o777],
      [ORIGINALS, ["conf", "plain"], 0o644],
    );
  });
}
