// connection: { ssh }, on real OpenSSH.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { test } from "node:test";
import { isQuestion } from "../../dist/host/spawned/prompts.js";
import { failureOf } from "../../dist/host/spawned/ssh-failure.js";
import { newKey } from "../../tools/embedded-server.mjs";
import { assertClean, assertCycle, assertRefused, EDIT, NEW, OLD } from "../support/checks.mjs";
import { Deployment, withEnv } from "../support/deployment.mjs";
import { needs } from "../support/needs.mjs";
import { startProxy } from "../support/proxy.mjs";
import { scratch, sh, until } from "../support/scratch.mjs";
import { freePort, PASSWORD, startSshd } from "../support/servers.mjs";
import { overSystemSsh, sshConfig } from "../support/ways.mjs";

const openSsh = needs("ssh", "sshd", "ssh-keygen");
const file = (t) => scratch(t).write("f", OLD);
const isRunning = (text) => sh("ps -eww -o args").includes(text);

test("an alias logs in once a run, whatever the server allows, and leaves nothing behind", openSsh, async (t) => {
  for (const config of [[], ["MaxSessions 1"]]) {
    const [server, files, temporary] = [await startSshd(t, { config }), scratch(t), scratch(t)];
    const { connection } = overSystemSsh(t, server);
    const names = ["a", "b", "c", "d", "e", "f"];
    const program = Object.fromEntries(
      names.map((name) => [name, { connection, path: files.write(name, OLD), ...EDIT }]),
    );
    await withEnv({ TMPDIR: temporary.root }, async () => (await new Deployment().up(program)).destroy());
    assert.deepEqual([names.map(files.read), server.logins()], [names.map(() => OLD), 2]);
    await until(() => temporary.list().length === 0 && !isRunning(temporary.root));
  }
});

test("ProxyJump, ProxyCommand, and only post-quantum key exchange", needs("ssh", "sshd", "nc"), async (t) => {
  const config = ["KexAlgorithms sntrup761x25519-sha512@openssh.com"];
  const [jump, target] = [await startSshd(t), await startSshd(t, { config })];
  const { to } = sshConfig(
    t,
    { jump, far: target, piped: target },
    { far: ["ProxyJump jump"], piped: ["ProxyCommand nc %h %p"] },
  );
  for (const alias of ["far", "piped"]) await assertCycle({ connection: to(alias), path: file(t), verifyLogin: true });
  assert.ok(jump.logins() > 0);
});

test("user and host certificates", openSsh, async (t) => {
  const [keys, hostKey, userKey, authority] = [scratch(t), newKey(), newKey(), newKey()];
  const sign = (name, key, options) => {
    const ca = keys.write("ca", authority.private, 0o600);
    sh(`ssh-keygen -q -s "$1" -I test ${options} "$2"`, ca, keys.write(`${name}.pub`, key.public));
    return keys.path(`${name}-cert.pub`);
  };
  const config = [
    `HostCertificate ${sign("host", hostKey, "-h -n box")}`,
    `TrustedUserCAKeys ${keys.write("ca.pub", authority.public)}`,
  ];
  const server = await startSshd(t, { hostKey, config });
  const box = { ...server, connection: { ...server.connection, privateKey: userKey.private } };
  const { to, files } = sshConfig(
    t,
    { box },
    { box: [`CertificateFile ${sign("user", userKey, `-n ${box.connection.user}`)}`] },
  );
  files.write("known_hosts", `@cert-authority * ${authority.public}\n`);
  await assertCycle({ connection: to("box"), path: file(t) });

  const expired = [`HostCertificate ${sign("old", hostKey, "-h -n box -V 20200101:20200102")}`];
  const stale = sshConfig(t, { box: await startSshd(t, { hostKey, config: expired }) });
  stale.files.write("known_hosts", `@cert-authority * ${authority.public}\n`);
  await assertRefused({ connection: stale.to("box"), path: file(t) }, /expired.*Have a new one signed/);
});

