// Law 8 through generated lives: whatever the history, the text of a secret resource is never printed.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Hosts } from "../../dist/host/hosts.js";
import { Deployment } from "../support/deployment.mjs";
import { scratch } from "../support/scratch.mjs";
import { FIRST, randomOf, RUNS } from "./life.mjs";

const PLAIN = [
  { regexp: "^k=", line: "k=2" },
  { regexp: "^token", state: "absent" },
  { regexp: "^token", line: "token none" },
  { kind: "item", key: "L", item: "b" },
  { kind: "replace", regexp: "^L=a", replace: "L=c" },
  { kind: "block", marker: "# {mark} b", block: "plain" },
];
const secrets = (n) => [
  { regexp: "^token", line: `token SECRET${n}` },
  { line: `key SECRET${n}`, insertAfter: "^k=" },
  { kind: "item", key: "L", item: `SECRET${n}` },
  { kind: "block", marker: "# {mark} b", block: `SECRET${n}` },
];

test("a planted secret is in no output", async (t) => {
  const [files, hosts] = [scratch(t), new Hosts()];
  t.after(() => hosts.close());
  let planted = 0;
  for (let seed = FIRST; seed < FIRST + RUNS / 10; seed++) {
    const random = randomOf(seed);
    const at = { connection: "local", path: files.write("f", "k=1\nL=a\nend\n"), diffContext: 3 };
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
      const args = random.below(2) ? { ...random.pick(secrets(step)), secret: true } : random.pick(PLAIN);
      const changed = Object.entries({ ...program, [random.pick(["a", "b", "c", "d"])]: { ...at, ...args } });
      program = Object.fromEntries(random.shuffle(changed).filter(() => random.below(6)));
      await attempt(deployment.preview(program));
      await attempt(deployment.up(program, random.shuffle));
      planted += Number(files.read("f").includes("SECRET"));
      if (random.below(3) > 0) continue;
      files.write("f", files.read("f").replace("k=2", "k=9").replace(" b", ""));
      await attempt(deployment.refresh());
    }
    await attempt(deployment.destroy(random.shuffle));
  }
  assert.ok(planted > 0);
});
