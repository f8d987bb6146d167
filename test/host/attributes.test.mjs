import assert from "node:assert/strict";
import { chmodSync, statSync } from "node:fs";
import { test } from "node:test";
import { assertClean, assertCycle, assertRefused, EDIT, NEW, OLD } from "../support/checks.mjs";
import { Deployment, withEnv } from "../support/deployment.mjs";
import { needs } from "../support/needs.mjs";
import { scratch, sh } from "../support/scratch.mjs";

const local = (t) => ({ connection: "local", path: scratch(t).write("f", OLD) });
const stat = ({ path }) => sh("stat -c '%U:%G %a' \"$1\"", path).trim();
const flags = ({ path }) => sh('lsattr "$1"', path).split(" ")[0].replace(/[-e]/g, "");

test("attributes are previewed, mended when they drift, and restored", needs("root"), async (t) => {
  const args = local(t);
  const program = { r: { ...args, line: "k=1", owner: "daemon", group: 2, mode: "u=rw,g=r,o=" } };
  const deployment = await new Deployment().preview(program);
  assert.match(deployment.output, /owner 0 -> 1 \(daemon\)\ngroup 0 -> 2\nmode 0644 -> 0640\n$/);
  await deployment.up(program);
  assert.equal(stat(args), "daemon:bin 640");

  chmodSync(args.path, 0o666);
  assert.match((await deployment.preview(program)).output, /mode 0666 -> 0640/);
  await deployment.up(program);
  assert.equal(stat(args), "daemon:bin 640");
  await deployment.destroy();
  assert.equal(stat(args), "root:root 644");
});

test("an attribute that someone has changed stays, and one that is dropped goes back", async (t) => {
  const args = local(t);
  const mode = () => statSync(args.path).mode & 0o777;
  const deployment = await new Deployment().up({ r: { ...args, ...EDIT, mode: 0o600 } });
  await deployment.up({ r: { ...args, ...EDIT } });
  assert.equal(mode(), 0o644);
  await deployment.up({ r: { ...args, ...EDIT, mode: 0o600 } });
  chmodSync(args.path, 0o640);
  await deployment.destroy();
  assert.equal(mode(), 0o640);
});

