// An SSH server on loopback, for the demo and for machines without OpenSSH. It runs commands as the current user.
import { spawn } from "node:child_process";
import { once } from "node:events";
import ssh2 from "ssh2";

/** ssh2 makes an Ed25519 key that it cannot read back about once in 200 tries. */
export function newKey(type = "ed25519", options = {}) {
  for (;;) {
    const pair = ssh2.utils.generateKeyPairSync(type, options);
    if (!(ssh2.utils.parseKey(pair.private, options.passphrase) instanceof Error)) return pair;
  }
}

export async function startEmbeddedServer({ home, hostKey = newKey(), userKeys = [newKey()] }) {
  const allowed = userKeys.map((pair) => ssh2.utils.parseKey(pair.public));
  const clients = new Set();
  const server = new ssh2.Server({ hostKeys: [hostKey.private] }, (client) => {
    clients.add(client);
    client.setNoDelay(true);
    client.on("error", () => {}).on("close", () => clients.delete(client));
    client.on("authentication", (login) => {
      const key = login.method === "publickey" && allowed.find((one) => one.getPublicSSH().equals(login.key.data));
      if (key && (!login.signature || key.verify(login.blob, login.signature, login.hashAlgo) === true)) login.accept();
      else login.reject(["publickey"]);
    });
    client.on("session", (accept) => accept().on("exec", (start, _, { command }) => run(command, start(), home)));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    hostKey: hostKey.public,
    connection: { host: "127.0.0.1", port: server.address().port, user: "demo", privateKey: userKeys[0].private },
    stop() {
      for (const client of clients) client.end();
      server.close();
    },
  };
}

function run(command, channel, home) {
  const child = spawn("sh", ["-c", command], { cwd: home, env: { PATH: process.env.PATH, HOME: home } });
  channel.pipe(child.stdin).on("error", () => {});
  channel.on("close", () => child.stdin.end());
  child.stdout.pipe(channel, { end: false });
  child.stderr.pipe(channel.stderr, { end: false });
  child.on("close", (code) => {
    channel.exit(code ?? 1);
    channel.end();
  });
}
