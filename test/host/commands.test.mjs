// connection: { command }
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { test } from "node:test";
import { assertClean, assertCycle, assertRefused, EDIT, NEW, OLD } from "../support/checks.mjs";
import { Deployment, withEnv } from "../support/deployment.mjs";
import { needs } from "../support/needs.mjs";
import { scratch, until } from "../support/scratch.mjs";
import { makeChroot } from "../support/ways.mjs";

const chroot = needs("root", "busybox", "chroot");
const programOn = ({ connection }) => ({ r: { connection, path: "/etc/f", ...EDIT } });

function withFile(t, id) {
  const root = makeChroot(t, id);
  root.files.write("etc/f", OLD);
  return root;
}

test("a chroot, with hooks and a verifyLogin that loses its shell", chroot, async (t) => {
  const { connection, files } = withFile(t);
  const args = { connection, path: "/etc/f", validate: "grep k= %s", backup: true, verifyLogin: true };
  await assertCycle(args, { seenAt: files.path("etc/f") });
  files.write("gate", '#!/bin/sh\n! grep -q k=2 "${0%/*}/etc/f" && exec "$@"\n', 0o755);
  const gated = { command: [files.path("gate"), ...connection.command] };
  await assertRefused(
    { ...args, connection: gated },
    /gave no shell.*old content was put back.*LOCKED_OUT/,
    files.path("etc/f"),
  );
});

for (const [ids, what] of [
  [[], "no id"],
  [["same", "same"], "one id"],
  [["one", "two"], "two ids"],
]) {
  test(`two chroots with ${what} are two machines`, chroot, async (t) => {
    const roots = [withFile(t, ids[0]), withFile(t, ids[1])];
    const contents = () => roots.map(({ files }) => files.read("etc/f"));
    const deployment = await new Deployment().up(programOn(roots[0]));
    await deployment.up(programOn(roots[1]));
    assert.deepEqual([deployment.steps, contents()], [{ r: "replace" }, [OLD, NEW]]);
    await deployment.up({ ...programOn(roots[1]), other: { ...programOn(roots[0]).r, line: "k=3" } });
    assert.deepEqual(contents(), ["a\nk=3\n", NEW]);
    await deployment.destroy();
    assert.deepEqual(contents(), [OLD, OLD]);
  });
}

test("the machine's id follows it to a new command, and tells a rebuilt one", chroot, async (t) => {
  const root = withFile(t, "one");
  const gate = root.files.write("gate", '#!/bin/sh\nexec "$@"\n', 0o755);
  const deployment = await new Deployment().up(
    programOn({ connection: { command: [gate, ...root.connection.command] } }),
  );
  rmSync(gate);
  assert.deepEqual((await deployment.up(programOn(root))).steps, { r: "update" });

  root.files.write("etc/machine-id", "two\n");
  await assert.rejects(deployment.destroy(), /another machine id.*HOST_KEY_MISMATCH[^]*LINEINFILE_DELETE_UNREACHABLE/);
  await withEnv({ LINEINFILE_DELETE_UNREACHABLE: "true" }, () => deployment.destroy());
  assertClean(root.files.path("etc/f"), NEW);
});

for (const shipped of ["a\nk=7\n", "k=2\nb\n"])
  test("a container that takes the place of one with the same id has its own original", chroot, async (t) => {
    const [old, next] = [withFile(t, "same"), withFile(t, "same")];
    next.files.write("etc/f", shipped);
    const both = (root) => ({
      ...programOn(root),
      idle: { ...programOn(root).r, regexp: "^z", line: undefined, state: "absent" },
    });
    const gate = old.files.write("gate", '#!/bin/sh\nexec "$@"\n', 0o755);
    const deployment = await new Deployment().up(both({ connection: { command: [gate, ...old.connection.command] } }));
    old.files.write("gate", "#!/bin/sh\necho No such container >&2; exit 1\n", 0o755);
    await assert.rejects(deployment.up(both(next)), /LINEINFILE_DELETE_UNREACHABLE/);
    await withEnv({ LINEINFILE_DELETE_UNREACHABLE: "true" }, () => deployment.up(both(next)));
    assert.deepEqual(deployment.steps, { r: "replace", idle: "replace" });
    assert.match(next.files.read("etc/f"), /^k=2$/m);
    await deployment.destroy();
    assertClean(next.files.path("etc/f"), shipped);
  });