test("a ProxyCommand that cannot run is named at once", openSsh, async (t) => {
  const [server, files] = [await startSshd(t), scratch(t)];
  for (const script of [
    files.write("plain", "#!/bin/sh\n", 0o644),
    files.write("env", "#!/usr/bin/env nil\n", 0o755),
  ]) {
    const { to } = sshConfig(t, { box: server }, { box: [`ProxyCommand ${script}`] });
    await assertRefused({ connection: to("box"), path: file(t) }, /ProxyCommand.*TOOL_MISSING/);
  }
});

test("a TMPDIR that is missing, or too long for a socket, does no harm", openSsh, async (t) => {
  const [{ connection }, files, path] = [overSystemSsh(t, await startSshd(t)), scratch(t), file(t)];
  const wide = "é".repeat(59 - files.root.length);
  files.write(`${wide}/f`, "");
  for (const TMPDIR of [files.path("missing"), files.path(wide)])
    await withEnv({ TMPDIR }, () => assertCycle({ connection, path }));
});

test("a user's own master, terminal and commands neither break a write nor fool verifyLogin", openSsh, async (t) => {
  const [server, own] = [await startSshd(t), scratch(t)];
  const box = [
    "ControlMaster auto",
    `ControlPath ${own.path("s")}`,
    "RequestTTY force",
    "RemoteCommand echo hello",
    "PermitLocalCommand yes",
    "LocalCommand echo noise",
    "LogLevel QUIET",
  ];
  const { to, args } = sshConfig(t, { box: server }, { box });
  const master = spawn("ssh", ["-o", "RemoteCommand=none", ...args, "-N", "box"], { stdio: "ignore" });
  t.after(() => master.kill());
  await until(() => existsSync(own.path("s")));
  await assertCycle({ connection: to("box"), path: file(t) });

  const [path, before] = [server.files.path("authorized-keys"), server.files.read("authorized-keys")];
  const lockOut = { connection: to("box"), path, regexp: "^ssh-", state: "absent", verifyLogin: true };
  await assert.rejects(new Deployment().up({ r: lockOut }), /Permission denied.*old content was put back.*LOCKED_OUT/);
  // As a command, ssh goes through the user's master, which would outlive the lockout.
  const command = ["ssh", "-T", "-o", "RemoteCommand=none", ...args, "box"];
  const overMaster = { r: { ...lockOut, connection: { command } } };
  await assert.rejects(new Deployment().up(overMaster), /old content was put back.*LOCKED_OUT/);
  assertClean(path, before);
  assert.equal(master.exitCode, null);
});

test("ForkAfterAuthentication and SendEnv", openSsh, async (t) => {
  const server = await startSshd(t, { config: ["AcceptEnv *"] });
  const { to } = sshConfig(t, { box: server }, { box: ["ForkAfterAuthentication yes", "SendEnv SENT"] });
  const afterWrite = 'test "$SENT/$KEPT" = 1/';
  await withEnv({ SENT: "1", KEPT: "2" }, () => assertCycle({ connection: to("box"), path: file(t), afterWrite }));
});

