// A life in which one removal has onDestroy: "keep". What it alone would remove may stay away, and all else comes back.
import assert from "node:assert/strict";
import { LineInFileError } from "pulumi-lineinfile/text";
import { PureStack } from "../support/pure-stack.mjs";
import { FILES } from "./files.mjs";
import { randomOf } from "./life.mjs";
import { changeProgram, programOf } from "./programs.mjs";
import { linesOf } from "./strangers.mjs";

const isRemoval = ({ kind = "line", state }) => kind === "line" && state === "absent";

function isSubsequence(some, all) {
  let next = 0;
  for (const line of all) if (line === some[next]) next++;
  return next === some.length;
}

export function keep(seed) {
  const random = randomOf(seed);
  const file = random.pick(
    Object.values(FILES).filter(({ slots }) => slots.some((one) => one.versions.some(isRemoval))),
  );
  const kept = { ...random.pick(file.slots.flatMap(({ versions }) => versions.filter(isRemoval))), onDestroy: "keep" };
  const stack = new PureStack(file.text);
  const [steps, warnings] = [[], []];
  const [first, last] = [random.below(2), 1 + random.below(5)];
  let [edits, top] = [[], ""];
  for (let turn = 0; turn < 5; turn++) {
    const next = random.below(4) === 0 ? edits : changeProgram(random, file, edits);
    const resources = Object.entries(programOf(file, next));
    if (turn >= first && turn <= last) resources.splice(random.below(resources.length + 1), 0, ["kept", kept]);
    const program = Object.fromEntries(resources);
    try {
      // A record learns of a later neighbour's keep in the next run.
      for (let run = 0; run < 2; run++) {
        stack.up(program, random.shuffle);
        steps.push({ up: program });
        warnings.push(...stack.warnings);
      }
      edits = next;
    } catch (error) {
      if (!(error instanceof LineInFileError)) throw error;
    }
    if (!top && random.below(8) === 0) steps.push({ someone: (stack.content = (top = "# a note\n") + stack.content) });
  }
  const end = linesOf(stack.destroy(random.shuffle));
  const found = {
    said: [...warnings, ...stack.warnings].filter(({ text }) => text).map(({ message }) => message),
    isOriginal: isSubsequence(end, linesOf(top + file.text)),
    isWhole: isSubsequence(linesOf(top + new PureStack(file.text).up({ kept })), end),
  };
  const story = JSON.stringify({ file: file.text, steps: [...steps, "destroy"] });
  assert.deepEqual(
    found,
    { said: [], isOriginal: true, isWhole: true },
    `${JSON.stringify(found)}\nLife ${seed}: ${story}`,
  );
}
