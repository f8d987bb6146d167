import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { test } from "node:test";
import { promisify } from "node:util";
import * as pulumi from "@pulumi/pulumi";
import { LineInFile } from "pulumi-lineinfile";
import { ROOT } from "../../tools/scratch-stack.mjs";
import { needs } from "../support/needs.mjs";
import { scratch } from "../support/scratch.mjs";
import { recordingShell, startSshd } from "../support/servers.mjs";
import { failure, startStack } from "../support/stack.mjs";

test(
  "dozens of resources on one file: program order, exact destroy, and the least traffic",
  needs("sshd"),
  async (t) => {
    const shell = recordingShell(t);
    const [server, stack, files] = [await startSshd(t, { env: { PATH: shell.PATH } }), await startStack(t), scratch(t)];
    const numbers = [...Array(12).keys()];
    const original = numbers.map((n) => `gone${n}\r\nk${n}=old\r\n`).join("") + "end";
    const path = files.write("f", original);
    const program = () => {
      for (const n of numbers) {
        // Each has a host of its own making, and the earlier lines are known last.
        const connection = { ...server.connection, host: pulumi.interpolate`${server.connection.host}` };
        const slow = new Promise((resolve) => setTimeout(resolve, 200 - 15 * n, `new${n}`));
        new LineInFile(`add${n}`, { connection, path, line: slow });
        new LineInFile(`set${n}`, { connection, path, regexp: `^k${n}=`, line: `k${n}=new` });
        new LineInFile(`cut${n}`, { connection, path, line: `gone${n}`, state: "absent" });
        if (n < 4) new LineInFile(`made${n}`, { connection, path: files.path("new/file"), line: `${n}`, create: true });
      }
    };
    const traffic = async (operation) => {
      const logins = server.logins();
      shell.clear();
      const result = await operation();
      return {
        ...result,
        counts: { logins: server.logins() - logins, reads: shell.requests("read"), writes: shell.requests("write") },
      };
    };

    const preview = await traffic(() => stack.preview(program));
    assert.deepEqual(
      preview.output.match(/^\+new\d+/gm),
      numbers.map((n) => `+new${n}`),
    );
    assert.deepEqual(preview.counts, { logins: 1, reads: 2, writes: 0 });

    assert.deepEqual((await traffic(() => stack.up(program))).counts, { logins: 1, reads: 2, writes: 40 });
    assert.equal(
      files.read("f"),
      [...numbers.map((n) => `k${n}=new`), "end", ...numbers.map((n) => `new${n}`), ""].join("\r\n"),
    );
    assert.deepEqual(
      Object.values(await stack.resources()).flatMap(({ dependencies = [] }) => dependencies),
      [],
    );

    const again = await traffic(() => stack.up(program));
    assert.deepEqual([again.changes, again.counts], [{}, { logins: 1, reads: 2, writes: 0 }]);

    const destroy = await traffic(() => stack.destroy());
    const { logins, reads, writes } = destroy.counts;
    assert.deepEqual([files.read("f"), files.list(), logins], [original, ["f"], 1]);
    // A delete reads only if its neighbours are all still covered, and their records may arrive during that read. So the
    // counts depend on Pulumi's timing, but no delete writes twice, and not every one reads.
    assert.ok(writes <= 40 && reads < 40, `${reads} reads and ${writes} writes`);
    assert.doesNotMatch(destroy.output, /warning/);
  },
);

test("hosts are read side by side, although Pulumi asks about one resource at a time", needs("sshd"), async (t) => {
  const [gate, stack] = [scratch(t), await startStack(t)];
  // No host's shell starts until all three have been dialled.
  const barrier = gate.write(
    "barrier",
    `#!/bin/sh\ntouch ${gate.root}/$$.here\nfor _ in $(seq 200); do [ "$(ls ${gate.root}/*.here | wc -l)" -ge 3 ] && exec sh; sleep 0.1; done`,
    0o755,
  );
  const servers = await Promise.all([1, 2, 3].map(() => startSshd(t, { config: [`ForceCommand ${barrier}`] })));
  const program = () =>
    void servers.map(
      ({ connection, files }, n) => new LineInFile(`r${n}`, { connection, path: files.write("f", ""), line: "x" }),
    );
  assert.equal((await stack.preview(program)).output.match(/^\+x$/gm).length, 3);
});

test("a resource that fails does not hold up the next one on its file", async (t) => {
  const [stack, files] = [await startStack(t), scratch(t)];
  const at = { connection: "local", path: files.write("f", "") };
  const program = () => {
    new LineInFile("refused", { ...at, line: "a", validate: "false %s" });
    new LineInFile("next", { ...at, line: "b" });
  };
  assert.match(await failure(stack.up(program, { continueOnError: true })), /VALIDATE_FAILED/);
  assert.equal(files.read("f"), "b\n");

  // In a process of its own, because the test runner would take the program's rejection for the test's.
  const script = `
    import { LineInFile } from "pulumi-lineinfile";
    import { scratchStack } from "./tools/scratch-stack.mjs";
    const at = ${JSON.stringify(at)};
    const stack = await scratchStack(${JSON.stringify(files.path("stack"))}, async () => {
      new LineInFile("broken", { ...at, line: Promise.reject(new Error("no such value")) });
      new LineInFile("next", { ...at, line: "c" });
    });
    await stack.up().catch((error) => console.log(error.message));`;
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], {
    cwd: ROOT,
    timeout: 120_000,
  });
  assert.match(stdout, /no such value/);
});
