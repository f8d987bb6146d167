// One Pulumi operation as a whole process: node pulumi-process.mjs JOB.json OPERATION
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { scratchStack } from "../tools/scratch-stack.mjs";

const require = createRequire(import.meta.url);
const pulumi = require("@pulumi/pulumi");
const { folder, form, hosts, edits, others = 0 } = JSON.parse(readFileSync(process.argv[2], "utf8"));

/** A provider that does nothing. Its text is fixed, like ours, so the closure serializer never runs. */
const IDLE = 'exports.handler=()=>({create:async(inputs)=>({id:"idle",outs:inputs})})';

/** Stand-ins for our outputs, of the same sizes. */
process.env.OUTPUTS = JSON.stringify({
  ...{ changed: true, found: 0, drifted: false, format: 2, revision: "r".repeat(16), hostKey: "k".repeat(80) },
  ...{ diff: "d".repeat(45), undo: "u".repeat(380) },
});
const SAVING = `exports.handler=()=>({create:async(inputs)=>({id:"idle",outs:{...inputs,...JSON.parse(process.env.OUTPUTS)}})})`;

class Idle extends pulumi.CustomResource {
  constructor(name, args, opts) {
    super("pulumi-nodejs:dynamic:Idle", name, { __provider: IDLE, ...args }, opts);
  }
}

class Floor extends Idle {
  constructor(name, { connection, ...args }, opts) {
    super(name, { ...args, connection: { ...connection, privateKey: pulumi.secret(connection.privateKey) } }, opts);
  }
}

/** It does nothing either, but has Pulumi save as much as ours does. */
class SavingFloor extends Floor {
  constructor(name, args) {
    const inputs = { ...args, declared: { kind: "line", name }, __provider: SAVING };
    super(name, inputs, { additionalSecretOutputs: ["undo", "diff"] });
  }
}

async function program() {
  const floor = { floor: Floor, "saving floor": SavingFloor }[form];
  const { LineInFile, EditsInFile } = floor ? { LineInFile: floor } : require("pulumi-lineinfile");
  for (const [index, at] of hosts.entries()) {
    if (form === "edits")
      new EditsInFile(`h${index}`, {
        ...at,
        edits: Object.fromEntries(edits.map(({ name, ...edit }) => [name, edit])),
      });
    else for (const { name, ...edit } of edits) new LineInFile(`h${index}-${name}`, { ...at, ...edit });
  }
  for (let n = 0; n < others; n++)
    new Idle(`other${n}`, { name: `other${n}`, size: n, zone: "a", tags: { team: "platform", stage: "production" } });
}

const stack = await scratchStack(folder, program);
if (process.argv[3]) await stack[process.argv[3]]();
