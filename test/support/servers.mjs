// Real SSH servers on loopback, each with its own keys, configuration and home folder.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { createConnection, createServer } from "node:net";
import { userInfo } from "node:os";
import { newKey, startEmbeddedServer } from "../../tools/embedded-server.mjs";
import { needs, program } from "./needs.mjs";
import { scratch, sh, until } from "./scratch.mjs";

export const PASSWORD = `-p a'b"c $(touch pwned) \\n <{%fg 1%}>`;
export const UID = 61000;
/** Where Debian's rust-coreutils puts its tools. */
export const RUST_COREUTILS = "/usr/lib/cargo/bin/coreutils";

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** OpenSSH where it is installed, and the embedded server elsewhere. */
export async function startServer(t, options = {}) {
  if (!needs("sshd").skip) return startSshd(t, options);
  const files = scratch(t);
  const server = await startEmbeddedServer({ home: files.root, ...options });
  t.after(server.stop);
  return { ...server, files };
}

/**
 * `users` maps names to login shells, and `sudoers` and `mounts` are that server's own: they exist only in its mount
 * namespace, which needs root. All users have `PASSWORD`, and the uids from `UID` up.
 */
export async function startSshd(
  t,
  { hostKey = newKey(), userKeys = [newKey()], config = [], port, env = {}, ...machine } = {},
) {
  const files = scratch(t);
  port ??= await freePort();
  const variables = Object.entries({ ...(!machine.users && { HOME: files.root }), ...env });
  const settings = [
    ...config,
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${files.write("host-key", hostKey.private, 0o600)}`,
    `AuthorizedKeysFile ${files.write("authorized-keys", userKeys.map((key) => `${key.public}\n`).join(""))}`,
    `PidFile ${files.path("pid")}`,
    ...(variables.length > 0 ? [`SetEnv ${variables.map(([name, value]) => `${name}=${value}`).join(" ")}`] : []),
    "StrictModes no",
    "PermitRootLogin yes",
    "#X11Forwarding no",
  ];
  const command = [
    program("sshd"),
    "-D",
    "-E",
    files.path("log"),
    "-f",
    files.write("sshd_config", `${settings.join("\n")}\n`),
  ];
  const server = await launch(t, files, port, command, machine);
  return { ...server, hostKey: hostKey.public, connection: { ...server.connection, privateKey: userKeys[0].private } };
}

/** A folder that holds all of BusyBox's tools. */
export function busyBox(t) {
  const files = scratch(t);
  for (const applet of sh("busybox --list").trim().split("\n")) symlinkSync(program("busybox"), files.path(applet));
  return files.root;
}

/** A login shell whose PATH is just `folders`. It runs `prelude` first. */
export function loginShell(t, folders, prelude = "") {
  const script = `#!/bin/sh\n${prelude}\nexport PATH=${folders.join(":")}\nexec sh "$@"\n`;
  return scratch(t).write("login", script, 0o755);
}

/** Dropbear, for a user `box` whose shell and PATH hold nothing but BusyBox. */
export async function startDropbear(t, { shell = loginShell(t, [busyBox(t)]) } = {}) {
  const [files, key, port] = [scratch(t), newKey(), await freePort()];
  sh('dropbearkey -t ed25519 -f "$1"', files.path("host-key"));
  files.write("home/box/.ssh/authorized_keys", key.public);
  const command = [
    program("dropbear"),
    "-F",
    "-E",
    "-r",
    files.path("host-key"),
    "-p",
    `127.0.0.1:${port}`,
    "-P",
    files.path("pid"),
  ];
  const server = await launch(t, files, port, command, { users: { box: shell } });
  return { ...server, connection: { ...server.connection, privateKey: key.private } };
}

async function launch(t, files, port, command, { users, sudoers = [], mounts = [] }) {
  // As root, sshd wants /run/sshd.
  const setUp = [
    "mount -t tmpfs tmpfs /run",
    "mkdir /run/sshd",
    ...(users ? accounts(files, users, sudoers) : []),
    ...mounts,
  ];
  const [file, ...args] = needs("root").skip
    ? command
    : ["unshare", "--mount", "sh", "-ec", `${setUp.join("\n")}\nexec "$@"`, "sh", ...command];
  const child = spawn(file, args, { stdio: "ignore" });
  const exited = once(child, "exit");
  const stop = () => (child.kill(), exited);
  t.after(stop);
  await until(() => isListening(port));
  return {
    files,
    stop,
    connection: { host: "127.0.0.1", port, user: users ? Object.keys(users)[0] : userInfo().username },
    /** A path as the server sees it, mounts included. */
    inside: (path) => `/proc/${child.pid}/root${path}`,
    logins: () => files.read("log").match(/^Accepted /gm)?.length ?? 0,
  };
}

function accounts(files, users, sudoers) {
  const hash = sh('openssl passwd -6 -- "$1"', PASSWORD).trim();
  const rows = Object.entries(users).map(([name, shell], index) => {
    const [id, home] = [UID + index, files.path(`home/${name}`)];
    mkdirSync(home, { recursive: true });
    chownSync(home, id, id);
    return {
      passwd: `${name}:x:${id}:${id}::${home}:${shell}`,
      shadow: `${name}:${hash}:20000::::::`,
      group: `${name}:x:${id}:`,
      shells: shell,
    };
  });
  const existing = (name) => (name === "shadow" ? "root:*:20000::::::\n" : readFileSync(`/etc/${name}`, "utf8"));
  for (const name of Object.keys(rows[0]))
    files.write(name, existing(name) + rows.map((row) => `${row[name]}\n`).join(""));
  files.write("sudoers.d/rules", sudoers.map((rule) => `${rule}\n`).join(""), 0o440);
  const defaults = "Defaults !fqdn, !syslog, secure_path=/usr/sbin:/usr/bin:/sbin:/bin";
  files.write("sudoers", `${defaults}\n@includedir ${files.path("sudoers.d")}\n`, 0o440);
  const replaced = [...Object.keys(rows[0]), ...(program("sudo") ? ["sudoers"] : [])];
  return replaced.map((name) => `mount --bind ${files.path(name)} /etc/${name}`);
}

function isListening(port) {
  return new Promise((resolve) => {
    const socket = createConnection(port, "127.0.0.1");
    socket.on("data", () => (socket.destroy(), resolve(true))).on("error", () => resolve(false));
  });
}

/** A PATH whose `sh` copies what it is sent into a log, and a count of the requests there. */
export function recordingShell(t) {
  const files = scratch(t);
  files.write("log", "", 0o666);
  files.write("bin/sh", `#!/bin/sh\n[ $# = 0 ] || exec /bin/sh "$@"\ntee -a ${files.path("log")} | /bin/sh\n`, 0o755);
  const requests = (op) => files.read("log").match(new RegExp(`^op=${op}$`, "gm"))?.length ?? 0;
  return { PATH: `${files.path("bin")}:/usr/bin:/bin`, requests, clear: () => files.write("log", "", 0o666) };
}
