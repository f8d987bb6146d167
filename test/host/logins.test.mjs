import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { generateKeyPairSync } from "node:crypto";
import { existsSync } from "node:fs";
import { createServer } from "node:net";
import { dirname } from "node:path";
import { test } from "node:test";
import sshpk from "sshpk";
import { newKey } from "../../tools/embedded-server.mjs";
import { assertCycle, assertRefused, EDIT, NEW, OLD } from "../support/checks.mjs";
import { Deployment, withEnv } from "../support/deployment.mjs";
import { needs, program } from "../support/needs.mjs";
import { startProxy } from "../support/proxy.mjs";
import { scratch, sh, until } from "../support/scratch.mjs";
import { freePort, PASSWORD, startSshd, UID } from "../support/servers.mjs";

const sshd = needs("sshd", "ssh-keygen");
const file = (t) => scratch(t).write("f", OLD);
const fingerprint = (key) => sshpk.parseKey(key).fingerprint("sha256").toString();

test("every form of private key", sshd, async (t) => {
  const pkcs8 = (type, options, encryption) => {
    const { privateKey, publicKey } = generateKeyPairSync(type, options);
    return {
      private: privateKey.export({ type: "pkcs8", format: "pem", ...encryption }),
      public: sshpk.parseKey(publicKey.export({ type: "spki", format: "pem" }), "pem").toString("ssh"),
    };
  };
  const lock = { passphrase: "open sesame", cipher: "aes-256-cbc" };
  const userKeys = [
    newKey("ed25519", { ...lock, cipher: "aes256-ctr", rounds: 2 }),
    pkcs8("ed25519", {}, lock),
    pkcs8("ed25519"),
    pkcs8("ec", { namedCurve: "P-256" }),
    pkcs8("rsa", { modulusLength: 2048 }),
  ];
  const { connection, files } = await startSshd(t, { userKeys });
  const [path, using] = [file(t), (more) => ({ ...connection, privateKey: undefined, ...more })];
  for (const key of userKeys)
    await assertCycle({ path, connection: using({ privateKey: key.private, privateKeyPassword: lock.passphrase }) });

  const fromFile = using({ privateKeyPath: files.write("id", userKeys[2].private) });
  const whileUp = (deployment) => assert.doesNotMatch(JSON.stringify(deployment.outputs("r")), /PRIVATE KEY/);
  await assertCycle({ path, connection: fromFile }, { whileUp });

  for (const [login, message] of [
    [{ privateKey: userKeys[0].private }, /it is encrypted\. Give privateKeyPassword/],
    [{ privateKey: userKeys[1].private, privateKeyPassword: "wrong" }, /privateKeyPassword does not open it/],
    [{ privateKey: userKeys[2].public }, /it is a public key/],
    [{ privateKey: "ssh-ed25519-cert-v01@openssh.com AAAA" }, /certificate/],
    [{ privateKey: "~/.ssh/id_rsa" }, /privateKeyPath its file/],
    [{ privateKeyPath: "/no/such/key" }, /privateKeyPath \/no\/such\/key cannot be read/],
    [{ privateKey: newKey().private }, /refused the login of .* Tried the private key/],
    [{}, /Give privateKey, privateKeyPath or password/],
  ]) {
    await assertRefused({ path, connection: using({ ...login, dialErrorLimit: 1 }) }, message);
  }
});

async function startAgent(t, keys) {
  const files = scratch(t);
  const socket = files.path("agent");
  const agent = spawn("ssh-agent", ["-D", "-a", socket], { stdio: "ignore" });
  t.after(() => agent.kill());
  await until(() => existsSync(socket));
  for (const key of keys) sh('SSH_AUTH_SOCK=$1 ssh-add -q "$2"', socket, files.write("id", key, 0o600));
  return socket;
}

