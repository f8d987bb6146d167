// Law 8 through generated lives on the real engine, in all that it prints and saves.
import assert from "node:assert/strict";
import { test } from "node:test";
import { LineInFileError } from "pulumi-lineinfile/text";
import { FIRST, randomOf, RUNS } from "../model/life.mjs";
import { drifted, nextProgram, ORIGINAL } from "../model/planted.mjs";
import { PureStack } from "../support/pure-stack.mjs";
import { scratch, sh } from "../support/scratch.mjs";
import { startProject } from "../support/stack.mjs";

const PROGRAM = `
  const classes = { line: LineInFile, item: ItemInLine, block: BlockInFile, replace: ReplaceInFile };
  const hidden = (_, value) => (typeof value === "string" && /SECRET/.test(value) ? pulumi.secret(value) : value);
  for (const [n, resources] of JSON.parse(require("fs").readFileSync(process.env.LIVES), hidden).entries())
    for (const [name, { kind = "line", secret, ...args }] of Object.entries(resources)) new classes[kind](name + n, args);`;

/** One refused edit would end the preview of all. */
function isAccepted(twin, resources) {
  try {
    twin.up(resources);
    return true;
  } catch (error) {
    if (error instanceof LineInFileError) return false;
    throw error;
  }
}

test("a planted secret is in no output, JSON, plan or saved state", async (t) => {
  const [stack, files] = [await startProject(t), scratch(t)];
  const { pulumiCommand, workDir, envVars } = stack.raw.workspace;
  const env = { LIVES: files.write("lives", "[]"), PULUMI_EXPERIMENTAL: "true" };
  const check = (text) => assert.deepEqual(text.match(/.{0,200}SECRET.{0,50}/g), null);
  const pulumi = async (...args) => {
    const { stdout, stderr } = await pulumiCommand.run(args, workDir, { ...envVars, ...env });
    check(stdout + stderr);
    return stdout;
  };
  // Many lives share the stack, each on its own file.
  const lives = Array.from({ length: Math.ceil(RUNS / 25) }, (_, n) => ({
    random: randomOf(FIRST + n),
    at: { connection: "local", path: files.write(`f${n}`, ORIGINAL), diffContext: 3 },
    twin: new PureStack(ORIGINAL),
    resources: {},
  }));
  await stack.up(PROGRAM, { env });

  let planted = 0;
  for (let step = 0; step < 4; step++) {
    for (const life of lives) {
      const next = nextProgram(life.random, life.resources, life.at, step);
      if (isAccepted(life.twin, next)) life.resources = next;
    }
    files.write("lives", JSON.stringify(lives.map(({ resources }) => resources)));
    assert.match(await pulumi("preview", "--json", "--save-plan", files.path("plan")), /"steps"/);
    check(files.read("plan"));
    await pulumi("up", "--yes", "--skip-preview", step % 2 ? "--json" : "--diff");
    planted += lives.filter((_, n) => files.read(`f${n}`).includes("SECRET")).length;
  }
  for (const n of lives.keys()) files.write(`f${n}`, drifted(files.read(`f${n}`)));
  await pulumi("refresh", "--yes", "--skip-preview", "--json");
  assert.match(await pulumi("stack", "export"), /ciphertext/);
  await pulumi("destroy", "--yes", "--json");
  check(sh('find "$1" -type f -exec cat {} +', envVars.PULUMI_BACKEND_URL.slice("file://".length)));
  assert.ok(planted > 0);
});
