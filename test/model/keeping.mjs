// A life in which one removal has onDestroy: "keep". What it alone would remove may stay away, and all else comes back.
import assert from "node:assert/strict";
import { PureStack } from "../support/pure-stack.mjs";
import { FILES } from "./files.mjs";
import { randomOf } from "./life.mjs";
import { changeProgram, programOf } from "./programs.mjs";
import { linesOf } from "./strangers.mjs";
import { ToldStack } from "./told-stack.mjs";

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
  const stack = new ToldStack(file.text, random);
  const [first, last] = [random.below(2), 1 + random.below(5)];
  let [edits, top] = [[], ""];
  for (let turn = 0; turn < 5; turn++) {
    const next = random.below(4) === 0 ? edits : changeProgram(random, file, edits);
    const resources = Object.entries(programOf(file, next));
    if (turn >= first && turn <= last) resources.splice(random.below(resources.length + 1), 0, ["kept", kept]);
    const program = Object.fromEntries(resources);
    // A record learns of a later neighbour's keep in the next run.
    if (stack.up(program) && stack.up(program)) edits = next;
    if (!top && random.below(8) === 0) stack.someoneWrites((top = "# a note\n") + stack.content);
  }
  const end = linesOf(stack.destroy());
  const found = {
    said: stack.said,
    isOriginal: isSubsequence(end, linesOf(top + file.text)),
    isWhole: isSubsequence(linesOf(top + new PureStack(file.text).up({ kept })), end),
  };
  assert.deepEqual(
    found,
    { said: [], isOriginal: true, isWhole: true },
    `${JSON.stringify(found)}\n${stack.story(seed)}`,
  );
}
