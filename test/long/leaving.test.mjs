// Law 5 for the resources that leave a program.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { join } from "node:path";
import { describe, test } from "node:test";
import { promisify } from "node:util";
import * as pulumi from "@pulumi/pulumi";
import { LineInFile } from "pulumi-lineinfile";
import { ROOT } from "../../tools/scratch-stack.mjs";
import { scratch } from "../support/scratch.mjs";
import { failure, startProject, startStack, urnOf } from "../support/stack.mjs";

// It is also run from its text, so it captures nothing.
const declare = (path, names, hasFault) => {
  const all = {
    stays: { regexp: "^a=", line: "a=2" },
    changed: { regexp: "^a=", line: "a=3" },
    leaves: { regexp: "^b=", line: "b=2" },
    retained: { line: "retained" },
    kept: { line: "kept", onDestroy: "keep" },
    secret: { path: `${path}.2`, line: pulumi.secret("hunter2") },
  };
  for (const name of names)
    new LineInFile(
      name.replace("changed", "stays"),
      { connection: "local", path, ...all[name] },
      { retainOnDelete: name === "retained" },
    );
  // The test runner would take an inline program's exception for the test's.
  if (hasFault && process.argv[1].endsWith(".test.mjs")) void pulumi.log.error("a fault of the program");
  else if (hasFault) throw new Error("a fault of the program");
};

const WAYS = {
  inline: [
    startStack,
    (...args) =>
      () =>
        declare(...args),
  ],
  "under the CLI": [startProject, (...args) => `(${declare})(...${JSON.stringify(args)});`],
};

describe("a resource that leaves the program", { concurrency: true }, () => {
  for (const [way, [start, programOf]] of Object.entries(WAYS)) {
    test(`prints its diff in the preview, ${way}`, async (t) => {
      const [stack, files] = [await start(t), scratch(t)];
      const path = files.write("f", "a=1\nb=1\n");
      files.write("f.2", "");
      assert.doesNotMatch(
        (await stack.up(programOf(path, ["stays", "leaves", "kept", "secret", "retained"]))).output,
        /could not read/,
      );

      const { output, changes } = await stack.preview(programOf(path, ["changed"]));
      assert.deepEqual([changes, files.read("f")], [{ update: 1, delete: 4 }, "a=2\nb=2\nkept\nretained\n"]);
      assert.match(output, /-a=2\n\+a=3\n[^]*leaves \(.*\)\n@@ -2 \+2 @@\n-b=2\n\+b=1\n/);
      assert.match(output, /secret \(.*\)\n1 changed line \(\+0 -1\), not shown/);
      assert.doesNotMatch(output, /kept|retained|hunter2|left alone/);

      assert.doesNotMatch(await failure(stack.preview(programOf(path, ["stays"], true))), /b=1/);
      const targeted = await stack.preview(programOf(path, ["changed", "kept"]), { target: [urnOf("stays")] });
      assert.doesNotMatch(targeted.output, /b=1/);
    });
  }

  test("and preview-destroy prints what destroy then does", async (t) => {
    const [stack, files] = [await startStack(t), scratch(t)];
    const path = files.write("f", "a=1\nb=1\n");
    files.write("f.2", "");
    await stack.up(() => declare(path, ["stays", "leaves", "secret"]));
    files.write("f", "a=2\nb=theirs\n");
    const { workDir: cwd, envVars } = stack.raw.workspace;
    const cli = (...args) =>
      promisify(execFile)(join(ROOT, "dist/cli/main.js"), args, { cwd, env: { ...process.env, ...envVars } });

    const { stdout } = await cli("preview-destroy", "--stack", "dev");
    assert.match(stdout, /stays \(.*\)\n@@ -1 \+1 @@\n-a=2\n\+a=1\n/);
    assert.match(stdout, /warning: leaves .*left alone\. Not put back: “b=1”/);
    assert.doesNotMatch(stdout, /hunter2/);
    assert.deepEqual([files.read("f"), files.read("f.2")], ["a=2\nb=theirs\n", "hunter2\n"]);
    const unread = cli("preview-destroy", "--stack", "dev");
    unread.child.stdout.destroy();
    assert.equal((await unread).stderr, "");
    await assert.rejects(cli("preview-destroy", "--stack", "other"), { code: 1, stderr: /check --stack/ });
    await assert.rejects(cli("destroy"), { code: 2, stderr: /Usage/ });

    const linesOf = (text) =>
      text
        .split("\n")
        .filter((line) => /^([-+@]\S|warning|\d+ changed)/.test(line))
        .sort();
    assert.deepEqual(linesOf((await stack.destroy()).output), linesOf(stdout));
  });

  test("preview-destroy and destroy agree on what a neighbour keeps", async (t) => {
    const [stack, files] = [await startStack(t), scratch(t)];
    const revoke = (name, file, more, options) =>
      new LineInFile(
        name,
        { connection: "local", path: files.path(file), regexp: `^(${name}|bob)`, state: "absent", ...more },
        options,
      );
    const names = ["kept", "early", "late"];
    for (const name of names) files.write(name, "root\nhunter2\nbob\n");
    await stack.up(() => {
      revoke("retainedEarly", "early", {}, { retainOnDelete: true });
      for (const name of names) revoke(name, name);
      revoke("keeper", "kept", { onDestroy: "keep" });
      revoke("retainedLate", "late", {}, { retainOnDelete: true });
      const secret = { connection: "local", path: files.path("late"), line: pulumi.secret("hunter2") };
      new LineInFile("secret", secret, { retainOnDelete: true });
    });
    const { workDir: cwd, envVars } = stack.raw.workspace;
    const { stdout } = await promisify(execFile)(
      join(ROOT, "dist/cli/main.js"),
      ["preview-destroy", "--stack", "dev"],
      {
        cwd,
        env: { ...process.env, ...envVars },
      },
    );
    assert.deepEqual(stdout.match(/^\w+(?= \()/gm), ["late"]);
    assert.doesNotMatch(stdout, /hunter2/);
    await stack.destroy();
    assert.deepEqual(
      names.filter((name) => files.read(name).includes("bob")),
      ["late"],
    );
  });
});
