// One file that a stack reaches in more than one way.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClean, EDIT, NEW, OLD } from "../support/checks.mjs";
import { Deployment } from "../support/deployment.mjs";
import { newKey } from "../../tools/embedded-server.mjs";
import { needs } from "../support/needs.mjs";
import { scratch } from "../support/scratch.mjs";
import { startSshd } from "../support/servers.mjs";
import { makeChroot, overCommand, overSystemSsh, sshConfig } from "../support/ways.mjs";

const openSsh = needs("ssh", "sshd");

test("two ways to one file", openSsh, async (t) => {
  const [server, files] = [await startSshd(t), scratch(t)];
  const [host, ssh, command] = [server, overSystemSsh(t, server), overCommand(t, server)].map((one) => one.connection);
  for (const [title, [first, second]] of Object.entries({
    "two names of a host": [host, { ...host, host: "localhost" }],
    "the built-in client and ssh": [host, ssh],
    "ssh with other args": [ssh, { ...ssh, args: [...ssh.args, "-C"] }],
    "a command and the built-in client": [command, host],
  })) {
    const path = files.path("f");
    const [one, two] = [first, second].map((connection) => ({ connection, path, ...EDIT }));

    await t.test(`${title}: a rename keeps the line and its original`, async () => {
      files.write("f", OLD);
      const deployment = await new Deployment().up({ one });
      assert.doesNotMatch((await deployment.preview({ two })).output, /^[-+]|warning/m);
      await deployment.up({ two });
      assertClean(path, NEW);
      await deployment.destroy();
      assertClean(path, OLD);
    });

    await t.test(`${title}: a line goes with its last user`, async () => {
      files.write("f", OLD);
      const deployment = await new Deployment().up({ one, two });
      await deployment.up({ two });
      assertClean(path, NEW);
      await deployment.destroy();
      assertClean(path, OLD);
    });

    await t.test(`${title}: two that would undo each other are refused`, async () => {
      files.write("f", OLD);
      await assert.rejects(new Deployment().up({ one, two: { ...two, line: "k=3" } }), /CONFLICT/);
    });
  }
});

test("clones that say the same of their boot and mounts are not taken for one", needs("root", "unshare"), async (t) => {
  const [one, two, files] = [scratch(t), scratch(t), scratch(t)];
  const readlink = '#!/bin/sh\n[ "$1" != /proc/self/ns/mnt ] || exec echo same\nexec /bin/readlink "$@"\n';
  files.write("bin/readlink", readlink, 0o755);
  files.write("etc/f", "");
  const enter = 'mount --bind "$0" "$1/etc" && PATH=$1/bin:$PATH && shift && exec "$@"';
  const on = (clone) => ({
    connection: { command: ["unshare", "-mpf", "--mount-proc", "sh", "-c", enter, clone.root, files.root] },
    path: files.path("etc/f"),
    ...EDIT,
  });
  one.write("f", OLD);
  two.write("f", NEW);
  const deployment = await new Deployment().up({ one: on(one) });
  await deployment.up({ one: on(one), two: on(two) });
  await deployment.destroy();
  assert.deepEqual([one.read("f"), two.read("f")], [OLD, NEW]);
});

test("a resource that is dropped in a switch follows its neighbours' new login", openSsh, async (t) => {
  const [oldKey, key] = [newKey(), newKey()];
  const [server, path] = [await startSshd(t, { userKeys: [oldKey, key] }), scratch(t).write("f", OLD)];
  const old = { connection: { ...server.connection, dialErrorLimit: 1 }, path };
  const deployment = await new Deployment().up({ dropped: { ...old, line: "more" }, kept: { ...old, ...EDIT } });
  server.files.write("authorized-keys", `${key.public}\n`);
  const box = { ...server, connection: { ...server.connection, privateKey: key.private } };
  await deployment.up({ kept: { connection: sshConfig(t, { box }).to("box"), path, ...EDIT } });
  assertClean(path, NEW);
});

test(
  "a replacement that the machine's id does not call for says why",
  needs("root", "busybox", "chroot"),
  async (t) => {
    const [first, second] = [makeChroot(t, "same"), makeChroot(t, "same")];
    for (const { files } of [first, second]) files.write("etc/f", OLD);
    const programOn = ({ connection }) => ({ r: { connection, path: "/etc/f", ...EDIT } });
    const deployment = await new Deployment().up(programOn(first));
    assert.match((await deployment.preview(programOn(second))).output, /same machine id.*is replaced/);
  },
);

test("a rename into another mount namespace warns in its preview", needs("root", "unshare"), async (t) => {
  const args = { path: scratch(t).write("f", OLD), ...EDIT };
  const deployment = await new Deployment().up({ one: { connection: "local", ...args } });
  const { output } = await deployment.preview({ two: { connection: { command: ["unshare", "--mount"] }, ...args } });
  assert.match(output, /warning: two .*one .*may be this very file/);
});
