// Ways to a host beside the built-in client: the system's ssh, and commands.
import { chmodSync, copyFileSync, existsSync, mkdirSync, symlinkSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { program } from "./needs.mjs";
import { scratch, sh } from "./scratch.mjs";

/**
 * An ssh config of its own, with an alias for each of `servers`. `more` has further lines, by alias. It trusts the servers'
 * keys, and reads nothing of the user's.
 */
export function sshConfig(t, servers, more = {}) {
  const files = scratch(t);
  const known = Object.entries(servers).map(([alias, { hostKey }]) => `${alias} ${hostKey}\n`);
  const hosts = Object.entries(servers).flatMap(([alias, { connection }]) => [
    `Host ${alias}`,
    ...(more[alias] ?? []),
    `HostName ${connection.host}`,
    `Port ${connection.port}`,
    `User ${connection.user}`,
    `HostKeyAlias ${alias}`,
    `IdentityFile ${files.write(alias, connection.privateKey, 0o600)}`,
  ]);
  const common = [
    "Host *",
    `UserKnownHostsFile ${files.write("known_hosts", known.join(""))}`,
    "GlobalKnownHostsFile /dev/null",
    "IdentityAgent none",
  ];
  const args = ["-F", files.write("config", `${[...hosts, ...common].join("\n")}\n`)];
  return { files, args, to: (ssh) => ({ ssh, args }) };
}

export function overSystemSsh(t, server) {
  return { ...server, connection: sshConfig(t, { box: server }).to("box") };
}

/** A command that relays its shell, as docker exec does. */
export function overCommand(t, server) {
  return { ...server, connection: { command: ["ssh", ...sshConfig(t, { box: server }).args, "box", "exec"] } };
}

/** A root folder with BusyBox in it, and the machine id `id` unless that is undefined. */
export function makeChroot(t, id) {
  const files = scratch(t);
  const libraries = sh('ldd "$1" || true', program("busybox")).match(/\/\S+/g) ?? [];
  for (const path of [...libraries, "/bin/busybox"]) {
    copyFileSync(path === "/bin/busybox" ? program("busybox") : path, files.write(path.slice(1), ""));
    chmodSync(files.path(path.slice(1)), 0o755);
  }
  for (const applet of sh("busybox --list").trim().split("\n"))
    if (!existsSync(files.path(`bin/${applet}`))) symlinkSync("busybox", files.path(`bin/${applet}`));
  files.write("dev/null", "");
  if (id !== undefined) files.write("etc/machine-id", `${id}\n`);
  const enter = 'mount --bind /dev/null "$0/dev/null" && PATH=$PATH:/usr/sbin:/bin exec chroot "$0" "$@"';
  return { files, connection: { command: ["unshare", "--mount", "sh", "-c", enter, files.root] } };
}

const COMMON = "cat chmod chown cp head ln ls mkdir mv pgrep readlink rm rmdir stat sync sysctl uname";
const BSD = {
  FreeBSD: { standIns: `${COMMON} fsync lsextattr sha256`, real: "getent getfacl setfacl truncate" },
  Darwin: { standIns: `${COMMON} ioreg shasum`, real: "" },
};

/** A machine with stand-ins for the tools of FreeBSD or Darwin, and with no /proc and no /etc/machine-id. */
export function makeBsd(t, flavour, id = "a1") {
  const files = scratch(t);
  const { standIns, real } = BSD[flavour];
  for (const folder of ["bin", "proc"]) mkdirSync(files.path(folder));
  const tool = fileURLToPath(new URL("bsd-tool.sh", import.meta.url));
  for (const name of standIns.split(" ")) symlinkSync(tool, files.path(`bin/${name}`));
  for (const name of `grep id sed sh sleep tail tee test false ${real}`.trim().split(" "))
    symlinkSync(program(name), files.path(`bin/${name}`));
  const enter = `mount --rbind /proc "$0/proc"; mount -t tmpfs none /proc
    [ ! -e /etc/machine-id ] || mount --bind /dev/null /etc/machine-id
    exec env PATH="$0/bin" REAL_PROC="$0/proc" FLAVOUR=${flavour} MACHINE=${id} "$@"`;
  return { connection: { command: ["unshare", "--mount", "sh", "-ec", enter, files.root] } };
}
