// Pulumi's resource options and CLI flags: the rows of docs/pulumi.md.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { describe, test } from "node:test";
import * as pulumi from "@pulumi/pulumi";
import { BlockInFile, EditsInFile, LineInFile } from "pulumi-lineinfile";
import { needs } from "../support/needs.mjs";
import { scratch } from "../support/scratch.mjs";
import { startSshd } from "../support/servers.mjs";
import { failure, startProject, startStack, urnOf } from "../support/stack.mjs";

async function setUp(t, contents) {
  const [stack, files] = [await startStack(t), scratch(t)];
  for (const [name, content] of Object.entries(contents)) files.write(name, content);
  return { stack, files, at: (name) => ({ connection: "local", path: files.path(name) }) };
}

describe("in any Pulumi program", { concurrency: 2 }, () => {
  test("ignoreChanges, aliases, an exported resource, a borrowed connection and --refresh", async (t) => {
    const foreign = "# BEGIN pulumi: other\ntheirs\n# END pulumi: other\n";
    const { stack, files, at } = await setUp(t, {
      edits: "",
      all: "k=1\n",
      block: foreign,
      one: "",
      two: "",
      second: "",
    });
    const program = (isFirst) => () => {
      const edits = isFirst ? { z: { line: "z" }, a: { line: "a" } } : { a: { line: "a" }, b: { line: "b" } };
      new EditsInFile("edits", { ...at("edits"), edits }, { ignoreChanges: ["edits"] });
      const all = new LineInFile(
        "all",
        { ...at("all"), regexp: "^k=", line: isFirst ? "k=2" : "k=3" },
        { transformations: [({ props, opts }) => ({ props, opts: { ...opts, ignoreChanges: ["*"] } })] },
      );
      new BlockInFile(
        isFirst ? "old" : "new",
        { ...at("block"), block: "x" },
        { aliases: isFirst ? [] : [{ name: "old" }] },
      );
      new BlockInFile("other", { ...at("block"), block: "ours" });
      const first = new LineInFile("first", { ...at(isFirst ? "one" : "two"), line: "1" });
      new LineInFile("second", { connection: first.connection, path: files.path("second"), line: "2" });
      return { all };
    };
    const { output, outputs } = await stack.up(program(true));
    assert.match(output, /warning: other .*already has a block with this marker.*“theirs”/);
    assert.ok(!("hints" in outputs.all));
    assert.doesNotMatch(
      (await stack.preview(program(true), { diff: true, expectNoChanges: true })).output,
      /Outputs|\[unknown\]/,
    );

    const before = ["edits", "block"].map(files.read);
    files.write("all", "k=drift\n");
    const preview = await stack.preview(program(false), { refresh: true });
    assert.equal(preview.output.match(/-k=drift\n\+k=2\n/g).length, 1);
    assert.match(preview.output, /first \(.*one\)\n@@ -1 \+0,0 @@\n-1\n/);
    assert.deepEqual((await stack.up(program(false))).changes, { update: 1, replace: 1 });
    assert.deepEqual(["edits", "block", "all", "one", "two"].map(files.read), [...before, "k=2\n", "", "1\n"]);
    assert.deepEqual((await stack.up(program(false))).changes, {});
  });

  test("--plan allows unknown values, also those that turn out to be secret", async (t) => {
    const { stack, files, at } = await setUp(t, { f: "", g: "" });
    const program = () => {
      const { revision } = new LineInFile("source", { ...at("f"), line: "x" });
      new EditsInFile("edits", { ...at("g"), edits: { z: { line: revision.apply(() => "z") }, a: { line: "a" } } });
      new LineInFile("late", { ...at("g"), line: revision.apply(() => pulumi.secret("hunter2")) });
    };
    const options = { plan: files.path("plan"), env: { PULUMI_EXPERIMENTAL: "true" } };
    await stack.preview(program, options);
    assert.doesNotMatch((await stack.up(program, options)).output + files.read("plan"), /hunter2/);
    assert.equal(files.read("g"), "z\na\nhunter2\n");
  });

  test("--continue-on-error passes a refused file, and --target spares a line that another wants", async (t) => {
    const { stack, files, at } = await setUp(t, { broken: "", f: "", shared: "" });
    const program = (version) => () => {
      new LineInFile("refused", { ...at("broken"), line: "x" });
      new LineInFile("next", { ...at("f"), line: new Promise((resolve) => setTimeout(resolve, 300, `v${version}`)) });
      if (version < 3) new LineInFile("maker", { ...at("shared"), line: "both" });
      new LineInFile("user", { ...at("shared"), line: "both" });
    };
    await stack.up(program(1));
    files.write("broken", "\0");
    assert.match(await failure(stack.up(program(2), { continueOnError: true })), /BINARY_FILE/);
    assert.equal(files.read("f"), "v2\n");
    assert.deepEqual((await stack.up(program(3), { target: [urnOf("maker")] })).changes, { delete: 1 });
    assert.equal(files.read("shared"), "both\n");
  });

  test("--parallel 1 finds the order of deletes that a hook needs, and touches nothing that stays", async (t) => {
    const { stack, files, at } = await setUp(t, { f: "" });
    // The lines must go in the order c, a, d, b, which is neither the program's nor its reverse.
    const validate = `sh ${files.path("hook")} %s`;
    const program = (names) => () => {
      for (const line of names) new LineInFile(line, { ...at("f"), line, validate });
    };
    const apply = async () => {
      files.write("hook", "");
      await stack.up(program("abcdz"));
      files.write("hook", `case $(tr -d 'yz\\n' <"$1") in abcd | abd | bd | b | '') ;; *) exit 1 ;; esac`);
    };
    await apply();
    assert.match(await failure(stack.destroy({ parallel: 1, target: [urnOf("a")] })), /VALIDATE_FAILED/);
    assert.equal(files.read("f"), "a\nb\nc\nd\nz\n");
    assert.deepEqual((await stack.up(program("zy"), { parallel: 1 })).changes, { create: 1, delete: 4 });
    assert.equal(files.read("f"), "z\ny\n");
    await apply();
    assert.doesNotMatch((await stack.destroy({ parallel: 1 })).output, /warning/);
    assert.equal(files.read("f"), "");
  });

  test("a new resource gets the host key that the stack has saved", needs("sshd"), async (t) => {
    const [first, stack, files] = [await startSshd(t), await startStack(t), scratch(t)];
    const program = (server, name) => () =>
      void new LineInFile(name, {
        connection: { ...server.connection, host: name === "old" ? "localhost" : "LOCALHOST" },
        path: files.write(name, ""),
        line: "x",
      });
    assert.equal((await stack.up(program(first, "old"))).output.match(/host key on first use: SHA256:/g).length, 1);
    await first.stop();
    const impostor = await startSshd(t, { port: first.connection.port });
    assert.match(await failure(stack.up(program(impostor, "new"))), /but the state has SHA256/);
    assert.equal(impostor.logins(), 0);
  });

  test("a relative local path starts at the project, also if main is outside it", async (t) => {
    const stack = await startProject(t, undefined, "../elsewhere");
    const project = stack.raw.workspace.workDir;
    await stack.up('new LineInFile("r", { connection: "local", path: "made", line: "x", create: true });');
    assert.equal(readFileSync(`${project}/made`, "utf8"), "x\n");
    assert.deepEqual((await stack.refresh()).changes, {});
  });
});
