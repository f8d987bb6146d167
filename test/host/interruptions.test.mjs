// What a later run makes of an interrupted write. test/sweep strikes at every command; these are the rarer sequels.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { appendFileSync, chmodSync, chownSync, linkSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { assertClean, assertCycle, EDIT, NEW, OLD } from "../support/checks.mjs";
import { Deployment } from "../support/deployment.mjs";
import { needs } from "../support/needs.mjs";
import { scratch, sh } from "../support/scratch.mjs";
import { UID } from "../support/servers.mjs";
import { BLOWS, startTripwired } from "../support/tripwire.mjs";

const lockOf = (path) => `.lineinfile-${createHash("sha256").update(path).digest("hex").slice(0, 16)}.lock~`;

test("an interrupted write", needs("root", "sshd"), async (t) => {
  const host = await startTripwired(t);

  /** A file whose write has died at a command that passes the shell test `when`, after `damage`. */
  async function interrupted(inner, { when, damage = ":", isLinked, more }) {
    const files = scratch(inner);
    const path = files.write("etc/f", OLD);
    for (const name of ["", "etc", "etc/f"]) chownSync(files.path(name), UID, UID);
    if (isLinked) linkSync(path, files.path("link"));
    const program = { r: { connection: host.connection, path, ...EDIT, line: "k=two", ...more?.(files) } };
    const deployment = new Deployment();
    const fault = { when: `F=${path}; ${when}`, blow: `${damage}; ${BLOWS.KILL}`, staysDown: true };
    assert.ok((await host.strike(fault, () => deployment.up(program))).error);
    return { files, path, program, deployment, listing: () => sh('ls -lAR --full-time "$1"', files.path("etc")) };
  }
  const TORN = {
    isLinked: true,
    when: 'case "$command $*" in "cat."*journal~/new) ;; *) false ;; esac',
    damage: '/usr/bin/head -c 5 "$2"',
  };
  const RENAMED = {
    when: '/usr/bin/grep -q two "$F"',
    more: (files) => ({ afterWrite: `cat ${files.path("etc/f")} >${files.path("loaded")}` }),
  };

  await t.test("a torn file is only reported by a preview, and is mended by up", async (inner) => {
    const { files, path, program, deployment, listing } = await interrupted(inner, TORN);
    assert.equal(files.read("link"), "a\nk=t\n");
    const before = listing();
    assert.match((await deployment.preview(program)).output, /up will first roll it back[^]*-k=1\n\+k=two/);
    assert.equal(listing(), before);
    assert.match((await deployment.up(program)).output, /An interrupted write was rolled back/);
    assertClean(path, "a\nk=two\n");
    await deployment.destroy();
    assertClean(path, OLD);
  });

  await t.test("a torn file is mended by destroy, and by a stack that never knew of it", async (inner) => {
    const first = await interrupted(inner, TORN);
    await first.deployment.destroy();
    assertClean(first.path, OLD);
    const { path } = await interrupted(inner, TORN);
    await assertCycle({ connection: host.connection, path });
  });

  await t.test("a torn file that someone has edited is refused, and its whole copy stays", async (inner) => {
    const { files, path, program, deployment } = await interrupted(inner, TORN);
    appendFileSync(path, "theirs\n");
    const { message } = await deployment.up(program).catch((error) => error);
    const [, journal] = message.match(/whole old content is in (\S+)\/old[^]*\[INTERRUPTED\]/);
    assert.equal(files.read("link"), "a\nk=t\ntheirs\n");
    sh('cat "$1/old" >"$2" && rm -r "$1"', journal, path);
    await deployment.up(program);
    await deployment.destroy();
    assertClean(path, OLD);
  });

  await t.test("a whole file that someone has edited stays, and gets its hook", async (inner) => {
    const { files, path, program, deployment } = await interrupted(inner, RENAMED);
    appendFileSync(path, "theirs\n");
    assert.match((await deployment.up(program)).output, /so it was not rolled back\. afterWrite was run again/);
    assert.equal(files.read("loaded"), "a\nk=two\ntheirs\n");
    await deployment.destroy();
    assertClean(path, `${OLD}theirs\n`);
  });

  for (const [how, fault] of Object.entries({ "in place": TORN, "by rename": RENAMED })) {
    await t.test(`someone's chmod outlives the rollback of a write ${how}`, async (inner) => {
      const { path, program, deployment } = await interrupted(inner, fault);
      chmodSync(path, 0o600);
      await deployment.up(program);
      assert.equal(statSync(path).mode & 0o777, 0o600);
    });
  }

  await t.test('onDestroy: "keep" does not keep a torn file', async (inner) => {
    const { path, deployment } = await interrupted(inner, { ...TORN, more: () => ({ onDestroy: "keep" }) });
    await deployment.destroy();
    assertClean(path, OLD);
  });

  await t.test("a line that its hook refuses fails every run, until it is corrected", async (inner) => {
    const more = (files) => ({ afterWrite: `sync; ! /usr/bin/grep two ${files.path("etc/f")}` });
    const { path, program, deployment } = await interrupted(inner, { ...RENAMED, more });
    appendFileSync(path, "theirs\n");
    for (let run = 0; run < 3; run++) await assert.rejects(deployment.up(program), /AFTER_WRITE_FAILED/);
    await (await deployment.up({ r: { ...program.r, line: "k=3" } })).destroy();
    assertClean(path, `${OLD}theirs\n`);
  });

  for (const next of ["up", "destroy"]) {
    await t.test(
      `an update that was rolled back is known for that after a neighbour's write, in ${next}`,
      async (inner) => {
        const files = scratch(inner);
        const path = files.write("f", "a\n");
        for (const owned of [files.root, path]) chownSync(owned, UID, UID);
        const at = { connection: host.connection, path };
        const program = (b, r) => ({ b: { ...at, line: b }, r: { ...at, line: r, afterWrite: "sync" } });
        const deployment = await new Deployment().up(program("b1", "allow old"));
        const fault = { when: `/usr/bin/grep -q new ${path}`, blow: BLOWS.KILL, staysDown: true };
        assert.ok((await host.strike(fault, () => deployment.up(program("b1", "allow new")))).error);
        if (next === "up") {
          await deployment.up(program("b2", "allow new"));
          assertClean(path, "a\nb2\nallow new\n");
        }
        assert.doesNotMatch((await deployment.destroy()).output, /left alone/);
        assertClean(path, "a\n");
      },
    );
  }

  for (const hook of ["validate", "afterWrite"]) {
    await t.test(`${hook} that kills its shell every time fails, and does not wedge the file`, async (inner) => {
      const files = scratch(inner);
      const path = files.write("f", OLD);
      for (const owned of [files.root, path]) chownSync(owned, UID, UID);
      const args = { connection: host.connection, path };
      const deployment = new Deployment();
      await assert.rejects(deployment.up({ r: { ...args, ...EDIT, [hook]: `sh -c '${BLOWS.KILL}' %s` } }));
      await assertCycle(args, { deployment });
    });
  }
});

