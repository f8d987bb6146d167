import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { Deployment } from "./deployment.mjs";

export const EDIT = { regexp: "^k=", line: "k=2" };
export const [OLD, NEW] = ["a\nk=1\n", "a\nk=2\n"];

/** The file has this content, and no hidden file is left beside it. */
export function assertClean(path, content) {
  assert.equal(readFileSync(path, "utf8"), content);
  assert.deepEqual(
    readdirSync(dirname(path)).filter((name) => name.startsWith(".lineinfile")),
    [],
  );
}

/** Takes `EDIT` up and down on a file that holds `OLD`. `seenAt` is where the test finds that file. */
export async function assertCycle(args, { deployment = new Deployment(), seenAt = args.path, whileUp } = {}) {
  const program = { r: { ...EDIT, ...args } };
  await deployment.up(program);
  assertClean(seenAt, NEW);
  await whileUp?.(deployment);
  assert.deepEqual((await deployment.preview(program)).steps, { r: "same" });
  await deployment.destroy();
  assertClean(seenAt, OLD);
  return deployment;
}

/** `EDIT` fails with this message, and the file is as it was. */
export async function assertRefused(args, message, seenAt = args.path) {
  await assert.rejects(new Deployment().up({ r: { ...EDIT, ...args } }), { message });
  assertClean(seenAt, OLD);
}
