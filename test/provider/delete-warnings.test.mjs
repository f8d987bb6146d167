// What a delete says of the other resources on its file.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Deployment } from "../support/deployment.mjs";
import { scratch } from "../support/scratch.mjs";

const NEEDED = /stays, because resource "body" needs it/;

/** A deployment of some edits to one file, and the function that makes a program of others. */
async function deployed(t, content, edits) {
  const files = scratch(t);
  const at = { connection: "local", path: files.write("f", content) };
  const programOf = (some) => Object.fromEntries(Object.entries(some).map(([name, one]) => [name, { ...at, ...one }]));
  return { files, programOf, deployment: await new Deployment().up(programOf(edits)) };
}

const [head, body] = [{ line: "[s]" }, { line: "k=1", within: { after: "^\\[s" } }];

test("text that another resource needs is not said to stay if that one goes too", async (t) => {
  for (const end of ["up", "destroy"]) {
    const { files, programOf, deployment } = await deployed(t, "x=1\n", { head, body });
    // The newest record is previewed first.
    await deployment.up(programOf({ head: { ...head, insertAfter: "^x" }, body }));
    assert.doesNotMatch((await deployment.preview({})).output, /warning/);
    assert.doesNotMatch((await (end === "up" ? deployment.up({}) : deployment.destroy())).output, /warning/);
    assert.equal(files.read("f"), "x=1\n");
  }
});

test("it is if that one stays, or keeps its work", async (t) => {
  const staying = await deployed(t, "x=1\n", { head, body });
  assert.match((await staying.deployment.preview(staying.programOf({ body }))).output, NEEDED);
  assert.match((await staying.deployment.up(staying.programOf({ body }))).output, NEEDED);

  for (const end of ["up", "destroy"]) {
    const { files, deployment } = await deployed(t, "x=1\n", { head, body: { ...body, onDestroy: "keep" } });
    assert.match((await deployment.preview({})).output, NEEDED);
    assert.match((await (end === "up" ? deployment.up({}) : deployment.destroy())).output, /warning: head .*stays/);
    assert.equal(files.read("f"), "x=1\n[s]\nk=1\n");
  }
});

test("a heading that returns above a kept setting warns in the preview and in destroy", async (t) => {
  const off = { kind: "replace", regexp: "^(Match User old)\\n(.*)\\n", replace: "#\\1\\n#\\2\\n" };
  const kept = { kind: "setting", syntax: "sshd", key: "MaxAuthTries", value: 3, onDestroy: "keep" };
  for (const isSavedSince of [false, true]) {
    const file = "Port 22\nMatch User old\n  Banner none\n";
    const { files, programOf, deployment } = await deployed(t, file, { off, kept });
    if (isSavedSince) await deployment.up(programOf({ off, kept }));
    assert.match((await deployment.preview({})).output, /warning: off .*section/);
    assert.match((await deployment.destroy()).output, /warning: off .*section/);
    assert.equal(files.read("f"), `${file}MaxAuthTries 3\n`);
  }
});