test("modes that build on each other come off in any order, and modes that fight are named", async (t) => {
  const args = local(t);
  const deployment = await new Deployment().up({
    a: { ...args, line: "x", mode: "g-r" },
    b: { ...args, line: "y", mode: "o-r" },
  });
  await deployment.destroy();
  assert.equal(statSync(args.path).mode & 0o777, 0o644);
  const fight = { a: { ...args, line: "x", mode: "0600" }, b: { ...args, line: "y", mode: "0640" } };
  await assert.rejects(deployment.preview(fight), /resource "b" and resource "a" fight over the file's mode/);
});

test("an owner that does not exist is a note in preview and an error in up", async (t) => {
  const args = { ...local(t), owner: "no-such-user" };
  assert.match(
    (await new Deployment().preview({ r: { ...args, ...EDIT } })).output,
    /no diff yet.*no user named no-such-user/,
  );
  await assertRefused(args, /UNKNOWN_OWNER/);
});

for (const tools of ["GNU", "BusyBox"]) {
  test(`ACLs and extended attributes survive, with ${tools} cp`, needs("setfacl", "setfattr", "busybox"), async (t) => {
    const [args, bin] = [local(t), scratch(t)];
    if (tools === "BusyBox") bin.write("cp", '#!/bin/sh\nexec busybox cp "$@"', 0o755);
    sh(
      'setfacl -m u:daemon:rw "$1"; setfattr -n user.note -v "a=b" "$1"; setfacl -d -m u:bin:rwx "${1%/*}"',
      args.path,
    );
    const extras = () => sh('getfacl -cp "$1"; getfattr -d --absolute-names "$1"', args.path);
    const before = extras();
    await withEnv({ PATH: `${bin.root}:${process.env.PATH}` }, () =>
      assertCycle(args, { whileUp: () => assert.equal(extras(), before) }),
    );
    assert.equal(extras(), before);
  });
}

test("an immutable file is edited only when attributes names the flag", needs("root", "chattr"), async (t) => {
  const args = local(t);
  sh('chattr +id "$1"', args.path);
  await assertRefused(args, /immutable \(chattr \+i\)\. Set attributes: "\+i"/);
  await assertRefused({ ...args, attributes: "+i", afterWrite: "false" }, /AFTER_WRITE_FAILED/);
  assert.equal(flags(args), "id");
  await assertCycle({ ...args, attributes: "+i" }, { whileUp: () => assert.equal(flags(args), "id") });
  await assertCycle({ ...args, attributes: "=Ai" }, { whileUp: () => assert.equal(flags(args), "iA") });
  await assertCycle({ ...args, attributes: "-i" }, { whileUp: () => assert.equal(flags(args), "d") });
  assert.equal(flags(args), "id");
});

test(
  "a flag that a later resource set is lifted first, whatever the order of deletes",
  needs("root", "chattr"),
  async (t) => {
    const args = local(t);
    const deployment = await new Deployment().up({
      a: { ...args, ...EDIT },
      b: { ...args, line: "x", attributes: "+i" },
    });
    assertClean(args.path, `${NEW}x\n`);
    await deployment.destroy();
    assertClean(args.path, OLD);
    assert.equal(flags(args), "");
  },
);

test("the flags of two keepers stay, beside a neighbour that wants one too", needs("root", "chattr"), async (t) => {
  const args = local(t);
  const program = {
    retained: { ...args, line: "x", attributes: "+d", isRetained: true },
    kept: { ...args, line: "y", attributes: "+A", onDestroy: "keep" },
    plain: { ...args, line: "z", attributes: "+A" },
  };
  await (await new Deployment().up(program)).destroy();
  assert.equal(flags(args), "dA");
});

test(
  "a flag goes with the resource that asked for it, not with one that found it",
  needs("root", "chattr"),
  async (t) => {
    for (const onDestroy of ["restore", "keep"]) {
      const args = local(t);
      const later = { ...args, line: "y", attributes: "+d", onDestroy };
      const program = { first: { ...args, line: "x", attributes: "+A" }, later };
      const deployment = await new Deployment().up(program);
      await deployment.up(program);
      await deployment.up({ later });
      assert.equal(flags(args), "d");
      assert.deepEqual((await deployment.preview({ later })).steps, { later: "same" });
      await deployment.destroy();
      assert.equal(flags(args), onDestroy === "keep" ? "d" : "");
    }
  },
);

test("SELinux labels, against stand-in tools that keep them in an extended attribute", needs("setfattr"), async (t) => {
  const [args, bin] = [local(t), scratch(t)];
  const last = "for file do :; done";
  bin.write("selinuxenabled", "#!/bin/sh", 0o755);
  bin.write("matchpathcon", "#!/bin/sh\necho system_u:object_r:etc_t:s0", 0o755);
  bin.write(
    "chcon",
    `#!/bin/sh\n${last}\necho "$1 $2" >>${bin.path("calls")}\nsetfattr -n user.label -v "$2" "$file"`,
    0o755,
  );
  bin.write(
    "stat",
    `#!/bin/sh\n${last}\n[ "$2" = %C ] || exec /usr/bin/stat "$@"\ngetfattr --only-values -n user.label "$file" 2>/dev/null`,
    0o755,
  );
  sh('setfattr -n user.label -v user_u:object_r:tmp_t:s0:c1 "$1"', args.path);
  const label = (path = args.path) => sh('getfattr --only-values -n user.label "$1"', path);

  await assertCycle({ ...args, seType: "ignored_t" });
  assert.equal(bin.read("calls"), null);
  await withEnv({ PATH: `${bin.root}:${process.env.PATH}` }, async () => {
    const whileUp = () => assert.equal(label(), "system_u:object_r:httpd_t:s0:c1");
    await assertCycle({ ...args, seType: "httpd_t", seUser: "_default" }, { whileUp });
    assert.equal(bin.read("calls"), "-- system_u:object_r:httpd_t:s0:c1\n-- user_u:object_r:tmp_t:s0:c1\n");
    await new Deployment().up({ r: { ...args, path: `${args.path}.new`, line: "x", create: true } });
    assert.equal(label(`${args.path}.new`), "system_u:object_r:etc_t:s0");
  });
});