test("a locked or public key picks its identity from a crowded agent", needs("sshd", "ssh-agent"), async (t) => {
  const { connection, files } = await startSshd(t);
  const crowd = Array.from({ length: 8 }, () => newKey().private);
  const agentSocketPath = await startAgent(t, [...crowd, connection.privateKey]);
  const [path, locked] = [file(t), files.write("locked", connection.privateKey, 0o600)];
  const open = files.write(
    "open.pub",
    sh('ssh-keygen -yf "$1"; ssh-keygen -qp -a 2 -N sesame -f "$1" >/dev/null', locked),
  );
  const using = (privateKeyPath) => ({
    path,
    connection: { ...connection, privateKey: undefined, agentSocketPath, privateKeyPath },
  });
  await assertCycle(using(locked));
  await assertCycle(using(open));
  await assertCycle({ path, connection: { ...using(locked).connection, privateKeyPassword: "" } });
  await assertRefused(
    { path, connection: { ...using(undefined).connection, password: "wrong" } },
    /password was wrong/,
  );
  await assertRefused(using(undefined), /too many authentication failures.*as privateKeyPath/);
  await assertRefused(using(files.write("other.pub", newKey().public)), /no SSH agent holds it.*ssh-add/);

  const at = (socket, key) => ({ path, connection: { ...using(key).connection, agentSocketPath: socket } });
  await withEnv({ HOME: dirname(agentSocketPath) }, () => assertCycle(at("~/agent", locked)));
  for (const key of [locked, undefined])
    await assertRefused(at(files.path("none"), key), /SSH agent at \S+none does not answer/);
  const pem = files.write("pem", sh("openssl genrsa -aes128 -passout pass:sesame 2048"));
  await assertRefused(using(pem), /put its \.pub file beside it/);
});

test(
  "a server that wants both a key and a password, in either order",
  needs("root", "sshd", "ssh-agent"),
  async (t) => {
    for (const order of ["publickey,password", "password,publickey", "publickey,keyboard-interactive"]) {
      const userKeys = [newKey(), newKey("rsa", { bits: 2048 })];
      const config = [`AuthenticationMethods ${order}`, "UsePAM yes", "KbdInteractiveAuthentication yes"];
      const { connection, files } = await startSshd(t, { userKeys, config, users: { ann: "/bin/sh" } });
      const path = files.write("home/ann/f", OLD);
      sh(`chown ${UID}:${UID} "$1"`, path);
      for (const { private: key, public: open } of userKeys) {
        const agentSocketPath = await startAgent(t, [newKey().private, key, newKey().private]);
        const agent = { privateKey: undefined, agentSocketPath };
        const privateKeyPath = files.write("id.pub", open);
        for (const login of [{ privateKey: key }, agent, { ...agent, privateKeyPath }])
          await assertCycle({ path, connection: { ...connection, ...login, password: PASSWORD } });
      }
      if (order.startsWith("publickey"))
        await assertRefused({ path, connection: { ...connection, dialErrorLimit: 1 } }, /wants a second\. Give both/);
    }
  },
);

test("what the built-in client cannot do points to { ssh }", sshd, async (t) => {
  const [server, home, path] = [await startSshd(t), scratch(t), file(t)];
  const quantum = await startSshd(t, { config: ["KexAlgorithms sntrup761x25519-sha512@openssh.com"] });
  const refuse = (connection, cause) => assertRefused({ path, connection }, new RegExp(`${cause}.*\\{ ssh: `));
  await refuse(quantum.connection, "no matching key exchange");
  for (const [privateKey, cause] of [
    ["ssh-ed25519-cert-v01@openssh.com AAAA", "certificate"],
    ["sk-ssh-ed25519@openssh.com AAAA", "hardware key"],
  ])
    await refuse({ ...server.connection, privateKey }, cause);
  home.write(".ssh/known_hosts", `@cert-authority * ${newKey().public}\n`);
  await withEnv({ HOME: home.root }, () =>
    refuse({ ...server.connection, hostKeyCheck: "known-hosts" }, "@cert-authority"),
  );
  // A label of over 63 letters fails in the resolver, which asks nobody.
  await refuse({ ...server.connection, host: "x".repeat(70), dialErrorLimit: 1 }, "does not resolve");
});

test("verifyLogin obeys the dial limits", sshd, async (t) => {
  const [bastion, target, files] = [
    await startSshd(t),
    await startSshd(t, { config: ["MaxStartups 100"] }),
    scratch(t),
  ];
  const program = {};
  for (let n = 0; n < 24; n++) {
    const { port } = await startProxy(t, target.connection.port);
    const connection = { ...target.connection, port, proxy: bastion.connection };
    program[n] = { connection, path: files.write(`${n}`, OLD), ...EDIT };
  }
  const deployment = await new Deployment().up(program);
  // Deletes run side by side.
  for (const { outputs } of deployment.state.values()) outputs.verifyLogin = true;
  const before = bastion.logins();
  await deployment.destroy();
  assert.equal(bastion.logins() - before, 25);
  assert.doesNotMatch(bastion.files.read("log"), /MaxStartups/);
});

