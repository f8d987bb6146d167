// Law 9: a program that would run without our ordering runs with it.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import * as pulumi from "@pulumi/pulumi";
import { LineInFile } from "pulumi-lineinfile";
import { scratch } from "../support/scratch.mjs";
import { failure, startProject, startStack } from "../support/stack.mjs";

// Each is the lines that its file ends up with, and a program. They are also run from their text, so they capture nothing.
const SEEN = {
  "resources made in an apply": [
    "a b last tail",
    (line) => {
      const entries = pulumi.output(["a", "b"]).apply((all) => all.map((name) => line(name)));
      line("last", {}, { dependsOn: entries });
      line("tail");
    },
  ],
  "a component that gains its child later": [
    "child first",
    (line) => {
      const parent = new pulumi.ComponentResource("test:index:Group", "group");
      line("first", {}, { dependsOn: parent });
      line("child", {}, { parent });
    },
  ],
  "a cycle over two files": [
    "b a",
    (line, path) => {
      const [there, later] = [{ path: `${path}.2`, create: true }, {}];
      const declared = (name) => Promise.resolve().then(() => later[name]);
      line("a", {}, { dependsOn: declared("y") });
      line("x", there, { dependsOn: declared("b") });
      Object.assign(later, { b: line("b"), y: line("y", there) });
    },
  ],
  "a constructor that throws": [
    "b",
    (line) => {
      const refuse = () => JSON.parse("");
      try {
        line("a", {}, { transformations: [refuse] });
      } catch {
        line("b");
      }
    },
  ],
  "a later dependency that makes no cycle": [
    "a b",
    (line, path) => {
      let later;
      line("x", { path: `${path}.2`, create: true }, { dependsOn: Promise.resolve().then(() => later) });
      line("a", { line: new Promise((resolve) => setTimeout(resolve, 1000, "a")) });
      later = line("b");
    },
  ],
};

const UNSEEN = {
  "a deferred output": [
    "c d true,true b",
    (line) => {
      const [value, resolve] = pulumi.deferredOutput();
      line("a", { line: value });
      line("b");
      resolve(pulumi.interpolate`${line("c").changed},${line("d").changed}`);
    },
  ],
  "several cycles on one file": [
    "b1 a1 b2 a2",
    (line) => {
      for (const n of [1, 2]) {
        const [value, resolve] = pulumi.deferredOutput();
        line(`a${n}`, { line: value });
        resolve(line(`b${n}`).changed.apply(() => `a${n}`));
      }
    },
  ],
  "a parent that depends on a later resource": [
    "later child",
    (line) => {
      let later;
      const dependsOn = Promise.resolve().then(() => later);
      line("child", {}, { parent: new pulumi.ComponentResource("test:index:Group", "group2", {}, { dependsOn }) });
      later = line("later");
    },
  ],
  "a transform that waits for a later resource": [
    "b a",
    (line) => {
      let later;
      line("a", {}, { transforms: [() => new Promise((resolve) => later.changed.apply(() => resolve()))] });
      later = line("b");
    },
  ],
  "a transform that gives an output of a later resource": [
    "b a",
    (line) => {
      let later;
      const transform = ({ props, opts }) => ({ props: { ...props, line: later.changed.apply(() => "a") }, opts });
      line("a", {}, { transforms: [transform] });
      later = line("b");
    },
  ],
  "a transform that adds a dependency on a later resource": [
    "b a",
    (line) => {
      let later;
      line("a", {}, { transforms: [({ props, opts }) => ({ props, opts: { ...opts, dependsOn: [later] } })] });
      later = line("b");
    },
  ],
  "a resource hook that waits for a later resource": [
    "b a",
    (line) => {
      let later;
      const hook = new pulumi.ResourceHook("wait", () => new Promise((resolve) => later.changed.apply(resolve)));
      line("a", {}, { hooks: { beforeCreate: [hook] } });
      later = line("b");
    },
  ],
};

// All outlast the wait after which a still program is taken for a cycle.
const SLOW = {
  "a slow input": [
    "a b",
    (line) => {
      line("a", { line: new Promise((resolve) => setTimeout(resolve, 23_000, "a")) });
      line("b");
    },
  ],
  "a slow transform": [
    "a b",
    (line) => {
      line("a", {}, { transforms: [() => new Promise((resolve) => setTimeout(resolve, 23_000))] });
      line("b");
    },
  ],
};
const BUSY = {
  "a slow dependency, while something waits for the later resource": [
    "a b",
    (line, path) => {
      const slow = line("slow", { path: `${path}.2`, create: true, afterWrite: "sleep 23" });
      line("a", {}, { dependsOn: slow });
      line("c", { path: `${path}.3`, create: true }, { dependsOn: line("b") });
    },
  ],
};

const lineOn = (path, prefix) => (name, args, opts) =>
  new LineInFile(`${prefix}-${name}`, { connection: "local", path, line: name, ...args }, opts);

const WAYS = {
  inline: [startStack, (jobs) => () => jobs.forEach(([shape, path], n) => shape(lineOn(path, n), path))],
  "under the CLI": [
    startProject,
    (jobs) => jobs.map(([shape, path], n) => `(${shape})((${lineOn})("${path}", ${n}), "${path}");`).join("\n"),
  ],
};

describe("the order gives way only to a cycle", { concurrency: true }, () => {
  for (const [way, [start, programOf]] of Object.entries(WAYS)) {
    const check = (title, shapes, note) =>
      test(`${title}, ${way}`, async (t) => {
        const [stack, files, names] = [await start(t), scratch(t), Object.keys(shapes)];
        const { output } = await stack.up(programOf(names.map((name) => [shapes[name][1], files.write(name, "")])));
        for (const name of names) assert.equal(files.read(name).trim().replaceAll("\n", " "), shapes[name][0], name);
        const notes = new Set(output.match(/(?<=goes before .*: ).*/g));
        assert.deepEqual([...notes], note ? [note] : []);
      });
    check("dependencies that can be seen", SEEN, "that one depends on it.");
    check(
      "those that cannot, and a slow input",
      { ...UNSEEN, ...SLOW },
      "the program stands still, and may be waiting for it.",
    );
    check("a slow dependency", BUSY);
  }

  test("under the CLI, a program that fails or waits in vain ends, and what we held back is not deleted", async (t) => {
    const [stack, files] = [await startProject(t), scratch(t)];
    const program = (first) => `const line = (${lineOn})("${files.path("f")}", "r"); ${first}; line("b");`;
    files.write("f", "");
    await stack.up(program(""));
    const broken = 'line("x", { path: "/x", line: Promise.reject(new Error("no such value")) })';
    assert.match(await failure(stack.up(program(`line("a", {}, { dependsOn: ${broken} })`))), /no such value/);
    assert.match(await failure(stack.up(program('line("a", { line: new Promise(() => {}) })'))), /still active/);
    assert.deepEqual([files.read("f"), Object.keys(await stack.resources())], ["b\n", ["r-b"]]);
  });
});
