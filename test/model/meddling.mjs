// A life in which people add the very lines that the edits are about. Where each ends up is then open, so the judge asks
// only that destroy loses none, leaves none of ours, and keeps each in its section.
import assert from "node:assert/strict";
import { FILES } from "./files.mjs";
import { randomOf } from "./life.mjs";
import { changeProgram, programOf } from "./programs.mjs";
import { linesOf } from "./strangers.mjs";
import { ToldStack } from "./told-stack.mjs";

const HEADING = /^(\[|Match |\*)/;

/** Each line with its heading. */
function placed(text) {
  let heading = "";
  return linesOf(text).map((line) => ({ line, heading: HEADING.test(line) ? (heading = line) : heading }));
}

const keyOf = ({ heading, line }) => heading + line;
const keysOf = (text) =>
  placed(text)
    .filter(({ line }) => line.trim())
    .map(keyOf);
const without = (all, some) => some.reduce((rest, one) => rest.filter((_, at) => at !== rest.indexOf(one)), all);

/** Each gives the file's new content, and the lines that it has added. */
const MEDDLERS = {
  putsBackLine(random, original, content) {
    const [was, now] = [placed(original), placed(content)];
    const keys = now.map(keyOf);
    const gone = random.pick(was.filter((one) => one.line.trim() && !keys.includes(keyOf(one))));
    const isBeside = (one) => one.heading === gone?.heading && one.line.trim() && keysOf(original).includes(keyOf(one));
    const above = random.pick(now.filter(isBeside));
    if (!above) return undefined;
    const lines = now.toSpliced(now.indexOf(above) + 1, 0, gone);
    return { content: lines.map(({ line }) => line).join(""), added: [keyOf(gone)] };
  },
  appendsSection(random, original, content) {
    const was = placed(original);
    const heading = random.pick(was.filter(({ line }) => /^(\[|Match )/.test(line)))?.line;
    if (!heading) return undefined;
    const body = was.filter((one) => one.heading === heading && one.line !== heading && random.below(2));
    const text = random.pick([heading, heading.replace(/\w+/g, (word) => (/Match|User/.test(word) ? word : "theirs"))]);
    const section = text + body.map(({ line }) => line).join("");
    return { content: content + section, added: keysOf(section) };
  },
};

export function meddle(seed) {
  const random = randomOf(seed);
  const file = random.pick(Object.values(FILES));
  const stack = new ToldStack(file.text, random);
  const theirs = [];
  const up = (edits) => stack.up(programOf(file, edits)) && edits;
  let edits = [];
  for (let count = 2 + random.below(5); count > 0; count--) {
    const isTheirTurn = edits.length > 0 && random.below(3) === 0;
    const done = isTheirTurn && random.pick(Object.values(MEDDLERS))(random, file.text, stack.content);
    if (done) {
      stack.someoneWrites(done.content);
      theirs.push(...done.added);
      if (random.below(2)) up(edits);
    } else edits = up(changeProgram(random, file, edits)) ?? edits;
  }
  const end = keysOf(stack.destroy());
  const { said, steps } = stack;
  if (said.some((message) => message.startsWith("Only what the latest repair displaced"))) return;
  // With copies of its neighbours between a copy of its original and our line, that line counts as someone's.
  const isDisguised = steps.some((step, n) => step.someone && steps[n + 1]?.someone);
  const found = {
    lost: [...without(keysOf(file.text), end), ...theirs.filter((key) => !end.includes(key))],
    strange: isDisguised ? [] : without(end, [...keysOf(file.text), ...theirs]),
    said,
  };
  assert.deepEqual(found, { lost: [], strange: [], said: [] }, `${JSON.stringify(found)}\n${stack.story(seed)}`);
}
