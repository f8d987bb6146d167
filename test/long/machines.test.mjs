// No stack is ever wedged, whatever becomes of its machine.
import assert from "node:assert/strict";
import { test } from "node:test";
import { LineInFile } from "pulumi-lineinfile";
import { newKey } from "../../tools/embedded-server.mjs";
import { EDIT, NEW, OLD } from "../support/checks.mjs";
import { needs } from "../support/needs.mjs";
import { startProxy } from "../support/proxy.mjs";
import { scratch } from "../support/scratch.mjs";
import { startServer, startSshd } from "../support/servers.mjs";
import { failure, startStack } from "../support/stack.mjs";

const FORGET = { env: { LINEINFILE_DELETE_UNREACHABLE: "true" } };

test("a machine that moves, rotates its key, goes away and is rebuilt", needs("sshd"), async (t) => {
  const [hostKey, stack, files] = [newKey(), await startStack(t), scratch(t)];
  const path = files.write("f", OLD);
  const program = (server, more) => () => {
    const connection = { ...server.connection, dialErrorLimit: 1 };
    new LineInFile("stays", { connection, path, ...EDIT });
    if (more) new LineInFile("leaves", { connection, path, line: "x" });
  };
  const first = await startSshd(t, { hostKey });
  await stack.up(program(first, true));
  await first.stop();

  const moved = await startSshd(t, { hostKey });
  await t.test("a new port and login are an update, and a delete borrows them", async () => {
    assert.deepEqual([(await stack.up(program(moved))).changes, files.read("f")], [{ update: 1, delete: 1 }, NEW]);
  });

  await moved.stop();
  await t.test("gone: preview warns, and refresh names the way out", async () => {
    const { output, changes } = await stack.preview(program(moved));
    assert.deepEqual([output.match(/warning: .*Could not reach/g).length, changes], [1, {}]);
    assert.match(await failure(stack.refresh()), /UNREACHABLE[^]*LINEINFILE_DELETE_UNREACHABLE=true/);
  });

  const rebuilt = await startSshd(t, { port: moved.connection.port });
  await t.test("rebuilt: both fingerprints are shown, and the old record is never applied there", async () => {
    assert.match(await failure(stack.up(program(rebuilt))), /SHA256:\S+, but the state has SHA256:[^]*pulumi refresh/);
    await stack.destroy(FORGET);
    assert.deepEqual([files.read("f"), rebuilt.logins(), await stack.resources()], [NEW, 0, {}]);
  });
});

test("a write whose outcome never came back is saved, and destroy settles it", async (t) => {
  const [server, stack, files] = [await startServer(t), await startStack(t), scratch(t)];
  const proxy = await startProxy(t, server.connection.port);
  const args = {
    connection: { ...server.connection, port: proxy.port, dialErrorLimit: 1 },
    path: files.write("f", OLD),
    ...EDIT,
  };
  proxy.cutIf = () => (proxy.isDown = files.read("f") === NEW);
  assert.match(await failure(stack.up(() => void new LineInFile("r", args))), /may have gone through/);
  const { undo, diff, connection } = (await stack.resources()).r.outputs;
  for (const value of [undo, diff, connection.privateKey]) assert.ok(value.plaintext, "it is saved as a secret");
  Object.assign(proxy, { cutIf: undefined, isDown: false });
  await stack.destroy();
  assert.equal(files.read("f"), OLD);
});