for (const id of ["one", undefined])
  test(
    `a new command to a machine with ${id ?? "no"} id is an update, also for a line that has drifted`,
    chroot,
    async (t) => {
      const root = withFile(t, id);
      const gate = root.files.write("gate", '#!/bin/sh\nexec "$@"\n', 0o755);
      const both = (connection) => ({ ...programOn({ connection }), added: { connection, path: "/etc/f", line: "x" } });
      const deployment = await new Deployment().up(both({ command: [gate, ...root.connection.command] }));
      rmSync(gate);
      root.files.write("etc/f", "a\nk=3\nx\n");
      assert.deepEqual((await deployment.up(both(root.connection))).steps, { r: "update", added: "update" });
      await deployment.destroy();
      assertClean(root.files.path("etc/f"), OLD);
    },
  );

test("a chroot with no /dev/null is refused, and gets none", chroot, async (t) => {
  const { files } = withFile(t);
  rmSync(files.path("dev/null"));
  const args = { connection: { command: ["env", "PATH=/usr/sbin:/bin", "chroot", files.root] }, path: "/etc/f" };
  await assertRefused(args, /has no \/dev\/null.*TOOL_MISSING/, files.path("etc/f"));
  assert.equal(files.read("dev/null"), null);
});

test("no shell parses the words, and no message shows an option's value", async (t) => {
  const files = scratch(t);
  const command = ["env", "--unset", "TOKEN", "--", `A=$(touch ${files.path("ran")}); TOKEN`];
  const whileUp = ({ output }) => assert.match(output, /^r \(env:/);
  await assertCycle({ connection: { command }, path: files.write("f", OLD) }, { whileUp });
  assert.deepEqual(files.list(), ["f"]);
});

test("each way to fail has its own message", needs("script"), async (t) => {
  const path = scratch(t).write("f", OLD);
  for (const [command, message] of [
    [["-no-such-program"], /program -no-such-program was not found.*TOOL_MISSING/],
    [["env", "PATH=/nowhere"], /the target has sh.*TOOL_MISSING/],
    [["sh", "-c", "echo No such container >&2; exit 1"], /ended with 1: No such container.*UNREACHABLE/],
    [["sh", "-c", "exec 3<&0; cat <&3 >&2 & exit 3"], /ended with 3/],
    [["sh", "-c", "$0 </dev/null"], /pass its input on, as docker exec -i does/],
    [["script", "-q", "/dev/null", "-c"], /has a terminal/],
    [["sh", "-c", "sleep 600"], /said nothing for 1 s/],
    [["sh", "-c", "echo Enter the code AB12 >&2; sleep 600"], /no shell in 1 s.*Enter the code AB12.*ask nothing/],
    [["sh", "-c", "printf 'Continue? '; tail -f /dev/null"], /no shell in 5 s.*Continue\?.*ask nothing/],
  ])
    await assertRefused({ connection: { command }, path, timeout: /sleep/.test(command) ? 1 : 60 }, message);
});

test("a wait for a lock says so while it lasts", async (t) => {
  const files = scratch(t);
  const at = { connection: "local", path: files.write("f", OLD) };
  const afterWrite = `: >${files.path("held")}; until [ -e ${files.path("go")} ]; do sleep 0.1; done`;
  const [holder, waiter] = [new Deployment(), new Deployment()];
  const holding = holder.up({ r: { ...at, ...EDIT, afterWrite } });
  await until(() => files.read("held") !== null);
  const waiting = waiter.up({ r: { ...at, line: "x" } });
  await until(() => waiter.output.includes(`waiting for another run's lock on ${at.path}`));
  files.write("go", "");
  await Promise.all([holding, waiting]);
  assertClean(at.path, `${NEW}x\n`);
});

test("a local hook runs in the program's folder, also below the project", async (t) => {
  const [files, before] = [scratch(t), process.cwd()];
  files.write("Pulumi.yaml", "");
  const path = files.write("main/f", OLD);
  process.chdir(files.path("main"));
  await assertCycle({ connection: "local", path, afterWrite: "test -f ./f" }).finally(() => process.chdir(before));
});

test("a command that sends the user to a browser is heard while it waits", async (t) => {
  const files = scratch(t);
  const script = 'echo "To sign in, open https://sso.example" >&2; until test -e "$0"; do sleep 0.1; done; exec "$@"';
  const connection = { command: ["sh", "-c", script, files.path("signed-in")] };
  const deployment = new Deployment();
  const up = deployment.up({ r: { connection, path: files.write("f", OLD), ...EDIT } });
  await until(() => /waiting for a sign-in.*sso.example/.test(deployment.output));
  files.write("signed-in", "");
  await up;
  assert.equal(files.read("f"), NEW);
});
