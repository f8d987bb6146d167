// The guards must not do harm of their own.
import assert from "node:assert/strict";
import { existsSync, readFileSync, statSync } from "node:fs";
import { test } from "node:test";
import { assertClean, assertCycle, assertRefused, EDIT, NEW, OLD } from "../support/checks.mjs";
import { Deployment } from "../support/deployment.mjs";
import { needs } from "../support/needs.mjs";
import { startProxy } from "../support/proxy.mjs";
import { scratch } from "../support/scratch.mjs";
import { PASSWORD, startSshd } from "../support/servers.mjs";

const TALLY_BYTES = 64;

test("under pam_faillock, a stale password costs one failure a run", needs("root", "sshd", "sudo"), async (t) => {
  const [pam, files] = [scratch(t), scratch(t)];
  const faillock = `pam_faillock.so dir=${pam.root} deny=3 nodelay`;
  const rules = [
    `auth requisite ${faillock} preauth`,
    "auth [success=1 default=ignore] pam_unix.so nodelay",
    `auth [default=die] ${faillock} authfail`,
    "auth required pam_permit.so",
  ];
  const { connection } = await startSshd(t, {
    users: { ann: "/bin/sh", bob: "/bin/sh" },
    sudoers: ["bob ALL=(ALL) ALL"],
    config: ["UsePAM yes", "KbdInteractiveAuthentication yes"],
    mounts: [`mount --bind ${pam.write("rules", `${rules.join("\n")}\n`)} /etc/pam.d/common-auth`],
  });
  const failures = (user) => (existsSync(pam.path(user)) ? statSync(pam.path(user)).size / TALLY_BYTES : 0);
  const logins = {
    ann: (password) => ({ connection: { ...connection, user: "ann", privateKey: undefined, password } }),
    bob: (password) => ({ connection: { ...connection, user: "bob" }, become: { password } }),
  };

  for (const [user, login] of Object.entries(logins)) {
    await t.test(user === "ann" ? "for a login" : "for sudo", async () => {
      const program = (password) =>
        Object.fromEntries(
          [1, 2, 3, 4].map((n) => [n, { ...login(password), path: files.write(`${n}`, NEW), ...EDIT }]),
        );
      const deployment = await new Deployment().up(program(PASSWORD));
      await assert.rejects(deployment.up({ ...program("stale"), 5: program("stale")[1] }), /refused/);
      assert.equal(failures(user), 1);
      await deployment.destroy();
    });
  }
});

test("with become, a forced command's own message is shown", needs("sshd"), async (t) => {
  const { connection } = await startSshd(t, { config: ["ForceCommand echo Please log in as admin."] });
  await assertRefused({ connection, path: scratch(t).write("f", OLD), become: true }, /Please log in as admin\./);
});

test("an edit that cuts the connection is applied once, and is LOCKED_OUT", needs("sshd"), async (t) => {
  const [server, files] = [await startSshd(t), scratch(t)];
  const proxy = await startProxy(t, server.connection.port);
  const path = files.write("f", OLD);
  proxy.cutIf = () => files.read("firewall") === NEW;
  const afterWrite = `tee -a ${files.path("log")} <${path} >${files.path("firewall")}`;
  const args = { connection: { ...server.connection, port: proxy.port }, path, verifyLogin: true };
  await assertRefused({ ...args, afterWrite }, /connection was cut.*login works again.*LOCKED_OUT/);
  assert.equal(files.read("log"), NEW + OLD);
  await assertCycle(args);
});

test("a login that still fails after the rollback is said loudly", needs("sshd"), async (t) => {
  const { connection, files } = await startSshd(t);
  const path = scratch(t).write("f", OLD);
  const afterWrite = `kill ${readFileSync(files.path("pid"), "utf8").trim()}; sleep 0.2`;
  await assert.rejects(
    new Deployment().up({ r: { connection, path, ...EDIT, afterWrite, verifyLogin: true } }),
    /old content was put back[^]*A FRESH LOGIN STILL FAILS/,
  );
  assertClean(path, OLD);
});