test("a dead lock does not block", { concurrency: true }, async (t) => {
  const locks = {
    "its process has ended": "# 4194000 10 1 @PLACE\n",
    "its number belongs to another process now": `# ${process.pid} 10 1 @PLACE\n`,
    "it is from before a restart": `# ${process.pid} 10 1 @elsewhere\n`,
    "it is empty": "",
  };
  const place = sh("cat /proc/sys/kernel/random/boot_id; readlink /proc/self/ns/pid").replaceAll("\n", "");
  await Promise.all(
    Object.entries(locks).map(([title, content]) =>
      t.test(`${title}, and its time is in the future`, (inner) => {
        const files = scratch(inner);
        const path = files.write("f", OLD);
        utimesSync(files.write(lockOf(path), content.replace("PLACE", place)), 4e9, 4e9);
        return assertCycle({ connection: "local", path });
      }),
    ),
  );
});

test("the copy that a write of format 1 has left is kept, and named", async (t) => {
  const files = scratch(t);
  const path = files.write("f", OLD);
  writeFileSync(files.path(lockOf(path)), "# 4194000 120 00ff\n");
  files.write(".lineinfile-00ff-f.old~", OLD);
  files.write(".lineinfile-00ff-f", "half");
  const { output } = await new Deployment().up({ r: { connection: "local", path, ...EDIT } });
  assert.match(output, /older release was interrupted\. Check the file against \S+00ff-f\.old~/);
  assert.deepEqual([files.read("f"), files.list()], [NEW, [".lineinfile-00ff-f.old~", "f"]]);
});
