import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { test } from "node:test";
import { promisify } from "node:util";
import { newKey } from "../../tools/embedded-server.mjs";
import { exampleProgram, ROOT } from "../../tools/scratch-stack.mjs";
import { needs } from "../support/needs.mjs";
import { scratch, sh } from "../support/scratch.mjs";
import { startServer, startSshd } from "../support/servers.mjs";
import { startProject, startStack } from "../support/stack.mjs";

function configure(stack, values) {
  const entry = ([name, value]) => [
    name,
    { value: typeof value === "string" ? value : JSON.stringify(value), secret: /key|connection/i.test(name) },
  ];
  return stack.raw.setAllConfig(Object.fromEntries(Object.entries(values).map(entry)));
}

test("quickstart, through the demo", async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ["tools/demo.mjs"], { cwd: ROOT });
  assert.match(stdout, /-PermitRootLogin yes\n\s+\+PermitRootLogin no/);
  assert.match(/its delete has a diff too[^━]*/.exec(stdout)[0], /^\s+-192\.0\.2\.20 db\.internal$/m);
  assert.equal(stdout.match(/identical, byte for byte/g).length, 3);
});

test("quickstart, from the project's Pulumi.yaml, as the CLI runs it", async (t) => {
  const [{ connection }, files, stack] = [
    await startServer(t),
    scratch(t),
    await startProject(t, `${ROOT}Pulumi.yaml`),
  ];
  const sample = `${ROOT}examples/quickstart/sample/etc`;
  sh('cp -r "$1" "$2"', sample, files.root);
  await configure(stack, { ...connection, etc: files.path("etc") });
  assert.deepEqual((await stack.up()).changes, { create: 4 });
  assert.match(files.read("etc/hosts"), /db\.internal/);
  await stack.destroy();
  assert.equal(sh('diff -r "$1" "$2"', sample, files.path("etc")), "");
});

test(
  "sshd-hardening edits a real sshd's own config and sudoers, as a user, through a bastion",
  needs("root", "sshd", "sudo", "visudo"),
  async (t) => {
    const [bastion, stack] = [await startSshd(t), await startStack(t)];
    const { connection, files } = await startSshd(t, {
      users: { admin: "/bin/bash" },
      sudoers: ["admin ALL=(ALL) NOPASSWD: ALL"],
    });
    const paths = [files.path("sshd_config"), files.path("sudoers.d/rules")];
    const snapshot = () =>
      sh('for file do cat "$file"; stat -c \'%U %G %a\' "$file"; ls -A "${file%/*}"; done', ...paths);
    const before = snapshot();
    const reload = `kill -HUP ${files.read("pid").trim()}; sleep 0.3`;
    await configure(stack, {
      connection: { ...connection, proxy: bastion.connection },
      sshdConfig: paths[0],
      sudoers: paths[1],
      reload,
    });

    await stack.up(exampleProgram("sshd-hardening"));
    assert.match(
      files.read("sshd_config"),
      /^PermitRootLogin no\n#X11Forwarding no\nX11Forwarding no\nPasswordAuthentication no\n$/m,
    );
    assert.match(files.read("sudoers.d/rules"), /^%operator/m);
    await stack.destroy();
    assert.equal(snapshot(), before);
    assert.equal(files.read("log").match(/Received SIGHUP/g).length, 2);
  },
);

test("fleet, with a machine that has gone by the time of destroy", async (t) => {
  const [userKeys, stack] = [[newKey()], await startStack(t)];
  const servers = [await startServer(t, { userKeys }), await startServer(t, { userKeys })];
  for (const { files } of servers) files.write("hosts", "");
  const nodes = Object.fromEntries(servers.map(({ connection: { host, port } }, n) => [`n${n}`, { host, port }]));
  await configure(stack, {
    nodes,
    user: servers[0].connection.user,
    privateKey: userKeys[0].private,
    hostsFile: "hosts",
  });
  const hostsFiles = () => servers.map(({ files }) => files.read("hosts"));

  await stack.up(exampleProgram("fleet"));
  assert.deepEqual(hostsFiles(), ["127.0.0.1 n1\n", "127.0.0.1 n0\n"]);
  await servers[1].stop();
  assert.match((await stack.destroy()).output, /warning: n1-hosts .*Nothing was taken back/);
  assert.deepEqual(hostsFiles(), ["", "127.0.0.1 n0\n"]);
});
