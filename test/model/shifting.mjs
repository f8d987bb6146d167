// One edit hides some lines of a key from another, which sets it. Once in a life, someone moves a line of ours or adds
// one of the key. No line is then lost or left behind, unless a warning has said so.
import assert from "node:assert/strict";
import { PureStack } from "../support/pure-stack.mjs";
import { fileOf, freshOf, hiderOf, linesOf, setterOf } from "./hiding.mjs";
import { randomOf } from "./life.mjs";

const THEIRS = "Port 99";

/** Only what stands above the first heading counts for the key. */
function shifted(random, text) {
  const lines = linesOf(text);
  const ours = lines.filter((line) => /^Port \d$/.test(line));
  const line = random.pick([THEIRS, ...ours]);
  const rest = lines.filter((_, at) => at !== lines.indexOf(line));
  const end = [...rest, "# BEGIN"].findIndex((one) => one.startsWith("# BEGIN"));
  return `${rest.toSpliced(random.below(end + 1), 0, line).join("\n")}\n`;
}

export function shift(seed) {
  const random = randomOf(seed);
  const [file, hider, setter] = [fileOf(random), hiderOf(random), setterOf(random)];
  const [stack, steps] = [new PureStack(file), []];
  const story = (problem) => `${problem}\nLife ${seed}: ${JSON.stringify({ file, steps })}`;
  const valuesOf = () => random.shuffle([5, 6, 7]).slice(0, 1 + random.below(3));
  const [moment, isHiderFirst] = [random.below(4), random.below(4) > 0];
  let [values, name, isHiding, hasWarned, expected] = [valuesOf(), "s", true, false, linesOf(file)];
  // A line that someone has moved, and that a heading then takes in, may be reported only among that heading's settings.
  const isTold = ({ message }) =>
    /left alone|not in its place|back already|latest repair displaced/.test(message) ||
    (!expected.includes(THEIRS) && /had taken in/.test(message));
  const hear = () => (hasWarned ||= stack.warnings.some(isTold));

  for (let turn = 0; turn < 4; turn++) {
    const event = turn === 0 ? "none" : random.pick(["none", "values", "rename", "toggle"]);
    if (event === "values") values = valuesOf();
    if (event === "rename") name = `s${turn}`;
    if (event === "toggle") isHiding = !isHiding;
    const resources = [...(isHiding ? [["h", hider]] : []), [name, setter(values)]];
    const program = Object.fromEntries(isHiderFirst ? resources : resources.toReversed());
    if (freshOf(file, program) === undefined) return;
    const up = () => (steps.push({ up: program }), stack.up(program, random.shuffle), hear());
    assert.doesNotThrow(up, story("It is stuck."));
    if (stack.warnings.some(({ message }) => message.includes("Run up again"))) up();
    if (turn !== moment) continue;
    steps.push({ someone: (stack.content = shifted(random, stack.content)) });
    if (stack.content.includes(THEIRS)) expected = [...expected, THEIRS];
  }
  steps.push({ destroy: true });
  const end = linesOf(stack.destroy(random.shuffle));
  hear();
  // Where a later heading had parted the key, a line that was given back since the record was saved may be reported as lost.
  const hadTwoLines = !isHiderFirst && hider.kind === "block";
  if (!hasWarned) assert.deepEqual(end.toSorted(), expected.toSorted(), story("The end differs."));
  else if (expected.includes(THEIRS) && !hadTwoLines)
    assert.notDeepEqual(end.toSorted(), expected.toSorted(), story("A warning is false."));
}
