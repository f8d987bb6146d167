// Hosts with other tools than GNU's, fewer tools, or odd file systems.
import assert from "node:assert/strict";
import { chownSync, linkSync, readdirSync, rmSync, statSync, symlinkSync } from "node:fs";
import { test } from "node:test";
import { assertClean, assertCycle, assertRefused, EDIT, OLD } from "../support/checks.mjs";
import { Deployment, withEnv } from "../support/deployment.mjs";
import { needs, program } from "../support/needs.mjs";
import { scratch, sh, until } from "../support/scratch.mjs";
import { busyBox, loginShell, RUST_COREUTILS, startSshd, UID } from "../support/servers.mjs";

const USERLANDS = { GNU: () => [], Rust: () => [RUST_COREUTILS], BusyBox: (t) => [busyBox(t)] };
const isRunning = (pid) => /^[^Z]/.test(sh('ps -o stat= -p "$1" || true', pid.trim()));

for (const [name, foldersOf] of Object.entries(USERLANDS)) {
  test(`${name} tools`, needs("root", "setfacl", "setpriv", "busybox", "coreutils"), async (t) => {
    const PATH = [...foldersOf(t), "/usr/bin", "/bin"].join(":");
    const using = (title, body) => t.test(title, (inner) => withEnv({ PATH }, () => body(scratch(inner))));

    await using("owner and mode are kept, and the folder's default ACL is not gained", async (files) => {
      const path = files.write("f", OLD);
      sh(`chown ${UID}:${UID + 1} "$1"; chmod 2750 "$1"; setfacl -d -m u:${UID + 2}:rwx "$2"`, path, files.root);
      const attributes = () => sh('getfacl -np "$1"', path);
      const before = attributes();
      await assertCycle({ connection: "local", path }, { whileUp: () => assert.equal(attributes(), before) });
      assert.equal(attributes(), before);
    });

    for (const isLinked of [false, true]) {
      await using(`a default ACL opens no copy or backup${isLinked ? " of a write in place" : ""}`, async (files) => {
        const path = files.write("etc/f", OLD, 0o600);
        if (isLinked) linkSync(path, files.path("link"));
        sh(`setfacl -d -m u:${UID}:rwx,o::rx "$1"`, files.path("etc"));
        const stranger = `/usr/bin/setpriv --reuid ${UID} --regid ${UID} --clear-groups`;
        const spy = files.write("spy", `${stranger} /bin/grep -rs k= ${files.path("etc")}; echo looked`);
        const look = `sh -c 'sh ${spy} >>${files.path("seen")}'`;
        const hooks = { validate: `${look} %s`, afterWrite: look };
        await assertCycle({ connection: "local", path, backup: true, ...hooks });
        assert.equal(files.read("seen"), "looked\n".repeat(4));
      });
    }

    await using("a hung hook is killed with its children", async (files) => {
      const path = files.write("f", OLD);
      const afterWrite = `grep -q k=2 ${path} || exit 0; trap '' TERM; sleep 600 & echo $! >${files.path("pid")}; wait`;
      await assertRefused({ connection: "local", path, afterWrite, timeout: 1 }, /was killed \(its timeout is 1 s\)/);
      await until(() => !isRunning(files.read("pid")));
    });
  });
}

test("a hook's output is bounded, and a daemon that it starts lives on without filling a disk", async (t) => {
  const files = scratch(t);
  const args = { connection: "local", path: files.write("f", OLD) };
  const flood = "head -c 20000000 /dev/zero | tr '\\0' x; echo the end; false";
  const { message } = await new Deployment().up({ r: { ...args, ...EDIT, afterWrite: flood } }).catch((error) => error);
  assert.ok(message.includes("xthe end") && message.length < 10_000);

  const daemon = `while [ -e ${args.path} ]; do echo noise; echo >>${files.path("beats")}; sleep 0.05; done`;
  await new Deployment().up({ r: { ...args, ...EDIT, afterWrite: `(${daemon}) & echo $! >${files.path("pid")}` } });
  const beats = files.read("beats").length;
  await until(() => files.read("beats").length > beats + 5);
  assert.ok(statSync(`/proc/${files.read("pid").trim()}/fd/1`).isFIFO());
});

test("missing tools", needs("root", "sshd", "busybox"), async (t) => {
  const [tools, files] = [busyBox(t), scratch(t)];
  const { connection } = await startSshd(t, { users: { box: loginShell(t, [tools]) } });
  const args = { connection, path: files.write("f", OLD) };
  for (const owned of [files.root, args.path]) chownSync(owned, UID, UID);
  const required = "cat chmod chown cp head id mkdir mv readlink rm rmdir sha256sum sleep stat sync tail".split(" ");

  // Debian's BusyBox shell has its tools built in, whatever the PATH holds.
  for (const tool of readdirSync(tools)) if (!required.includes(tool)) rmSync(`${tools}/${tool}`);
  symlinkSync(program("dash"), `${tools}/sh`);

  await t.test("the documented ones are enough, in place and for a rollback too", async () => {
    const more = { ...args, backup: true, validate: "cat %s", afterWrite: ":" };
    await assertCycle(more);
    linkSync(args.path, files.path("link"));
    await assertRefused({ ...args, line: "k=something longer", afterWrite: "false" }, /old content was put back/);
    const deployment = await new Deployment().up({ r: { ...more, ...EDIT, line: "k=something longer" } });
    await deployment.destroy();
    assertClean(files.path("link"), OLD);
  });

  for (const tool of required) {
    await t.test(`${tool} is named at once`, async (inner) => {
      rmSync(`${tools}/${tool}`);
      inner.after(() => symlinkSync(program("busybox"), `${tools}/${tool}`));
      await assertRefused(args, new RegExp(`lacks ${tool}\\b.*TOOL_MISSING`));
    });
  }
});

test("a backup of a file with a long name that is not ASCII", async (t) => {
  const files = scratch(t);
  const whileUp = ({ state }) => assert.equal(sh('cat "$1"', state.get("r").outputs.backupFile), OLD);
  await assertCycle({ connection: "local", path: files.write("語".repeat(84), OLD), backup: true }, { whileUp });
});

test("backup and create work on a mount that refuses chmod", needs("root", "bindfs"), async (t) => {
  const [real, mount] = [scratch(t), scratch(t)];
  real.write("f", OLD);
  sh('bindfs --chmod-deny "$1" "$2"', real.root, mount.root);
  try {
    await assertCycle({ connection: "local", path: mount.path("f"), backup: true });
    const deployment = new Deployment();
    await deployment.up({ r: { connection: "local", path: mount.path("new/g"), line: "x", create: true } });
    assertClean(real.path("new/g"), "x\n");
    await deployment.destroy();
    assert.ok(!real.list().includes("new"));
  } finally {
    sh('umount -l "$1"', mount.root);
  }
});

test("a setting of the kernel is refused as no file, before anything is written", async () => {
  const args = { connection: "local", path: "/proc/sys/kernel/ostype", line: "x", unsafeWrites: true };
  await assert.rejects(new Deployment().preview({ r: args }), /kernel.*NOT_A_FILE/);
});
