// Every story at once, each on a file of its own, so that they share the seconds that an operation costs.
import assert from "node:assert/strict";
import { test } from "node:test";
import { BlockInFile, EditsInFile, ItemInLine, LineInFile, ReplaceInFile, SettingInFile } from "pulumi-lineinfile";
import { readCases } from "../support/cases.mjs";
import { scratch } from "../support/scratch.mjs";
import { startStack } from "../support/stack.mjs";

const CLASSES = {
  line: LineInFile,
  item: ItemInLine,
  block: BlockInFile,
  replace: ReplaceInFile,
  setting: SettingInFile,
  edits: EditsInFile,
};

test("the stories, on the real engine", async (t) => {
  const [stack, files] = [await startStack(t), scratch(t)];
  const stories = readCases("stories").map((story, n) => ({ ...story, n, path: files.write(`${n}`, story.file) }));
  const upsOf = ({ steps }) => steps.filter((step) => step.up).length;
  const rounds = Math.max(...stories.map(upsOf));
  const programs = new Map();
  const program = () => {
    for (const [{ n, path }, resources] of programs) {
      for (const [name, { kind = "line", ...args }] of Object.entries(resources))
        new CLASSES[kind](`${n}-${name}`, { connection: "local", path, ...args });
    }
  };
  const letSomeoneEdit = ({ n, steps }) => {
    while (steps[0]?.someone !== undefined) files.write(`${n}`, steps.shift().someone);
  };

  // A story starts late enough to have its last up in the last round.
  for (let left = rounds; left > 0; left--) {
    for (const story of stories.filter((one) => upsOf(one) === left)) {
      letSomeoneEdit(story);
      programs.set(story, story.steps.shift().up);
    }
    await stack.up(program);
    assert.deepEqual((await stack.preview(program)).changes, {});
  }
  const [destroyed, kept] = [true, false].map((is) => stories.filter(({ steps }) => steps.includes("destroy") === is));
  const check = ({ n, name, want }) => assert.equal(files.read(`${n}`), want, name);
  kept.forEach(check);
  destroyed.forEach(letSomeoneEdit);
  await stack.destroy();
  destroyed.forEach(check);
});
