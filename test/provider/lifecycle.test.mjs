import assert from "node:assert/strict";
import { rmSync, symlinkSync } from "node:fs";
import { test } from "node:test";
import { EDIT, NEW, OLD } from "../support/checks.mjs";
import { Deployment, withEnv } from "../support/deployment.mjs";
import { scratch } from "../support/scratch.mjs";
import { startServer } from "../support/servers.mjs";

function local(t, content = OLD) {
  const files = scratch(t);
  return { files, at: { connection: "local", path: files.write("f", content) } };
}

test("a saved hook guards destroy, and the error names the way past it", async (t) => {
  const { files, at } = local(t);
  const deployment = await new Deployment().up({ r: { ...at, ...EDIT, validate: "grep -q k=2 %s" } });
  await assert.rejects(deployment.destroy(), /VALIDATE_FAILED[^]*LINEINFILE_SKIP_HOOKS=true/);
  assert.equal(files.read("f"), NEW);
  await withEnv({ LINEINFILE_SKIP_HOOKS: "true" }, () => deployment.destroy());
  assert.equal(files.read("f"), OLD);
});

test("a delete that validate refuses goes after the one that builds on it", async (t) => {
  const { files, at } = local(t);
  const validate = `sh -c 'grep -q defined "$0" || ! grep -q used "$0"' %s`;
  await (
    await new Deployment().up({ a: { ...at, line: "defined", validate }, b: { ...at, line: "used", validate } })
  ).destroy();
  assert.equal(files.read("f"), OLD);
});

test("a created file and an added newline outlive the resource that made them", async (t) => {
  for (const original of [null, "no newline"]) {
    const { files, at } = local(t, original ?? "");
    if (original === null) rmSync(at.path);
    const b = { ...at, line: "b", create: true };
    const deployment = await new Deployment().up({ a: { ...b, line: "a" }, b });
    await (await deployment.up({ b })).destroy();
    assert.equal(files.read("f"), original);
  }
});

test("a rename of any kind of resource leaves the file alone, and keeps the original", async (t) => {
  const { files, at } = local(t, "gone\nL=a,old\np=1\n");
  const edits = [
    { line: "gone", state: "absent" },
    { kind: "item", key: "L", item: "b", separator: "," },
    { kind: "item", key: "L", item: "old", separator: ",", state: "absent" },
    { kind: "replace", regexp: "=1", replace: "=2" },
    { kind: "block", marker: "#{mark}", block: "x" },
  ];
  const program = (prefix) => Object.fromEntries(edits.map((edit, n) => [prefix + n, { ...at, ...edit }]));
  const deployment = await new Deployment().up(program("old"));
  const applied = files.read("f");
  await deployment.up(program("new"));
  assert.deepEqual([files.read("f"), deployment.output], [applied, ""]);
  await deployment.destroy();
  assert.deepEqual([files.read("f"), deployment.output.includes("warning")], ["gone\nL=a,old\np=1\n", false]);
});

test('onDestroy: "remove" takes out text that was there first, and puts nothing back', async (t) => {
  const { files, at } = local(t, "k=1\nL=a b\ngone\n#BEGIN\nx\n#END\np=1\n");
  const edits = {
    line: EDIT,
    item: { kind: "item", key: "L", item: "a" },
    absent: { line: "gone", state: "absent" },
    block: { kind: "block", marker: "#{mark}", block: "x" },
    replace: { kind: "replace", regexp: "^p=1", replace: "p=2" },
  };
  const deployment = await (
    await new Deployment().up({ r: { ...at, kind: "edits", edits, onDestroy: "remove" } })
  ).destroy();
  assert.equal(files.read("f"), "L=b\np=2\n");
  assert.match(deployment.output, /A replacement owns no whole line/);
});

test("destroy leaves a changed line, a missing file and a file that the path no longer leads to", async (t) => {
  const changes = {
    "Someone has changed": (files) => files.write("f", "k=theirs\n"),
    "now leads to another file": (files) => (
      rmSync(files.path("f")),
      symlinkSync(files.write("other", NEW), files.path("f"))
    ),
    "looks binary": (files) => files.write("f", `\0${NEW}`),
    "^$": (files) => rmSync(files.path("f")),
  };
  for (const [warning, change] of Object.entries(changes)) {
    const { files, at } = local(t);
    const deployment = await new Deployment().up({ r: { ...at, ...EDIT } });
    change(files);
    const before = files.read("f");
    await deployment.destroy();
    assert.equal(files.read("f"), before);
    assert.match(deployment.output, new RegExp(warning));
  }
});

