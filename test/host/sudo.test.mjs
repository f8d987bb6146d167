import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { test } from "node:test";
import { assertClean, assertCycle, assertRefused, EDIT, OLD } from "../support/checks.mjs";
import { Deployment } from "../support/deployment.mjs";
import { needs, program } from "../support/needs.mjs";
import { scratch } from "../support/scratch.mjs";
import { PASSWORD, startSshd, UID } from "../support/servers.mjs";

test("become", needs("root", "sshd", "sudo", "visudo"), async (t) => {
  const users = { free: "/bin/sh", asked: "/bin/bash", plain: "/bin/sh" };
  const { connection, files } = await startSshd(t, {
    users,
    sudoers: ["free ALL=(ALL) NOPASSWD: ALL", "asked ALL=(ALL) ALL"],
  });
  const path = scratch(t).write("f", OLD, 0o600);
  const as = (user, become) => ({ path, connection: { ...connection, user }, become });

  await t.test("without it, the error says to use it", () => assertRefused(as("free"), /may not read.*become: true/));
  await t.test("with no password", () => assertCycle(as("free", true)));
  await t.test("with a password that is not asked for", () => assertCycle(as("free", { password: "touch pwned" })));
  await t.test("with a password", () => assertCycle(as("asked", { password: PASSWORD })));
  await t.test("with a missing password", () => assertRefused(as("asked", true), /sudo wants a password/));
  await t.test("with a wrong password", () =>
    assertRefused(as("asked", { password: "touch pwned" }), /refused the password/),
  );
  await t.test("with no right to sudo", () =>
    assertRefused(as("plain", { password: PASSWORD }), /sudoers.*BECOME_FAILED/),
  );
  await t.test("no password was ever run as a command", () => {
    assert.deepEqual(
      Object.keys(users).flatMap((user) => readdirSync(files.path(`home/${user}`))),
      [],
    );
  });

  await t.test("as another user, in that user's home", async () => {
    const deployment = await new Deployment().up({
      r: { ...as("free", { user: "plain" }), path: "~/made", line: "x", create: true },
    });
    assert.equal(statSync(files.path("home/plain/made")).uid, UID + 2);
    await deployment.destroy();
    assert.deepEqual(files.list("home/plain"), []);
  });

  await t.test("no secret is in the process list or in the environment", async (inner) => {
    const seen = scratch(inner);
    const afterWrite = `: hook-secret; { ps -eww -o args; env; } >>${seen.path("list")}`;
    await new Deployment().up({
      r: { ...as("asked", { password: PASSWORD }), path: seen.write("f", ""), line: "line-secret", afterWrite },
    });
    assert.match(seen.read("list"), /sudo -H/);
    for (const secret of [PASSWORD, "line-secret", "hook-secret"])
      assert.ok(!seen.read("list").includes(secret), secret);
  });

  const sudoers = {
    ...as("free", true),
    path: files.path("sudoers.d/rules"),
    validate: "visudo -cf %s",
    verifyLogin: true,
  };
  const rules = files.read("sudoers.d/rules");
  await t.test("visudo refuses a broken sudoers", async () => {
    await assert.rejects(
      new Deployment().up({ r: { ...sudoers, line: "plain ALL=(" } }),
      /VALIDATE_FAILED[^]*syntax error/,
    );
    assertClean(sudoers.path, rules);
  });
  await t.test("verifyLogin rolls back an edit that takes sudo away", async () => {
    await assert.rejects(
      new Deployment().up({ r: { ...sudoers, regexp: "^free", state: "absent" } }),
      /Could not become root.*old content was put back/,
    );
    assertClean(sudoers.path, rules);
  });
});

test("verifyLogin rolls back an edit that locks its user out of sshd", needs("sshd"), async (t) => {
  const { connection, files } = await startSshd(t);
  const [path, before] = [files.path("sshd_config"), files.read("sshd_config")];
  const guarded = { connection, path, validate: `${program("sshd")} -t -f %s`, verifyLogin: true };
  const reload = `kill -HUP ${files.read("pid").trim()}; sleep 0.3`;
  const deployment = new Deployment();
  await assert.rejects(deployment.up({ r: { ...guarded, line: "Nonsense yes" } }), /Bad configuration option/);
  await assert.rejects(
    deployment.up({ r: { ...guarded, line: "AllowUsers nobody", afterWrite: reload } }),
    /refused the login.*afterWrite then succeeded/,
  );
  assertClean(path, before);
  await deployment.up({ r: { ...guarded, ...EDIT, line: "MaxAuthTries 4", afterWrite: reload } });
  await deployment.destroy();
  assertClean(path, before);
});

test("doas", needs("root", "sshd", "doas"), async (t) => {
  const layer = scratch(t);
  layer.write("doas.conf", "permit nopass free\npermit asked\n", 0o400);
  const { connection } = await startSshd(t, {
    users: { free: "/bin/sh", asked: "/bin/sh", plain: "/bin/sh" },
    // There is no /etc/doas.conf to mount over. The overlay hides the accounts, which are mounted again.
    mounts: [
      `cp /etc/passwd /etc/shadow /etc/group ${layer.root}`,
      `mount -t overlay overlay -o lowerdir=${layer.root}:/etc /etc`,
    ],
  });
  const path = scratch(t).write("f", OLD, 0o600);
  const as = (user, more) => ({ path, connection: { ...connection, user }, become: { method: "doas", ...more } });
  await assertCycle({ ...as("free"), verifyLogin: true });
  await assertRefused(as("asked"), /doas wants a password.*nopass/);
  await assertRefused(as("plain"), /Operation not permitted.*needs doas/);
  await assertRefused(as("asked", { password: PASSWORD }), /only from a terminal/);
});
