import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { test } from "node:test";
import * as pulumi from "@pulumi/pulumi";
import * as lineinfile from "pulumi-lineinfile";

test("a program runs under mocks, in order, and loads nothing that could dial", async () => {
  const seen = [];
  await pulumi.runtime.setMocks({
    newResource: (resource) => (
      seen.push(resource),
      { id: resource.name, state: { ...resource.inputs, changed: true } }
    ),
    call: ({ inputs }) => inputs,
  });
  const at = { connection: { host: "127.0.0.1", port: 1 }, path: "/f" };
  const types = ["LineInFile", "ItemInLine", "BlockInFile", "ReplaceInFile", "EditsInFile"];
  const resources = types.map((type) => new lineinfile[type](type, { ...at, regexp: /^k/i }));
  const outputs = await new Promise((resolve) =>
    pulumi.all([resources[4].changed, resources[0].path, resources[0].line]).apply(resolve),
  );

  assert.deepEqual(outputs, [true, "/f", undefined]);
  assert.deepEqual(
    seen.map(({ type }) => type),
    types.map((type) => `pulumi-nodejs:dynamic/lineinfile:${type}`),
  );
  assert.deepEqual(seen[0].inputs.regexp, { source: "^k", flags: "i" });
  // This text is in every user's state. If it changes, every resource of theirs is updated.
  assert.equal(
    seen[0].inputs.__provider,
    'exports.handler=()=>require("node:module").createRequire(process.cwd()+"/")("pulumi-lineinfile/provider").provider',
  );
  const loaded = Object.keys(createRequire(import.meta.url).cache);
  assert.deepEqual(
    loaded.filter((path) => /node_modules\/(ssh2|diff|sshpk)\/|dist\/(provider|host|text)\//.test(path)),
    [],
  );
});
