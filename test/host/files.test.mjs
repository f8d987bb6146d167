// What a write keeps, and the paths that it takes. Each runs over every kind of connection, and on every userland.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { describe, test } from "node:test";
import { assertClean, assertCycle, assertRefused, EDIT, NEW, OLD } from "../support/checks.mjs";
import { Deployment } from "../support/deployment.mjs";
import { needs } from "../support/needs.mjs";
import { scratch, sh } from "../support/scratch.mjs";
import { startDropbear, startServer, UID } from "../support/servers.mjs";
import { makeBsd, overSystemSsh } from "../support/ways.mjs";

const HOSTS = {
  local: [{}, () => ({ connection: "local" })],
  ssh: [{}, startServer],
  "Dropbear and BusyBox": [needs("root", "dropbear", "busybox"), startDropbear],
  "the system's ssh": [needs("ssh", "sshd"), async (t) => overSystemSsh(t, await startServer(t))],
  "a command": [{}, () => ({ connection: { command: ["env", "A=b"] } })],
  "FreeBSD's flags": [needs("root", "setfacl"), (t) => makeBsd(t, "FreeBSD")],
  "macOS's flags": [needs("root", "setfacl"), (t) => makeBsd(t, "Darwin")],
};
const modeOf = (path) => (fs.statSync(path).mode & 0o7777).toString(8);