test("each way to fail has its own message, on a hop too, and nothing is asked", openSsh, async (t) => {
  const [server, path] = [await startSshd(t), file(t)];
  const stranger = { ...server, connection: { ...server.connection, privateKey: newKey().private } };
  const failing = {
    stranger,
    changed: { ...server, hostKey: newKey().public },
    unknown: { ...server, hostKey: "" },
    piped: server,
    absolute: server,
    lost: server,
  };
  const behind = Object.keys(failing).map((alias) => [`behind-${alias}`, alias]);
  const { to, files } = sshConfig(
    t,
    { ...failing, ...Object.fromEntries(behind.map(([name]) => [name, server])) },
    {
      ...Object.fromEntries(behind.map(([name, hop]) => [name, [`ProxyJump ${hop}`]])),
      piped: ["ProxyCommand no-such-tunnel"],
      absolute: ["ProxyCommand /no/such/tunnel"],
      lost: ["ProxyCommand sh -c 'echo ERROR: instance web1: not found >&2'"],
    },
  );
  const known = files.read("known_hosts");
  for (const [alias, message] of Object.entries({
    stranger: /was refused: .*Permission denied.*LOGIN_REFUSED/,
    changed: /refuses the host key.*SHA256:.*HOST_KEY_MISMATCH/,
    unknown: /does not know a host key.*HOST_KEY_UNKNOWN/,
    absolute: /ProxyCommand.*no\/such\/tunnel.*TOOL_MISSING/,
    piped: /ProxyCommand.*no-such-tunnel.*TOOL_MISSING/,
  })) {
    for (const destination of [alias, `behind-${alias}`])
      await assertRefused({ connection: to(destination), path }, message);
  }
  const { output } = await new Deployment().preview({ r: { connection: to("lost"), path, ...EDIT } });
  assert.match(output, /instance web1: not found.*UNREACHABLE/);
  assert.deepEqual([server.logins(), files.read("known_hosts")], [0, known]);
  assert.doesNotMatch(server.files.read("log"), /Failed (password|none)/);

  await withEnv({ PATH: files.root }, () =>
    assertRefused({ connection: to("unknown"), path }, /program ssh was not found/),
  );
  await assertRefused(
    { connection: { ssh: "box", args: ["-F", files.path("none")] }, path },
    /will not dial box: Can't open/,
  );
});

test("a tunnel that wants a sign-in is dialled once, and its words are shown", openSsh, async (t) => {
  const [server, own] = [await startSshd(t), scratch(t)];
  const tunnels = {
    prompt: ["printf 'Enter MFA code for ann: ' >&2; sleep 99", /Enter MFA code for ann:.*sign in by hand.*TIMEOUT/],
    line: ["echo 'Enter password for user ann:' >&2; sleep 99", /Enter password for user ann:.*TIMEOUT/],
    reading: ["printf 'Enter MFA code: ' >&2; read -r code; exit 1", /wants a sign-in.*MFA code.*REFUSED/],
    browser: [`echo 'To sign in, open https://sso.example/${"x".repeat(900)}' >&2; sleep 99`, /sso.example.*REFUSED/],
    expired: ["echo 'Error: Token has expired and refresh failed' >&2", /wants a sign-in.*Token has expired.*REFUSED/],
  };
  const refused = Object.entries(tunnels).map(async ([alias, [script, message]]) => {
    const tunnel = own.write(alias, `#!/bin/sh\necho >>"$0.dials"\n${script}\n`, 0o755);
    const { to } = sshConfig(t, { box: server }, { box: [`ProxyCommand ${tunnel}`, "ConnectTimeout 7"] });
    const deployment = new Deployment();
    await assert.rejects(deployment.up({ r: { connection: to("box"), path: file(t), ...EDIT } }), message);
    assert.doesNotMatch(deployment.output, /to come up/);
    assert.equal(/waiting for a sign-in.*sso.example/.test(deployment.output), alias === "browser");
    assert.equal(own.read(`${alias}.dials`), "\n");
  });
  await Promise.all(refused);
  await until(() => !isRunning(own.root));
});

test("a tunnel to a host that is still booting is dialled again", needs("ssh", "sshd", "nc"), async (t) => {
  const [server, own, path] = [await startSshd(t), scratch(t), file(t)];
  const script = `#!/bin/sh\ntest -e "$0.up" && exec nc "$@"\necho 'TargetNotConnected, see https://help.example' >&2\n`;
  const { to } = sshConfig(t, { box: server }, { box: [`ProxyCommand ${own.write("tunnel", script, 0o755)} %h %p`] });
  const deployment = new Deployment();
  const up = deployment.up({ r: { connection: to("box"), path, ...EDIT } });
  await until(() => deployment.output.includes("to come up"));
  own.write("tunnel.up", "");
  await up;
  assertClean(path, NEW);
});