test("an agent, by option or environment; a dead one does not stop a key", needs("sshd", "ssh-agent"), async (t) => {
  const { connection, files } = await startSshd(t);
  const [path, socket] = [file(t), await startAgent(t, [connection.privateKey])];
  const keyless = { ...connection, privateKey: undefined, dialErrorLimit: 1 };
  await assertCycle({ path, connection: { ...keyless, agentSocketPath: socket } });
  await withEnv({ SSH_AUTH_SOCK: socket }, () => assertCycle({ path, connection: keyless }));
  await assertCycle({ path, connection: { ...connection, agentSocketPath: files.path("dead") } });
  await assertRefused({ path, connection: { ...keyless, agentSocketPath: files.path("dead") } }, /LOGIN_REFUSED/);
});

for (const [method, config] of Object.entries({
  password: ["KbdInteractiveAuthentication no"],
  "keyboard-interactive": ["PasswordAuthentication no", "UsePAM yes"],
})) {
  test(`a ${method} login, and a path below the home folder`, needs("root", "sshd"), async (t) => {
    const { connection, files } = await startSshd(t, { config, users: { ann: "/bin/sh" } });
    const seenAt = files.write("home/ann/f", OLD);
    sh(`chown ${UID}:${UID} "$1"`, seenAt);
    await assertCycle(
      {
        path: method === "password" ? "f" : "~/f",
        connection: { ...connection, privateKey: undefined, password: PASSWORD },
      },
      { seenAt },
    );
    assert.match(files.read("log"), new RegExp(`Accepted ${method}`));
  });
}

test(
  "bash, dash, fish and tcsh as login shells, with start-up files that print",
  needs("root", "sshd", "fish", "tcsh", "dash"),
  async (t) => {
    const users = Object.fromEntries(["bash", "dash", "fish", "tcsh"].map((name) => [name, program(name)]));
    const { connection, files } = await startSshd(t, { users });
    for (const [index, user] of Object.keys(users).entries()) {
      for (const rc of [".bashrc", ".tcshrc", ".config/fish/config.fish", ".ssh/rc"])
        files.write(`home/${user}/${rc}`, "echo hello; printf 'no newline'\n");
      const path = files.write(`home/${user}/f`, OLD);
      sh(`chown -R ${UID + index}:${UID + index} "$1"`, files.path(`home/${user}`));
      await assertCycle({ path, connection: { ...connection, user } });
    }
  },
);

