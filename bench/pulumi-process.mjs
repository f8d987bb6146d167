// One Pulumi operation as a whole process: node pulumi-process.mjs JOB.json OPERATION
import { readFileSync } from "node:fs";
import * as pulumi from "@pulumi/pulumi";
import { scratchStack } from "../tools/scratch-stack.mjs";

const { folder, form, hosts, edits } = JSON.parse(readFileSync(process.argv[2], "utf8"));

const idle = { create: async (inputs) => ({ id: "idle", outs: inputs }) };
class Floor extends pulumi.dynamic.Resource {
  constructor(name, { connection, ...args }) {
    super(idle, name, { ...args, connection: { ...connection, privateKey: pulumi.secret(connection.privateKey) } });
  }
}

async function program() {
  const { LineInFile, EditsInFile } = form === "floor" ? { LineInFile: Floor } : await import("pulumi-lineinfile");
  for (const [index, at] of hosts.entries()) {
    if (form === "edits")
      new EditsInFile(`h${index}`, {
        ...at,
        edits: Object.fromEntries(edits.map(({ name, ...edit }) => [name, edit])),
      });
    else for (const { name, ...edit } of edits) new LineInFile(`h${index}-${name}`, { ...at, ...edit });
  }
}

const stack = await scratchStack(folder, program);
if (process.argv[3]) await stack[process.argv[3]]();
