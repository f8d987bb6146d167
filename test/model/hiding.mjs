// One edit hides some lines of a key from another, which sets it. People add comments and change our lines, so no
// checksum tells whose line is whose.
import assert from "node:assert/strict";
import { LineInFileError } from "pulumi-lineinfile/text";
import { PureStack } from "../support/pure-stack.mjs";
import { randomOf } from "./life.mjs";

const OTHERS = ["UsePAM yes", "UseDNS no", "PrintMotd no", "LogLevel INFO", "StrictModes yes", "PermitTTY no"];
/** Someone's version of our line. It may count as a line that they have added, and so return. */
const CHANGED = "Port 99";
export const linesOf = (text) => text.split("\n").slice(0, -1);
const withLine = (text, at, line) => `${linesOf(text).toSpliced(at, 0, line).join("\n")}\n`;
const portsIn = (text) => (text.match(/^#?Port .*/gm) ?? []).filter((line) => line !== CHANGED).sort();

export function fileOf(random) {
  const lines = OTHERS.slice(0, 2 + random.below(5));
  let at = 1 + random.below(lines.length);
  for (const port of [21, 22, 23].slice(0, 1 + random.below(3))) {
    lines.splice(at, 0, `Port ${port}`);
    at = Math.min(at + random.pick([1, 1, 2, 3]), lines.length);
  }
  return `${lines.join("\n")}\n`;
}

export function hiderOf(random) {
  const pattern = `Port 2${random.pick(["1", "2", "[12]", "[23]", "\\d"])}`;
  const insertAfter = random.pick(["^UsePAM", "^UseDNS"]);
  return random.pick([
    { regexp: `^${pattern}`, state: "absent" },
    { kind: "replace", regexp: `^(${pattern})`, replace: "#\\1" },
    { kind: "block", block: "Match User bo\n  Banner none", insertAfter },
  ]);
}

/** Gives the edit for some values. */
export function setterOf(random) {
  const setting = (values) => ({ kind: "setting", syntax: "sshd", key: "Port", value: values });
  const line = ([value]) => ({ regexp: "^Port ", line: `Port ${value}`, within: { before: "^Match " } });
  return random.pick([setting, setting, ([value]) => setting(value), line]);
}

/** Undefined if a first apply is refused. */
export function freshOf(file, program) {
  try {
    return new PureStack(file).up(program);
  } catch (error) {
    if (error instanceof LineInFileError) return undefined;
    throw error;
  }
}

/** One more up may be asked for. A record may take one to learn of kept work. Gives the warnings of the first. */
function settle(stack, program, { random, steps, story, isKept }) {
  const up = () => (steps.push({ up: program }), stack.up(program, random.shuffle));
  assert.doesNotThrow(up, story("It is stuck."));
  const { warnings } = stack;
  if (warnings.some(({ message }) => message.includes("Run up again"))) up();
  const { content } = stack;
  assert.equal(stack.preview(program), content, story("A second up has work to do."));
  for (let count = isKept ? 2 : 1; count > 0 && stack.changes.length > 0; count--) up();
  assert.deepEqual([stack.preview(program), stack.changes], [content, []], story("It never comes to rest."));
  return warnings;
}

export function hide(seed) {
  const random = randomOf(seed);
  const [file, hider, setter, isKept] = [fileOf(random), hiderOf(random), setterOf(random), random.below(4) === 0];
  const [stack, steps] = [new PureStack(file), []];
  const story = (problem) => `${problem}\nLife ${seed}: ${JSON.stringify({ file, steps })}`;
  const names = { hider: random.pick(["h", "h", undefined]), setter: random.pick(["s", "s", undefined]) };
  const valuesOf = () => random.shuffle([5, 6, 7]).slice(0, 1 + random.below(3));
  let [values, notes, hasLostLine] = [valuesOf(), 0, false];

  for (let turn = 0; turn < 5; turn++) {
    const event = turn === 0 ? "none" : random.pick(["none", "values", "rename", "toggle", "toggle"]);
    const role = random.pick(["hider", "setter"]);
    if (event === "values") values = valuesOf();
    // A kept setting that has left is part of the original, of which these judges know nothing.
    if (event === "toggle" && !(isKept && role === "setter" && names.setter))
      names[role] = names[role] ? undefined : `${role[0]}${turn}`;
    if (event === "rename" && !(isKept && role === "setter")) names[role] &&= `${role[0]}${turn}`;
    const program = {
      ...(names.hider && { [names.hider]: hider }),
      ...(names.setter && { [names.setter]: { ...setter(values), ...(isKept && { onDestroy: "keep" }) } }),
    };
    const fresh = freshOf(file, program);
    if (fresh === undefined) return;
    settle(stack, program, { random, steps, story, isKept });
    // A line that a new heading has taken in keeps the value that it was given, and a kept line stays out of a hider's reach.
    // A pattern whose line was deleted may take another match.
    if (!isKept && !hasLostLine && hider.kind !== "block")
      assert.deepEqual(portsIn(stack.content), portsIn(fresh), story("A fresh apply gives other lines."));

    const ours = stack.content.match(/^Port \d\n/gm) ?? [];
    if (ours.length > 0 && random.below(4) === 0) {
      const isLine = "within" in setter(values);
      const theirs = random.pick(["", isLine ? "" : `${CHANGED}\n`]);
      hasLostLine ||= isLine;
      steps.push({ someone: (stack.content = stack.content.replace(random.pick(ours), theirs)) });
      // After drift an original may be given up, if a warning shows it.
      if (settle(stack, program, { random, steps, story, isKept }).some(({ text }) => text?.length)) return;
    }
    if (random.below(2) === 0) continue;
    const lines = linesOf(stack.content);
    const at = random.pick([0, lines.length, random.below(lines.length)]);
    if (/^# BEGIN/.test(lines.slice(0, at).findLast((line) => /^# (BEGIN|END)/.test(line)) ?? "")) continue;
    steps.push({ someone: (stack.content = withLine(stack.content, at, `# note ${notes++}`)) });
  }

  const last = stack.content;
  steps.push({ destroy: true });
  const end = stack.destroy(random.shuffle);
  const rest = (text) =>
    linesOf(text).filter((line) => !line.startsWith("# note") && line !== CHANGED && !(isKept && /Port /.test(line)));
  assert.deepEqual([rest(end), end.split("# note").length - 1], [rest(file), notes], story("The end differs."));
  if (!isKept || !names.setter) return assert.deepEqual(stack.warnings, [], story("A warning is false."));
  const isOurs = (line) => !line.includes("Port 2");
  const ours = (text) => [...new Set(portsIn(text).filter(isOurs))];
  const theirs = portsIn(end).filter((line) => !isOurs(line));
  assert.deepEqual(ours(end), ours(last), story("Kept lines differ."));
  assert.deepEqual(
    theirs,
    portsIn(file).filter((line) => theirs.includes(line)),
    story("A line is not as it was."),
  );
}
