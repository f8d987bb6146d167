// Law 8 through generated lives: whatever the history, the text of a secret resource is never printed.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Hosts } from "../../dist/host/hosts.js";
import { Deployment } from "../support/deployment.mjs";
import { scratch } from "../support/scratch.mjs";
import { FIRST, randomOf, RUNS } from "./life.mjs";
import { drifted, nextProgram, ORIGINAL } from "./planted.mjs";

test("a planted secret is in no output", async (t) => {
  const [files, hosts] = [scratch(t), new Hosts()];
  t.after(() => hosts.close());
  let planted = 0;
  for (let seed = FIRST; seed < FIRST + RUNS / 10; seed++) {
    const random = randomOf(seed);
    const at = { connection: "local", path: files.write("f", ORIGINAL), diffContext: 3 };
    const deployment = Object.assign(new Deployment(), { hosts });
    const attempt = async (operation) => {
      const message = await operation.then(
        () => "",
        (error) => error.message,
      );
      assert.doesNotMatch(deployment.output + message, /SECRET/, `life ${seed}`);
    };
    let program = {};
    for (let step = 0; step < 6; step++) {
      program = nextProgram(random, program, at, step);
      await attempt(deployment.preview(program));
      await attempt(deployment.up(program, random.shuffle));
      planted += Number(files.read("f").includes("SECRET"));
      if (random.below(3) > 0) continue;
      files.write("f", drifted(files.read("f")));
      await attempt(deployment.refresh());
    }
    await attempt(deployment.destroy(random.shuffle));
  }
  assert.ok(planted > 0);
});