test("a tunnel's words tell a sign-in from a host that is down, and a question from progress", () => {
  const kindOf = (said) => failureOf("box", `${said}\nConnection closed by UNKNOWN port 65535\n`).code;
  for (const [code, all] of Object.entries({
    LOGIN_REFUSED: [
      "ERROR: ssh: cert has expired",
      "ERROR: Active profile expired.",
      "Error loading SSO Token: Token for work does not exist",
      "The security token included in the request is invalid",
      "Logged out.",
      "MFA is required\nTap any security key",
      "Password: sh: cannot open /dev/tty",
    ],
    UNREACHABLE: [
      "Authorized use only.\nLog in with your company account. Help: https://wiki.example/ssh",
      "Forgot your password? Call: 555",
      "System is booting up. Unprivileged users are not permitted to log in yet.",
      "Cached credentials expired, refreshing... done",
      "Open a browser at https://sso.example\nSigned in.\nTargetNotConnected",
    ],
    TOOL_MISSING: ["SessionManagerPlugin is not found."],
  }))
    for (const said of all) assert.equal(kindOf(said), code, said);
  for (const said of ["Refreshing access token: ", "Questions?"]) assert.equal(isQuestion(said), false, said);
});

test("a hop that forbids forwarding is not waited for", openSsh, async (t) => {
  const jump = await startSshd(t, { config: ["DisableForwarding yes"] });
  const { to } = sshConfig(t, { jump, far: await startSshd(t) }, { far: ["ProxyJump jump"] });
  await assertRefused({ connection: to("far"), path: file(t) }, /administratively prohibited/);
  assert.equal(jump.logins(), 1);
});

test("a destination that starts with a dash stays text", openSsh, async (t) => {
  const files = scratch(t);
  const args = ["-F", files.write("config", `HostName 127.0.0.1\nPort ${await freePort()}\n`)];
  const ssh = `-oProxyCommand=${files.write("run", `#!/bin/sh\ntouch ${files.path("ran")}\n`, 0o755)}`;
  const program = { r: { connection: { ssh, args }, path: file(t), ...EDIT } };
  assert.match((await new Deployment().preview(program)).output, /UNREACHABLE/);
  assert.equal(files.read("ran"), null);
});

test("a host that offers only SFTP, or runs Windows, is refused by name over both clients", openSsh, async (t) => {
  for (const [command, message] of [
    ["internal-sftp", /only SFTP are not supported/],
    [`echo "'exec' is not recognized as an internal or external command" >&2; exit 1`, /Windows is not supported/],
  ]) {
    const server = await startSshd(t, { config: [`ForceCommand ${command}`] });
    for (const { connection } of [server, overSystemSsh(t, server)])
      await assertRefused({ connection, path: file(t) }, message);
  }
});

test("a cut just after the rename is found out by a new login", openSsh, async (t) => {
  const [server, files] = [await startSshd(t), scratch(t)];
  const proxy = await startProxy(t, server.connection.port);
  const { connection } = overSystemSsh(t, { ...server, connection: { ...server.connection, port: proxy.port } });
  proxy.cutIf = () => files.read("f") === NEW && !(proxy.cutIf = undefined);
  await assertCycle({ connection, path: files.write("f", OLD) });
  assert.equal(proxy.connections, 4);
});

test("sudo with a password", needs("root", "ssh", "sshd", "sudo"), async (t) => {
  const { connection } = overSystemSsh(
    t,
    await startSshd(t, { users: { ann: "/bin/sh" }, sudoers: ["ann ALL=(ALL) ALL"] }),
  );
  const path = scratch(t).write("f", OLD, 0o600);
  await assertCycle({ connection, path, become: { password: PASSWORD } });
  await assertRefused({ connection, path, become: { password: "wrong" } }, /refused the password/);
});

test("a change from the built-in client to ssh on the same machine is an update", needs("ssh", "sshd"), async (t) => {
  const [server, path] = [await startSshd(t), file(t)];
  const deployment = new Deployment();
  await deployment.up({ r: { connection: server.connection, path, ...EDIT } });
  await deployment.up({ r: { connection: overSystemSsh(t, server).connection, path, ...EDIT } });
  assert.deepEqual(deployment.steps, { r: "update" });
  await deployment.destroy();
  assertClean(path, OLD);
});
