import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { promisify } from "node:util";
import { behindProxy, PADDING } from "../support/behind-proxy.mjs";
import { assertClean, assertCycle, assertRefused, EDIT, OLD } from "../support/checks.mjs";
import { Deployment } from "../support/deployment.mjs";
import { needs } from "../support/needs.mjs";
import { scratch, sh } from "../support/scratch.mjs";
import { startServer, startSshd, UID } from "../support/servers.mjs";

test("a host that accepts the connection and says nothing costs one timeout", async (t) => {
  const { proxy, files, args } = await behindProxy(t);
  const connection = { ...args.connection, perDialTimeout: 1 };
  const program = Object.fromEntries(
    ["a", "b", "c"].map((name) => [name, { connection, path: files.write(name, OLD), ...EDIT }]),
  );
  const deployment = await new Deployment().up(program);
  Object.assign(proxy, { isSilent: true, connections: 0 });
  await deployment.preview(program);
  assert.deepEqual([proxy.connections, deployment.output.match(/warning.*no answer in 1 s/g).length], [1, 1]);
  await assertRefused({ ...args, connection }, /no answer in 1 s \(perDialTimeout\)/);
});

test("a host that falls silent after the login is given up on", async (t) => {
  const { proxy, args } = await behindProxy(t, PADDING + OLD);
  proxy.cutIf = ({ down }) => void (proxy.isSilent = down > 200_000);
  await assert.rejects(new Deployment().up({ r: { ...args, ...EDIT, timeout: 1 } }), /said nothing for 1 s/);
  assertClean(args.path, PADDING + OLD);
});

test("a file over the limit is refused without being transferred", async (t) => {
  const { proxy, args } = await behindProxy(t);
  sh('truncate -s 65M "$1"', args.path);
  await assert.rejects(new Deployment().up({ r: { ...args, ...EDIT } }), /FILE_TOO_LARGE/);
  assert.ok(proxy.bytesDown < 20_000, `${proxy.bytesDown} bytes came`);
});

test("disks, mounts and permissions", needs("root", "sshd"), async (t) => {
  const files = scratch(t);
  for (const name of [
    "tiny/f",
    "frozen/f",
    "mounted/f",
    "source",
    "closed/f",
    "shared/f",
    "shared/locked",
    "shared/own",
  ])
    files.write(name, OLD);
  sh(`cd "$1"; chown ${UID}:${UID} closed/f shared shared/own; chmod 666 shared/f; chmod 444 shared/own`, files.root);
  const mounts = [
    `mount -t tmpfs -o size=64k tmpfs ${files.path("tiny")}`,
    `mount --bind -o ro ${files.path("frozen")} ${files.path("frozen")}`,
    `mount --bind ${files.path("source")} ${files.path("mounted/f")}`,
  ];
  const server = await startSshd(t, { users: { ann: "/bin/sh" }, mounts });
  const at = (name, user = "root") => ({ connection: { ...server.connection, user }, path: files.path(name) });
  const inside = (name) => server.inside(files.path(name));

  await t.test("a full disk", async () => {
    writeFileSync(inside("tiny/f"), OLD);
    sh('cat /dev/zero >"$1" || true', inside("tiny/filler"));
    for (const more of [{}, { unsafeWrites: true }, { line: `k=${PADDING.replaceAll("\n", "")}` }]) {
      await assertRefused({ ...at("tiny/f"), ...more }, /The disk is full/, inside("tiny/f"));
    }
    sh('rm "$1"', inside("tiny/filler"));
    await assertCycle(at("tiny/f"), { seenAt: inside("tiny/f") });
  });

  await t.test("a disk that fills during a write in place", async () => {
    sh('ln "$1" "$1.link"', inside("tiny/f"));
    await assertRefused({ ...at("tiny/f"), line: `k=${"x".repeat(40_000)}` }, /The disk is full/, inside("tiny/f"));
  });

  await t.test("a read-only file system", () => assertRefused(at("frozen/f"), /file system is read-only\. Remount/));
  await t.test("someone else's read-only file", () =>
    assertRefused(at("shared/locked", "ann"), /read-only for this user.*become/),
  );
  await t.test("one's own read-only file is edited", () => assertCycle(at("shared/own", "ann")));

  for (const [title, args, seenAt] of [
    ["a bind-mounted file", at("mounted/f"), inside("mounted/f")],
    ["a closed folder", at("closed/f", "ann")],
    ["someone else's writable file", at("shared/f", "ann")],
  ]) {
    await t.test(`${title} needs unsafeWrites`, async () => {
      const owner = () => sh("stat -c '%u %a' \"$1\"", seenAt ?? args.path);
      const before = owner();
      await assertRefused(args, /unsafeWrites: true/, seenAt);
      await assertRefused({ ...args, unsafeWrites: true, afterWrite: "false" }, /AFTER_WRITE_FAILED/, seenAt);
      await assertCycle({ ...args, unsafeWrites: true, validate: "test -s %s" }, { seenAt });
      assert.equal(owner(), before);
    });
  }
});

test("eight processes each add 25 lines to one file at once", async (t) => {
  const [{ connection }, path] = [await startServer(t), scratch(t).write("f", "")];
  const script = `
    import { Deployment } from ${JSON.stringify(new URL("../support/deployment.mjs", import.meta.url))};
    const { writer, ...args } = JSON.parse(process.env.JOB);
    await new Deployment().up(Object.fromEntries(Array.from({ length: 25 }, (_, n) => ["r" + n, { ...args, line: writer + "." + n }])));`;
  const writers = [...Array(8).keys()];
  const run = (writer) =>
    promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], {
      env: { ...process.env, JOB: JSON.stringify({ writer, connection, path }) },
    });
  await Promise.all(writers.map(run));
  const content = readFileSync(path, "utf8");
  assert.deepEqual(
    content.trim().split("\n").sort(),
    writers.flatMap((writer) => [...Array(25).keys()].map((n) => `${writer}.${n}`)).sort(),
  );
  assertClean(path, content);
});
