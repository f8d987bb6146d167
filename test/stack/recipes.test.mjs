// Runs every recipe of docs/recipes.md as it is written, in one stack. Each gets a scratch file for its path.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { BlockInFile, EditsInFile, ItemInLine, LineInFile, SettingInFile } from "pulumi-lineinfile";
import { needs } from "../support/needs.mjs";
import { scratch } from "../support/scratch.mjs";
import { startSshd } from "../support/servers.mjs";
import { startStack } from "../support/stack.mjs";

const recipes = readFileSync(new URL("../../docs/recipes.md", import.meta.url), "utf8")
  .split(/^## /m)
  .slice(1)
  .map((section) => {
    const diff = /```diff\n([^]*?)```/.exec(section)[1];
    const side = (other) => diff.replace(new RegExp(`^[${other}].*\\n`, "gm"), "").replace(/^[-+ ]/gm, "");
    return {
      title: section.split("\n")[0],
      code: /```ts\n([^]*?)```/.exec(section)[1],
      before: side("+"),
      after: side("-"),
    };
  });

test(
  "the recipes do what they show, and destroy takes them back",
  needs("root", "sshd", "sudo", "visudo"),
  async (t) => {
    const [stack, files] = [await startStack(t), scratch(t)];
    // The services that the recipes reload are not there to be reloaded, so their tools only take note.
    for (const tool of ["systemctl", "update-grub", "exportfs", "netfilter-persistent"])
      files.write(`bin/${tool}`, `#!/bin/sh\necho ${tool} "$@" >>${files.path("calls")}`, 0o755);
    const sudoers = [
      `Defaults secure_path=${files.path("bin")}:/usr/sbin:/usr/bin:/sbin:/bin`,
      "admin ALL=(ALL) NOPASSWD: ALL",
    ];
    const { connection, files: machine } = await startSshd(t, { users: { admin: "/bin/sh" }, sudoers });
    const hostKey = machine.path("host-key");
    let triggers;
    const command = {
      remote: {
        Command: function (_, args) {
          args.triggers[0].apply((value) => (triggers = value));
        },
      },
    };

    const program = () =>
      recipes.forEach(({ code }, n) => {
        const scratched = code
          .replace(/path: "[^"]+"/, `path: "${files.path(`${n}`)}"`)
          .replace("sshd -t", `sshd -h ${hostKey} -t`);
        const scope = { connection, command, BlockInFile, EditsInFile, ItemInLine, LineInFile, SettingInFile };
        new Function(...Object.keys(scope), scratched)(...Object.values(scope));
      });
    recipes.forEach(({ before }, n) => files.write(`${n}`, before));
    await stack.up(program);
    recipes.forEach(({ title, after }, n) => assert.equal(files.read(`${n}`), after, title));
    assert.match(files.read("calls"), /systemctl reload-or-restart ssh/);
    assert.match(triggers, /^[\da-f]{16}$/);

    await stack.destroy();
    recipes.forEach(({ title, code, before, after }, n) =>
      assert.equal(files.read(`${n}`), code.includes('onDestroy: "keep"') ? after : before, title),
    );
  },
);
