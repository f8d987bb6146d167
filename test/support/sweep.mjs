// Law 7 at every command of a write: whatever strikes there, nothing is lost, and the next up and destroy are exact.
import assert from "node:assert/strict";
import { chownSync, linkSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { test } from "node:test";
import { Hosts } from "../../dist/host/hosts.js";
import { Deployment } from "./deployment.mjs";
import { needs } from "./needs.mjs";
import { scratch, until } from "./scratch.mjs";
import { UID } from "./servers.mjs";
import { BLOWS, SERVERS, startTripwired } from "./tripwire.mjs";

// The new content is the shorter, so that a write in place has to cut the file too.
const [OLD, NEW] = ["a\nk=the original\nz\n", "a\nk=2\nz\n"];
const EDIT = { regexp: "^k=", line: "k=2" };
const CREATE = { line: "k=2", create: true };

const WRITES = {
  "a plain write": { options: () => EDIT },
  "a write in place": { options: () => EDIT, isLinked: true },
  "a write with hooks": { options: (hook) => ({ ...EDIT, validate: "test -s %s", afterWrite: hook, backup: true }) },
  "a write with verifyLogin": { options: () => ({ ...EDIT, verifyLogin: true }) },
  "a new file": { options: () => CREATE, isNew: true },
  "a delete": { options: () => CREATE, isNew: true, operation: "destroy" },
  "a delete with a hook": { options: (hook) => ({ ...CREATE, afterWrite: hook }), isNew: true, operation: "destroy" },
};

const FAULTS = {
  KILL: { blow: BLOWS.KILL },
  "KILL, and the host stays down": { blow: BLOWS.KILL, staysDown: true },
  TERM: { blow: BLOWS.TERM },
  "a cut": { blow: BLOWS.cut },
};

/** The scripts are the same over every connection, so `titles` can pick the cases that differ by it. SWEEP_ALL overrides that. */
export function sweep(server, titles) {
  test(server, needs("root", "sshd", "dropbear", "busybox"), async (t) => {
    const host = await startTripwired(t, SERVERS[server]);
    const link = { hosts: new Hosts() };
    t.after(() => link.hosts.close());
    for (const [kind, write] of Object.entries(WRITES)) {
      for (const [name, fault] of Object.entries(FAULTS)) {
        if (titles && !titles.test(`${kind}: ${name}`) && !process.env.SWEEP_ALL) continue;
        await t.test(`${kind}: ${name}`, async (inner) => {
          const life = (at) => live(scratch(inner), host, link, write, { ...fault, at });
          // A shell's first write also probes its tools, which later ones do not repeat.
          await life("nowhere");
          const { commands } = await life("nowhere");
          let struck = 0;
          for (const at of commands) {
            const result = await life(at).catch((error) => assert.fail(`At ${at}: ${error.stack}`));
            struck += Number(result.struck);
          }
          // Only the `sleep` of a watchdog may not come round again.
          assert.ok(commands.length > 5 && struck >= commands.filter((at) => !at.startsWith("sleep")).length);
          inner.diagnostic(`${struck} commands`);
        });
      }
    }
  });
}

async function live(files, host, link, { options, isLinked, isNew, operation = "up" }, fault) {
  const name = isNew ? "etc/new/deep/f" : "etc/f";
  const [before, after] = isNew ? [null, "k=2\n"] : [OLD, NEW];
  mkdirSync(files.path("etc"));
  const owned = [files.path("etc"), files.write("loaded", before ?? ""), ...(isNew ? [] : [files.write(name, OLD)])];
  for (const path of owned) chownSync(path, UID, UID);
  if (isLinked) linkSync(files.path(name), files.path("link"));

  // Like a service, the hook takes in the file only if it runs to its end.
  const hook = `: >${files.path("loaded")}; sync ${files.root}; cat ${files.path(name)} >${files.path("loaded")} || true`;
  const program = { r: { connection: host.connection, path: files.path(name), ...options(hook), timeout: 5 } };
  const deployment = Object.assign(new Deployment(), link);
  const listing = () => readdirSync(files.path("etc"), { recursive: true });
  const expect = async (content, { isTidy = true } = {}) => {
    assert.equal(files.read(isLinked ? "link" : name), content);
    if (program.r.afterWrite) assert.equal(files.read("loaded"), content ?? "");
    // After a cut, the old shell may still be on its way out.
    if (isTidy) await until(() => !listing().some((path) => path.includes(".lineinfile")), 3);
  };

  await deployment[operation === "up" ? "preview" : "up"](program);
  const result = await host.strike(fault, () => (operation === "up" ? deployment.up(program) : deployment.destroy()));
  if (result.error) {
    assert.ok(result.struck && /\[[A-Z_]+\]/.test(result.error.message), result.error);
    if (!isLinked) assert.ok([before, after].includes(files.read(name)), files.read(name));
    await link.hosts.close();
    deployment.hosts = link.hosts = new Hosts();
  } else {
    await expect(operation === "up" ? after : before, { isTidy: !fault.staysDown });
  }

  if (operation === "up") {
    await deployment.up(program);
    await expect(after);
  }
  await deployment.destroy();
  await expect(before);
  const backups = listing().filter((path) => path.endsWith("Z~"));
  assert.deepEqual(listing().sort(), [...(isNew ? [] : ["f"]), ...backups].sort());
  for (const backup of backups) assert.ok([before, after].includes(files.read(`etc/${backup}`)), "a torn backup");
  rmSync(files.root, { recursive: true });
  return result;
}
