// Law 2 and the hooks on stand-ins for the tools of FreeBSD and macOS. files.test.mjs runs on them too.
import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { test } from "node:test";
import { assertCycle, assertRefused, EDIT, OLD } from "../support/checks.mjs";
import { Deployment } from "../support/deployment.mjs";
import { needs } from "../support/needs.mjs";
import { scratch, sh } from "../support/scratch.mjs";
import { UID } from "../support/servers.mjs";
import { makeBsd } from "../support/ways.mjs";

const EXTRAS = {
  "an owner and a narrow mode": `chown ${UID}:${UID + 1} f; chmod 2040 f`,
  "an ACL": `setfacl -m u:${UID}:r f`,
  "an extended attribute": "setfattr -n user.note -v kept f",
  "no ACL, in a folder that hands one down": `setfacl -d -m u:${UID}:rwx .`,
};

for (const flavour of ["FreeBSD", "Darwin"]) {
  test(flavour, needs("root", "setfacl", "setfattr", "chattr"), async (t) => {
    const { connection } = makeBsd(t, flavour);
    const setUp = (inner, command = ":") => {
      const files = scratch(inner);
      const path = files.write("f", OLD);
      sh(`cd "$1"; ${command}`, files.root);
      return { connection, path };
    };

    for (const [what, command] of Object.entries(EXTRAS)) {
      await t.test(`a file keeps ${what}`, async (inner) => {
        const args = setUp(inner, command);
        const describe = () => sh('getfacl -np "$1"; getfattr -d --absolute-names "$1"', args.path);
        const [before, { ino }] = [describe(), statSync(args.path)];
        // Only what cp cannot copy costs the rename.
        const isInPlace = flavour === "FreeBSD" && what === "an extended attribute";
        const whileUp = () => assert.deepEqual([describe(), statSync(args.path).ino === ino], [before, isInPlace]);
        await assertCycle(args, { whileUp });
        assert.equal(describe(), before);
      });
    }

    await t.test("owner, group and mode are set and restored", async (inner) => {
      const args = setUp(inner);
      const describe = () => sh("stat -c '%U:%G %a' \"$1\"", args.path).trim();
      const whileUp = () => assert.equal(describe(), "daemon:bin 640");
      await assertCycle({ ...args, owner: "daemon", group: "bin", mode: "0640" }, { whileUp });
      assert.equal(describe(), "root:root 644");
    });

    await t.test("an immutable file is refused", async (inner) => {
      const args = setUp(inner, "chattr +i f");
      await assertRefused(args, /IMMUTABLE/).finally(() => sh('chattr -i "$1"', args.path));
    });

    await t.test("a hung hook is killed, and the write rolled back", async (inner) => {
      const args = setUp(inner);
      const afterWrite = `! grep -q k=2 ${args.path} || sleep 600`;
      await assertRefused({ ...args, afterWrite, timeout: 2 }, /was killed.*old content was put back/);
    });

    await t.test("the machine's own id tells another machine", async (inner) => {
      const args = { ...setUp(inner), ...EDIT };
      const deployment = await new Deployment().up({ r: args });
      const on = (id) => deployment.preview({ r: { ...args, ...makeBsd(inner, flavour, id) } });
      assert.deepEqual([(await on("a1")).steps.r, (await on("b2")).steps.r], ["update", "replace"]);
    });
  });
}
