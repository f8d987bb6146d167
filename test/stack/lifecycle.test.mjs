// The rows of the table in docs/lifecycle.md, on the real engine. An operation costs seconds, so each does several jobs.
import assert from "node:assert/strict";
import { statSync, symlinkSync } from "node:fs";
import { test } from "node:test";
import * as pulumi from "@pulumi/pulumi";
import { LineInFile } from "pulumi-lineinfile";
import { scratch } from "../support/scratch.mjs";
import { startServer } from "../support/servers.mjs";
import { failure, startStack, urnOf } from "../support/stack.mjs";

test("preview, up, drift, refresh, update, replace and destroy", async (t) => {
  const [{ connection, hostKey }, stack, files] = [await startServer(t), await startStack(t), scratch(t)];
  const ORIGINAL = "found\nk=1\nrevoked\ntheirs\nlast";
  const path = files.write("f", ORIGINAL);
  for (const name of ["first", "second"]) files.write(name, "");
  symlinkSync(path, files.path("link"));
  const program =
    ({ version = 1, moving = "first", by = path } = {}) =>
    () => {
      const line = (name, args) => new LineInFile(name, { connection, path, ...args });
      const set = line("set", { path: by, regexp: /^k=/, line: `k=v${version}` });
      const adopted = line("adopted", { line: version === 1 ? "found" : "found again" });
      line("added", { line: `added ${version}`, insertAfter: "^k=v", diffContext: 1 });
      const steady = line("steady", { line: "steady" });
      line("revoke", { line: "revoked", state: "absent", onDestroy: "keep" });
      line("take", { line: "theirs", onDestroy: "remove" });
      line("moving", { path: files.path(moving), line: "here" });
      const results = ({ changed, found, revision, hostKey, backupFile, insertAfter }) => ({
        changed,
        found,
        revision,
        hostKey,
        backupFile,
        insertAfter,
      });
      return { set: results(set), adopted: results(adopted), steady: steady.revision, line: set.line };
    };
  let first;

  await t.test("preview prints a coloured diff on top of the earlier edits, and writes nothing", async () => {
    const before = statSync(path).ctimeMs;
    const { output } = await stack.preview(program(), { color: "always" });
    assert.ok(output.includes("-k=1\x1b[0m") && output.includes("\x1b[38;5;2m+k=v1"), output);
    const heading = `added (127.0.0.1:${connection.port}:${path})`;
    // eslint-disable-next-line no-control-regex
    const plain = output.replace(/\x1b\[[\d;]*m/g, "").replace(/^ {4}/gm, "");
    assert.ok(plain.includes(`${heading}\n@@ -2,2 +2,3 @@\n k=v1\n+added 1\n revoked\n`), plain);
    assert.deepEqual([files.read("f"), statSync(path).ctimeMs], [ORIGINAL, before]);
  });

  await t.test("up applies, adopts, and gives outputs", async () => {
    first = (await stack.up(program())).outputs;
    assert.equal(files.read("f"), "found\nk=v1\nadded 1\ntheirs\nlast\nsteady\n");
    assert.deepEqual([first.set.changed, first.set.found, first.adopted.changed, first.line], [true, 1, false, "k=v1"]);
    assert.equal(first.set.hostKey, hostKey.trim());
    assert.deepEqual((await stack.up(program())).changes, {});
  });

  await t.test("drift shows in a plain preview and in a refresh, and up mends it", async () => {
    files.write("f", `top\n${files.read("f").replace("k=v1", "k=drift")}`);
    const preview = await stack.preview(program());
    assert.deepEqual(preview.changes, { update: 1 });
    assert.match(preview.output, /-k=drift\n\+k=v1\n/);

    const refresh = await stack.refresh();
    assert.deepEqual(refresh.changes, { update: 1 });
    assert.match(refresh.output, /set \(.*\) has drifted/);
    assert.equal((await stack.resources()).set.outputs.drifted, true);

    const { outputs } = await stack.up(program());
    assert.equal(files.read("f"), "top\nfound\nk=v1\nadded 1\ntheirs\nlast\nsteady\n");
    assert.deepEqual([outputs.set.revision === first.set.revision, outputs.steady === first.steady], [false, true]);
  });

  await t.test("an update keeps each line's place; only another file is a replacement", async () => {
    const { changes } = await stack.up(program({ version: 2, moving: "second", by: files.path("link") }));
    assert.deepEqual(changes, { update: 3, replace: 1 });
    assert.deepEqual(["f", "first", "second"].map(files.read), [
      "top\nfound again\nk=v2\nadded 2\ntheirs\nlast\nsteady\n",
      "",
      "here\n",
    ]);
  });

  await t.test("--replace deletes first, and its preview shows both halves", async () => {
    const [same, replace] = [program({ version: 2, moving: "second" }), [urnOf("set"), urnOf("moving")]];
    const { output } = await stack.preview(same, { replace });
    assert.match(output, /-k=v2\n\+k=1\n[^]*-k=1\n\+k=v2\n/);
    const { changes } = await stack.up(same, { replace });
    assert.deepEqual([changes, files.read("second")], [{ replace: 2 }, "here\n"]);
  });

  await t.test("--target updates one resource of a file alone", async () => {
    const { changes } = await stack.up(program({ version: 3, moving: "second" }), { target: [urnOf("added")] });
    assert.deepEqual(changes, { update: 1 });
    assert.match(files.read("f"), /^k=v2\nadded 3$/m);
    assert.ok(Object.values(await stack.resources()).every(({ inputs }) => !("hints" in inputs)));
  });

  await t.test("destroy gives the first original, honours onDestroy, and prints its diffs", async () => {
    const { output } = await stack.destroy();
    assert.deepEqual(["f", "second"].map(files.read), ["top\nfound\nk=1\nlast", ""]);
    assert.match(output, /-k=v2\n\+k=1\n/);
  });
});

test("check reports every bad option at once, with no stack trace, and a refused edit fails the preview", async (t) => {
  const [stack, files] = [await startStack(t), scratch(t)];
  const bad = () =>
    void new LineInFile("bad", {
      connection: { host: "127.0.0.1", port: "22" },
      dest: "/f",
      regexp: "(",
      insertafter: "x",
      mode: 644,
    });
  const output = await failure(stack.preview(bad));
  for (const expected of [
    /port must be a whole number/,
    /Did you mean path\?/,
    /Did you mean insertAfter\?/,
    /never closed/,
    /looks like octal/,
  ]) {
    assert.match(output, expected);
  }

  const at = { connection: "local", path: files.write("f", "k=1\n") };
  const fight = () => {
    new LineInFile("two", { ...at, regexp: "^k=", line: "k=2" });
    new LineInFile("three", { ...at, regexp: "^k=", line: "k=3" });
  };
  const refused = await failure(stack.preview(fight));
  assert.match(refused, /resource "three" and resource "two" fight/);
  assert.doesNotMatch(output + refused, /dist\/(provider|text|host)/);

  // A second program in this process, on the same file, must not wait for the failed one.
  await stack.up(() => void new LineInFile("two", { ...at, regexp: "^k=", line: "k=2" }));
  assert.equal(files.read("f"), "k=2\n");
});

test("unknown inputs and what an earlier step provides are notes in preview", async (t) => {
  const [{ connection }, stack, files] = [await startServer(t), await startStack(t), scratch(t)];
  files.write("stale", "already\n");
  const program = () => {
    const afterWrite = `echo '[s]' >${files.path("late")}; : >${files.path("stale")}`;
    const installer = new LineInFile("installer", {
      connection,
      path: files.path("log"),
      line: "x",
      create: true,
      afterWrite,
    });
    const after = { dependsOn: installer };
    new LineInFile("late", { connection, path: files.path("late"), line: "k", within: { after: "^\\[s" } }, after);
    new LineInFile("stale", { connection, path: files.path("stale"), line: "already" }, after);
    new LineInFile("unknown", {
      connection,
      path: files.path("log"),
      line: pulumi.interpolate`r=${installer.revision}`,
    });
    new LineInFile("nowhere", {
      connection: installer.revision.apply(() => connection),
      path: files.path("log"),
      line: "y",
    });
  };
  const { output } = await stack.preview(program);
  assert.match(output, /late \(.*\): no diff yet.*does not exist/);
  assert.match(output, /unknown: no diff yet: line will be known/);
  assert.match(output, /nowhere: no diff yet: connection will be known/);
  await stack.up(program);
  assert.deepEqual([files.read("late"), files.read("stale")], ["[s]\nk\n", "already\n"]);
  assert.match(files.read("log"), /^x\nr=\w+\ny\n$/);
});

test("a rename leaves the file alone and keeps the original, with an alias or without", async (t) => {
  const [stack, files] = [await startStack(t), scratch(t)];
  const at = { connection: "local", path: files.write("f", "a=1\nb=1\n") };
  const program = (suffix) => () => {
    new LineInFile(`a${suffix}`, { ...at, regexp: "^a=", line: "a=2" }, { aliases: suffix ? [{ name: "a" }] : [] });
    new LineInFile(`b${suffix}`, { ...at, regexp: "^b=", line: "b=2" });
    new LineInFile("ignored", { ...at, line: `c${suffix}` }, { ignoreChanges: ["*"] });
  };
  await stack.up(program(""));
  const { output, changes } = await stack.up(program("-renamed"));
  assert.deepEqual([changes, files.read("f")], [{ create: 1, delete: 1 }, "a=2\nb=2\nc\n"]);
  assert.doesNotMatch(output, /warning/);
  await stack.destroy();
  assert.equal(files.read("f"), "a=1\nb=1\n");
});