for (const [name, [options, start]] of Object.entries(HOSTS)) {
  test(name, options, async (suite) => {
    const { connection } = await start(suite);
    const own = (path) => connection.user === "box" && sh(`chown -hR ${UID}:${UID} "$1"`, path);
    const each = (title, body) =>
      suite.test(title, (t) => {
        const files = scratch(t);
        const path = files.write("f.conf", OLD, 0o640);
        own(files.root);
        return body({ files, path, args: { connection, path } });
      });

    await each("a write is a rename that keeps the mode, setgid included", async ({ path, args }) => {
      fs.chmodSync(path, 0o2750);
      const { ino } = fs.statSync(path);
      const whileUp = () => assert.deepEqual([modeOf(path), fs.statSync(path).ino === ino], ["2750", false]);
      await assertCycle(args, { whileUp });
      assert.equal(modeOf(path), "2750");
    });

    await each("a preview, and an up with no change, write nothing", async ({ files, path, args }) => {
      const times = () => [path, files.root].map((one) => fs.statSync(one, { bigint: true }).ctimeNs);
      const before = times();
      await new Deployment().preview({
        r: { ...args, ...EDIT, mode: "0600" },
        n: { ...args, path: `${path}.new`, line: "x", create: true },
      });
      await (await new Deployment().up({ r: { ...args, line: "k=1", mode: "0640", backup: true } })).destroy();
      assert.deepEqual(times(), before);
    });

    await each("symbolic and hard links survive", async ({ files, path, args }) => {
      fs.symlinkSync("f.conf", files.path("soft"));
      fs.linkSync(path, files.path("hard"));
      await assertCycle({ ...args, path: files.path("soft"), line: "k=2" }, { seenAt: files.path("hard") });
      assert.deepEqual([fs.readlinkSync(files.path("soft")), fs.statSync(path).nlink], ["f.conf", 2]);
    });

    await each(
      "a write in place can shrink the file, and is rolled back when a hook fails",
      async ({ files, path, args }) => {
        fs.linkSync(path, files.path("hard"));
        await assertRefused(
          { ...args, line: "k=a longer line", afterWrite: "false" },
          /AFTER_WRITE_FAILED/,
          files.path("hard"),
        );
        await new Deployment().up({ r: { ...args, line: "a", state: "absent" } });
        assertClean(files.path("hard"), "k=1\n");
      },
    );

    await each("create makes parents, and destroy removes them in any order", async ({ files, args }) => {
      const made = (file, more) => ({ ...args, path: files.path(`a/b/${file}`), line: file, create: true, ...more });
      const deployment = await new Deployment().up({
        one: made("one", { mode: "0600" }),
        two: made("c/two"),
        more: made("one", { line: "more" }),
      });
      assert.deepEqual([files.read("a/b/one"), modeOf(files.path("a/b/one"))], ["one\nmore\n", "600"]);
      assert.equal(parseInt(modeOf(files.path("a/b/c/two")), 8), parseInt(modeOf(files.path("a/b")), 8) & 0o666);
      await deployment.destroy();
      assert.deepEqual(files.list(), ["f.conf"]);
    });

    await each("a create that is refused leaves no folders", async ({ files, args }) => {
      const r = { ...args, path: files.path("a/b/f"), line: "x", create: true, validate: "false %s" };
      await assert.rejects(new Deployment().up({ r }), /VALIDATE_FAILED/);
      assert.deepEqual(files.list(), ["f.conf"]);
    });

    await each("a dangling link is named, or with create is followed", async ({ files, args }) => {
      fs.symlinkSync("gone", files.path("link"));
      const r = { ...args, path: files.path("link"), line: "x" };
      await assert.rejects(new Deployment().up({ r }), /dangling symbolic link: .*gone does not exist.*create: true/);
      const deployment = await new Deployment().up({ r: { ...r, create: true } });
      assert.equal(files.read("gone"), "x\n");
      await deployment.destroy();
      assert.deepEqual(files.list(), ["f.conf", "link"]);
    });

    await each("what is no text file is refused by name", async ({ files, path, args }) => {
      sh('cd "$1"; mkfifo fifo; ln -s loop loop; truncate -s 65M huge; printf "a\\0b" >binary', files.root);
      const cases = {
        [files.root]: /is a folder/,
        [files.path("fifo")]: /is a FIFO/,
        "/dev/null": /is a device/,
        [files.path("loop")]: /loop of symbolic links/,
        [`${path}/below`]: /is not a folder/,
        [files.path("huge")]: /64 MiB/,
        [files.path("binary")]: /looks binary/,
        [files.path("missing")]: /does not exist.*create: true/,
      };
      for (const [odd, message] of Object.entries(cases)) {
        await assert.rejects(new Deployment().up({ r: { ...args, path: odd, line: "x" } }), { message });
      }
      assert.deepEqual(files.list(), ["binary", "f.conf", "fifo", "huge", "loop"]);
    });

    await each("odd paths and lines stay text", async ({ files, args }) => {
      const odd = `-n 'a' "b" $(touch pwned) \`touch pwned\` \\n\\c %s * é\x1b[31m<{%fg 1%}>`;
      const name = `${odd}\nd/${odd}.\n`;
      const r = {
        ...args,
        path: files.path(name),
        line: odd,
        create: true,
        backup: true,
        validate: "test -s %s",
        showDiff: true,
      };
      const deployment = await new Deployment().up({ r });
      assert.equal(files.read(name), `${odd}\n`);
      assert.ok(deployment.output.includes(`+${odd.slice(0, -15)}\\x1b[31m<{\\%fg 1%}>`), deployment.output);
      await deployment.destroy();
      assert.deepEqual(files.list(), ["f.conf"]);
    });

    await each(
      "validate sees a copy with the file's suffix, mode and owner, and no shell parses it",
      async ({ files, path, args }) => {
        const spy = files.write(
          "spy",
          `#!/bin/sh\n{ /usr/bin/stat -c '%a %u' "$2"; echo "$1"; echo "\${2##*.}"; cat "$2"; } >${files.path("seen")}`,
          0o755,
        );
        const whileUp = () => assert.equal(files.read("seen"), `640 ${fs.statSync(path).uid}\n$(id) ; *\nconf\n${NEW}`);
        await assertCycle({ ...args, validate: `${spy} "$(id) ; *" %s` }, { whileUp });
      },
    );

    await each("a validate that fails, hangs, is missing or writes changes nothing", async ({ args }) => {
      await assertRefused({ ...args, validate: "sh -c 'echo bad line >&2; exit 3' %s" }, /exit code 3[^]*\nbad line$/);
      await assertRefused(
        { ...args, validate: "sh -c 'sleep 60' %s", timeout: 1 },
        /validate was killed \(its timeout is 1 s\)/,
      );
      await assertRefused({ ...args, validate: "no-such-tool %s" }, /not found on the PATH/);
      await assertRefused({ ...args, validate: `sh -c 'echo x >>"$0"' %s` }, /validate changed the copy/);
    });

    await each(
      "a failed afterWrite puts the old file back, runs again, and shows both results",
      async ({ path, args }) => {
        const { ino } = fs.statSync(path);
        const message =
          /exit code 1\. The old content was put back, and afterWrite then succeeded[^]*new file:\nk=2\n[^]*old file:\nk=1$/;
        await assertRefused({ ...args, afterWrite: `tail -n 1 ${path}; grep -q k=1 ${path}` }, message);
        assert.equal(fs.statSync(path).ino, ino);
      },
    );

    await each("an afterWrite that hangs is killed with its children", async ({ files, path, args }) => {
      const afterWrite = `grep -q k=1 ${path} || { sleep 60 & echo $! >${files.path("child")}; wait; }`;
      await assertRefused({ ...args, afterWrite, timeout: 1 }, /afterWrite was killed/);
      assert.match(sh('ps -o stat= -p "$1" || echo Z', files.read("child").trim()), /^Z/);
    });

    await each("a rollback keeps what someone wrote during the hook", async ({ path, args }) => {
      const afterWrite = `grep -q k=1 ${path} || { echo theirs >>${path}; false; }`;
      await assert.rejects(new Deployment().up({ r: { ...args, ...EDIT, afterWrite } }), /AFTER_WRITE_FAILED/);
      assertClean(path, `${OLD}theirs\n`);
    });

    await each("a file that changes during the write is planned again", async ({ files, path, args }) => {
      const once = files.write("once", `#!/bin/sh\ngrep -q theirs ${path} || echo theirs >>${path}`, 0o755);
      await new Deployment().up({ r: { ...args, ...EDIT, validate: `${once} %s` } });
      assertClean(path, `${NEW}theirs\n`);
      const always = `sh -c 'echo more >>${path}' %s`;
      await assert.rejects(new Deployment().up({ r: { ...args, line: "x", validate: always } }), /kept changing/);
      assertClean(path, `${NEW}theirs\n${"more\n".repeat(8)}`);
    });

    await each("backups are private, and only the newest are kept", async ({ files, args }) => {
      const deployment = new Deployment();
      const backup = { directory: files.path("old/copies"), keep: 2 };
      for (const value of [2, 3, 4]) await deployment.up({ r: { ...args, ...EDIT, line: `k=${value}`, backup } });
      const names = files.list("old/copies");
      assert.deepEqual(
        names.map((one) => files.read(`old/copies/${one}`)),
        ["a\nk=2\n", "a\nk=3\n"],
      );
      const { backupFile } = deployment.outputs("r");
      assert.deepEqual([backupFile, modeOf(backupFile)], [files.path(`old/copies/${names[1]}`), "600"]);
      assert.match(backupFile, /f\.conf\..*\d{4}-\d\d-\d\dT.*~$/);
    });

    await each("a write that fails leaves no backup", async ({ files, args }) => {
      await assertRefused({ ...args, backup: true, afterWrite: "false" }, /AFTER_WRITE_FAILED/);
      assert.deepEqual(files.list(), ["f.conf"]);
    });
  });
}

describe("the local machine", () => {
  test("a reader never sees half a file", async (t) => {
    const content = `${"padding\n".repeat(100_000)}k=0\n`;
    const path = scratch(t).write("f", content);
    const sizes = new Set();
    const reader = setInterval(() => sizes.add(fs.readFileSync(path).length), 0);
    const deployment = new Deployment();
    for (const value of [1, 2, 3, 4, 5])
      await deployment.up({ r: { connection: "local", path, ...EDIT, line: `k=${value}` } });
    clearInterval(reader);
    assert.deepEqual([...sizes], [content.length]);
  });
});