test("a user with no shell is told so", needs("root", "sshd", "nologin"), async (t) => {
  const { connection } = await startSshd(t, { users: { ann: program("nologin") } });
  await assertRefused({ path: file(t), connection }, /sh would not run \(This account is currently not available/);
});

test("nested bastions, each with its own keys, are dialled once and checked", sshd, async (t) => {
  const [outer, inner, target] = [await startSshd(t), await startSshd(t), await startSshd(t)];
  const connection = { ...target.connection, proxy: { ...inner.connection, proxy: outer.connection } };
  const program = { a: { connection, path: file(t), ...EDIT }, b: { connection, path: file(t), ...EDIT } };
  const deployment = await new Deployment().up(program);
  assert.deepEqual([outer.logins(), inner.logins(), target.logins()], [1, 1, 1]);

  await inner.stop();
  await startSshd(t, { port: inner.connection.port });
  await assert.rejects(deployment.preview(program), new RegExp(`${inner.connection.port} via .* shows the host key`));
});

test("a given hostKey of any type is checked before any login", sshd, async (t) => {
  const [rsa, ecdsa, keys] = [newKey("rsa", { bits: 2048 }), newKey("ecdsa", { bits: 256 }), scratch(t)];
  const config = [rsa, ecdsa].map((key, index) => `HostKey ${keys.write(`${index}`, key.private, 0o600)}`);
  const server = await startSshd(t, { config });
  const pinned = (hostKey, more) => ({ path, connection: { ...server.connection, hostKey, ...more } });
  const [path, wrong] = [file(t), newKey().public];
  const both = new RegExp([server.hostKey, wrong].map((key) => fingerprint(key).replaceAll("+", "\\+")).join(".*"));
  await assertRefused(pinned(wrong, { hostKeyCheck: "off" }), both);
  await assertRefused(pinned(fingerprint(wrong)), both);
  assert.equal(server.logins(), 0);

  const deployment = new Deployment();
  await deployment.up({ r: { ...pinned(fingerprint(server.hostKey)), ...EDIT } });
  for (const hostKey of [
    rsa.public,
    fingerprint(ecdsa.public),
    `host ${ecdsa.public} comment`,
    fingerprint(rsa.public),
    undefined,
  ]) {
    assert.deepEqual((await deployment.up({ r: { ...pinned(hostKey), ...EDIT } })).steps, { r: "update" });
  }
  await assertCycle(pinned(undefined), { deployment });
});

test("known-hosts reads plain, hashed and revoked entries", sshd, async (t) => {
  const [server, home] = [await startSshd(t), scratch(t)];
  const args = { path: file(t), connection: { ...server.connection, hostKeyCheck: "known-hosts" } };
  const name = `[127.0.0.1]:${server.connection.port}`;
  const known = (...lines) => home.write(".ssh/known_hosts", `# comment\n${lines.join("\n")}\n`);
  await withEnv({ HOME: home.root }, async () => {
    await assertRefused(args, /known_hosts has no key/);
    known(`${name} ${newKey().public}`);
    await assertRefused(args, /but known_hosts has SHA256/);
    known(`other,[127.0.0.?]:* ${server.hostKey}`, `@revoked * ${server.hostKey}`);
    for (const hostKeyCheck of ["known-hosts", "first-use"])
      await assertRefused({ ...args, connection: { ...args.connection, hostKeyCheck } }, /marks as @revoked/);
    assert.equal(server.logins(), 0);
    known(`127.0.0.1 ${server.hostKey}`);
    await assertCycle(args);
    known(`127.0.0.1 ${server.hostKey}`, `${name} ${newKey().public}`);
    await assertRefused(args, /but known_hosts has SHA256/);
    const { output } = await new Deployment().preview({ r: { ...args, connection: server.connection, ...EDIT } });
    assert.ok(output.includes(`on first use: ${fingerprint(server.hostKey)}`), output);
    assert.match(output, /warning: .*known_hosts has SHA256/);
    known(`other,[127.0.0.?]:* ${server.hostKey}`);
    await assertCycle(args);
    sh('ssh-keygen -H -f "$1" 2>&1', known(`${name} ${server.hostKey}`));
    await assertCycle(args);
  });
});

test("with hostKeyCheck off, a new key at the same address is the same machine", sshd, async (t) => {
  const userKeys = [newKey()];
  const first = await startSshd(t, { userKeys });
  const whileUp = () => first.stop().then(() => startSshd(t, { userKeys, port: first.connection.port }));
  await assertCycle({ path: file(t), connection: { ...first.connection, hostKeyCheck: "off" } }, { whileUp });
});

test("an agent that never answers is named, and not the host", sshd, async (t) => {
  const [{ connection }, agentSocketPath] = [await startSshd(t), scratch(t).path("agent")];
  const agent = createServer((socket) => t.after(() => socket.destroy())).listen(agentSocketPath);
  t.after(() => agent.close());
  const keyless = { ...connection, privateKey: undefined, agentSocketPath };
  await assertRefused({ connection: keyless, path: file(t) }, /SSH agent at \S+ does not answer/);
});

test("up waits for a host that is still booting", sshd, async (t) => {
  const [userKeys, port, files] = [[newKey()], await freePort(), scratch(t)];
  const { connection } = await startSshd(t, { userKeys });
  const deployment = new Deployment();
  const up = deployment.up({ r: { connection: { ...connection, port }, path: files.write("f", OLD), ...EDIT } });
  await until(() => deployment.output.includes("waiting"));
  await startSshd(t, { userKeys, port });
  assert.equal((await up).output.match(/waiting for it to come up/g).length, 1);
  assert.equal(files.read("f"), NEW);
});

test("a server that allows one session is enough for several files at once", sshd, async (t) => {
  const server = await startSshd(t, { config: ["MaxSessions 1"] });
  const [proxy, files] = [await startProxy(t, server.connection.port), scratch(t)];
  const connection = { ...server.connection, port: proxy.port };
  const names = ["a", "b", "c", "d", "e", "f"];
  const deployment = await new Deployment().up(
    Object.fromEntries(names.map((name) => [name, { connection, path: files.write(name, OLD), ...EDIT }])),
  );
  await deployment.destroy();
  assert.deepEqual([names.map(files.read), proxy.connections], [names.map(() => OLD), 2]);
});
