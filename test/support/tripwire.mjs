// A host whose tools can be made to strike at the session that runs them.
import { chmodSync, existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "./scratch.mjs";
import { busyBox, loginShell, startDropbear, startSshd } from "./servers.mjs";
import { overCommand, overSystemSsh } from "./ways.mjs";

const TOOLS =
  "cat chattr chmod chown cp head id ln lsattr mkdir mv readlink rm rmdir setsid sha256sum sleep stat sync tail truncate";

/** Shell commands. The login shell leads the session's process group, and its parent holds the connection. */
export const BLOWS = {
  KILL: "kill -9 -$SESSION",
  TERM: "kill -TERM -$SESSION",
  cut: "kill -9 $CONNECTION",
};

const openSsh = (t, shell) => startSshd(t, { users: { box: shell } });

export const SERVERS = {
  OpenSSH: { tools: () => "/usr/bin", start: openSsh },
  "Dropbear with BusyBox": { tools: busyBox, start: (t, shell) => startDropbear(t, { shell }) },
  "the system's ssh": {
    tools: () => "/usr/bin",
    start: async (...args) => overSystemSsh(args[0], await openSsh(...args)),
  },
  "a command": { tools: () => "/usr/bin", start: async (...args) => overCommand(args[0], await openSsh(...args)) },
};

/** Starts one of `SERVERS`. A command is named by its tool and how often that has run, such as `mv.1`. */
export async function startTripwired(t, { tools, start } = SERVERS.OpenSSH) {
  const [files, real] = [scratch(t), tools(t)];
  const wire = files.path("wire");
  for (const tool of TOOLS.split(" ").filter((name) => existsSync(join(real, name)))) {
    const script = `#!/bin/sh
      if [ -e ${wire}/plan ]; then
        n=1; set -C
        until true 2>/dev/null >${wire}/${tool}.$n || [ ! -e ${wire}/plan ]; do n=$((n + 1)); done
        set +C; command=${tool}.$n; . ${wire}/plan
      fi
      exec ${join(real, tool)} "$@"`;
    files.write(`bin/${tool}`, script, 0o755);
  }
  const prelude = `[ ! -e ${wire}/down ] || exit; export SESSION=$$ CONNECTION=$PPID`;
  const server = await start(t, loginShell(t, [files.path("bin"), real], prelude));

  /**
   * Runs `work`, and strikes `blow` just before the command `at`, or one that passes the shell test `when`.
   * With `staysDown`, no shell starts after that.
   */
  async function strike({ at, when = `[ $command = "${at}" ]`, blow = ":", staysDown }, work) {
    mkdirSync(wire);
    chmodSync(wire, 0o777);
    files.write("wire/plan", `if ${when}; then ${staysDown ? `: >${wire}/down;` : ""} ${blow}; fi`);
    const error = await work().then(
      () => undefined,
      (failure) => failure,
    );
    rmSync(join(wire, "plan"));
    const commands = readdirSync(wire).filter((name) => name !== "down");
    rmSync(wire, { recursive: true, maxRetries: 5 });
    return { error, commands, struck: commands.includes(at) };
  }
  return { ...server, strike };
}
