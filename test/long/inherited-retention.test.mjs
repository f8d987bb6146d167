// retainOnDelete that a resource has from its parent, which only the engine works out.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, test } from "node:test";
import * as pulumi from "@pulumi/pulumi";
import { LineInFile } from "pulumi-lineinfile";
import { scratch } from "../support/scratch.mjs";
import { startProject, startStack } from "../support/stack.mjs";

const RETAINED = ["child", "grandchild", "late", "transformed"];
const RESTORED = ["overridden", "released", "namesake"];
const USERS = [...RETAINED, ...RESTORED];

// It is also run from its text, so it captures nothing.
const declare = async (path, users, isRetained) => {
  const at = { connection: "local", path };
  const group = (name, options) => new pulumi.ComponentResource("test:index:Group", name, {}, options);
  const retain = ({ props, opts }) => ({ props, opts: { ...opts, retainOnDelete: isRetained } });
  const outer = group("outer", { retainOnDelete: isRetained });
  await outer.urn.promise();
  await sleep(50);
  const options = {
    child: { parent: group("child", { retainOnDelete: isRetained }) },
    grandchild: { parent: group("inner", { parent: outer }) },
    late: { parent: outer },
    overridden: { parent: outer, retainOnDelete: false },
    released: { parent: group("released", { parent: outer, retainOnDelete: false }) },
    transformed: {
      parent: group("transformed", {
        transformations: [(one) => (one.name === "transformed" ? retain(one) : undefined)],
      }),
    },
    namesake: { parent: group("child", { parent: group("plain") }) },
  };
  for (const user of users)
    new LineInFile(`no-${user}`, { ...at, line: `${user} ALL`, state: "absent" }, options[user]);
  new LineInFile("all", { ...at, regexp: "^(?!root)", state: "absent" });
};

const WAYS = {
  inline: [startStack, (args) => () => declare(...args)],
  "under the CLI": [
    startProject,
    (args) =>
      `const { setTimeout: sleep } = require("node:timers/promises"); (${declare})(...${JSON.stringify(args)});`,
  ],
};
const fileOf = (users) => ["root", ...users].map((user) => `${user} ALL\n`).join("");

describe("retainOnDelete from a parent", { concurrency: 2 }, () => {
  for (const [way, [start, programOf]] of Object.entries(WAYS)) {
    test(`keeps a revoked line out through a neighbour's delete, ${way}`, async (t) => {
      const [stack, files] = [await start(t), scratch(t)];
      const program = programOf([files.write("f", fileOf(USERS)), USERS, true]);
      await stack.up(program);
      assert.deepEqual((await stack.preview(program)).changes, {});
      assert.doesNotMatch((await stack.destroy()).output, /warning: (all|no-)/);
      assert.equal(files.read("f"), fileOf(RESTORED));
    });
  }

  test("shows no diff for a resource that leaves", async (t) => {
    const [stack, files] = [await startStack(t), scratch(t)];
    const at = { connection: "local", path: files.write("f", "") };
    const program = (names) => () => {
      const parent = new pulumi.ComponentResource("test:index:Group", "group", {}, { retainOnDelete: true });
      for (const line of names) new LineInFile(line, { ...at, line }, line === "retained" ? { parent } : {});
    };
    await stack.up(program(["stays", "retained", "plain"]));
    assert.deepEqual((await stack.preview(program(["stays"]))).output.match(/^-\w+/gm), ["-plain"]);
  });

  test("ends when the parent gives it up", async (t) => {
    const [stack, files] = [await startStack(t), scratch(t)];
    const path = files.write("f", fileOf(USERS));
    for (const isRetained of [true, undefined]) await stack.up(() => declare(path, USERS, isRetained));
    await stack.destroy();
    assert.equal(files.read("f"), fileOf(USERS));
  });
});