test("another machine is a replacement, even at the same path", async (t) => {
  const [one, two] = [await startServer(t), await startServer(t)];
  const deployment = new Deployment();
  for (const { connection, files } of [one, two]) {
    files.write("f", OLD);
    await deployment.up({ r: { connection, path: "f", ...EDIT } });
  }
  assert.deepEqual([deployment.steps, one.files.read("f"), two.files.read("f")], [{ r: "replace" }, OLD, NEW]);
});

test("deleteUnreachable can be set after the machine has gone, and refresh then forgets it", async (t) => {
  const server = await startServer(t);
  const r = { connection: { ...server.connection, dialErrorLimit: 1 }, path: server.files.write("f", OLD), ...EDIT };
  const deployment = await new Deployment().up({ r });
  await server.stop();
  await assert.rejects(deployment.destroy(), /UNREACHABLE[^]*deleteUnreachable/);
  await assert.rejects(deployment.up({ r: { ...r, line: "k=3" } }), /UNREACHABLE/);
  await (await deployment.up({ r: { ...r, deleteUnreachable: true } })).refresh();
  assert.equal(deployment.state.size, 0);
});

test("a change of encoding rewrites only our line", async (t) => {
  const { files, at } = local(t);
  const deployment = await new Deployment().up({ r: { ...at, ...EDIT, line: "k=é", encoding: "latin1" } });
  await deployment.up({ r: { ...at, ...EDIT, line: "k=é", encoding: "utf-8" } });
  assert.equal(files.read("f"), "a\nk=é\n");
  await deployment.destroy();
  assert.equal(files.read("f"), OLD);
});

test("the undo record holds no copy of the file, and a newer format is refused", async (t) => {
  const { at } = local(t, "a neighbour\n".repeat(10_000));
  const deployment = await new Deployment().up({ r: { ...at, line: "x" } });
  const { undo } = deployment.outputs("r");
  assert.ok(undo.length < 600 && !undo.includes("neighbour"), undo);
  deployment.outputs("r").format = 3;
  await assert.rejects(deployment.destroy(), /has format 3.*Upgrade the package/);
});

test("a secret's text is in no error", async (t) => {
  const { at } = local(t);
  for (const edit of [
    { regexp: "(SECRET", line: "x" },
    { regexp: "SECRET", line: "x", ifMissing: "fail" },
    { regexp: "k", line: "\\g<SECRET>", backrefs: true },
  ]) {
    await assert.rejects(
      new Deployment().up({ r: { ...at, ...edit, secret: true } }),
      ({ message }) => /\[secret\]/.test(message) && !/SECRET/.test(message),
    );
  }
});

test("a relative local path starts at the folder with Pulumi.yaml", async (t) => {
  const [files, start] = [scratch(t), process.cwd()];
  for (const name of ["Pulumi.yaml", "f", "src/f"]) files.write(name, OLD);
  process.chdir(files.path("src"));
  await new Deployment().up({ r: { connection: "local", path: "f", ...EDIT } }).finally(() => process.chdir(start));
  assert.deepEqual([files.read("f"), files.read("src/f")], [NEW, OLD]);
});

test("a setting that an earlier section has come to override warns in every run", async (t) => {
  const [files, deployment] = [scratch(t), new Deployment()];
  const path = files.write("f", "Host web\n");
  const r = {
    connection: "local",
    path,
    kind: "setting",
    syntax: "sshd",
    section: "Host web",
    key: "User",
    value: "a",
  };
  assert.doesNotMatch((await deployment.up({ r })).output, /warning/);
  files.write("f", `Host *\n  User b\n${files.read("f")}`);
  for (const operation of ["preview", "up"]) {
    const { output, steps } = await deployment[operation]({ r });
    assert.deepEqual([output.match(/line 2 sets the key first/g).length, steps], [1, { r: "same" }]);
  }
});

for (const edit of [{ kind: "item", item: "a", ifEmpty: "remove" }, { kind: "setting" }])
  test(`a key that a removed ${edit.kind} brings back beside someone's new line warns`, async (t) => {
    const [files, deployment] = [scratch(t), new Deployment()];
    const at = { connection: "local", path: files.write("f", "x = 0\nk = a\nz = 1\n"), syntax: "ini", key: "k" };
    await deployment.up({ r: { ...at, ...edit, state: "absent" } });
    files.write("f", "x = 0\nz = 1\nk = b\n");
    assert.match((await deployment.destroy()).output, /Make one line of the two/);
    assert.equal(files.read("f"), "x = 0\nk = a\nz = 1\nk = b\n");
  });
