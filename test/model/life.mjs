// One generated life of a stack on one file, judged against the laws at every step.
import assert from "node:assert/strict";
import { LineInFileError } from "pulumi-lineinfile/text";
import { PureStack } from "../support/pure-stack.mjs";
import { FILES } from "./files.mjs";
import { changeProgram, programOf } from "./programs.mjs";
import { linesOf, Strangers, THEIRS } from "./strangers.mjs";

export const RUNS = Number(process.env.MODEL_RUNS ?? 300);
export const FIRST = Number(process.env.MODEL_SEED ?? 1) * 1_000_000;

/** mulberry32 */
export function randomOf(seed) {
  const next = () => {
    let t = (seed = (seed + 0x6d2b79f5) | 0);
    t = Math.imul(t ^ (t >>> 15), t | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (n) => Math.floor(next() * n);
  const shuffle = (all) =>
    all
      .map((one) => [next(), one])
      .sort(([a], [b]) => a - b)
      .map(([, one]) => one);
  return { below, shuffle, pick: (all) => all[below(all.length)] };
}

/** `start` gives a stack like `PureStack` for a file's content. A failure carries the life as a story. */
export async function live(seed, start, files = FILES) {
  const random = randomOf(seed);
  const file = random.pick(Object.values(files));
  const text = random.below(4) ? file.text : file.text.replaceAll("\n", "\r\n");
  const original = random.below(4) ? text : text.replace(/\r?\n$/, "");
  const life = new Life(random, file, original, await start(original));
  try {
    await life.run();
  } catch (error) {
    const story = JSON.stringify({ file: original, steps: life.steps });
    throw new Error(`${error.message}\nLife ${seed}: ${story}`, { cause: error });
  }
}

class Life {
  steps = [];
  edits = [];
  /** Someone has destroyed a place, so a warning may be true. */
  mayWarn = false;
  /** By resource: the file and its original when that was last saved. */
  saved = new Map();

  constructor(random, file, original, stack) {
    Object.assign(this, { random, file, stack, strangers: new Strangers(random, file, original) });
  }

  async run() {
    const { random, strangers } = this;
    const isAlone = random.below(3) === 0;
    for (let count = 5 + random.below(11); count > 0; count--) {
      const event = isAlone || this.edits.length === 0 ? Infinity : random.below(24);
      if (event < 7) this.someone(strangers.edit(this.stack.content));
      else if (event < 10) await this.drift();
      else if (event === 10) await this.lose(strangers.deleteSection(this.stack.content));
      else if (event === 11 && random.below(3) === 0) await this.lose(strangers.replaceFile());
      else if (event === 12) await this.stack.refresh?.();
      else await this.up(changeProgram(random, this.file, this.edits));
    }
    if (random.below(2)) {
      for (const edit of random.shuffle(this.edits)) await this.up(this.edits.filter((other) => other !== edit));
    }
    this.steps.push("destroy");
    await this.stack.destroy(random.shuffle);
    this.checkWarnings();
    strangers.checkRestored(this.stack.content);
  }

  someone(content) {
    if (content === undefined) return;
    this.steps.push({ someone: content });
    this.stack.content = content;
  }

  /** Someone changes or deletes a line of ours, and the next up mends it, with or without an update. */
  async drift() {
    const edit = this.random.pick(this.edits);
    const [pattern, text] = this.file.slots[edit.slot].drift ?? [];
    const lines = linesOf(this.stack.content);
    const version = this.file.slots[edit.slot].versions[edit.version];
    const line = version.kind ? lines.find((raw) => pattern?.test(raw.trimEnd()))?.trimEnd() : version.line;
    const ours = lines.filter((raw) => raw.trimEnd() === line && pattern?.test(line));
    if (ours.length !== 1 || !ours[0].endsWith("\n") || this.fresh(this.edits) === undefined) return;
    if (!this.hasNeighbour(edit, ours[0])) return;
    const theirs = this.random.below(2) ? ours[0].replace(line, text) : "";
    this.someone(lines.map((raw) => (raw === ours[0] ? theirs : raw)).join(""));
    await this.up(this.edits);
  }

  /** Once people have deleted all that stood beside a line of ours, their version of it is theirs: see docs/lifecycle.md. */
  hasNeighbour({ name, group = name }, ours) {
    const { content, original } = this.saved.get(group);
    const lines = linesOf(content).filter((line) => line === ours || original.includes(line));
    const at = lines.indexOf(ours);
    const near = lines.slice(Math.max(at - 4, 0), at + 5).filter((line) => line !== ours && line.trim());
    return at < 0 || near.some((line) => linesOf(this.strangers.original).includes(line));
  }

  /** The program drops the edits that no longer fit. */
  async lose(content) {
    if (content === undefined) return;
    this.someone(content);
    this.mayWarn = true;
    const fitting = [];
    for (const edit of this.edits) if (this.fresh([...fitting, edit]) !== undefined) fitting.push(edit);
    await this.up(fitting);
  }

  /** What a first apply on the original gives, unless it is refused or leaves work for a second. */
  fresh(edits) {
    const stack = new PureStack(this.strangers.original);
    try {
      const content = stack.up(programOf(this.file, edits));
      return stack.preview(programOf(this.file, edits)) === content && stack.changes.length === 0 ? stack : undefined;
    } catch (error) {
      if (error instanceof LineInFileError) return undefined;
      throw error;
    }
  }

  async up(edits) {
    const fresh = this.fresh(edits);
    if (!fresh || this.file.forbids?.(this.edits, edits)) return;
    const { stack, random } = this;
    const program = programOf(this.file, (this.edits = edits));
    this.steps.push({ up: program });
    const previewed = await stack.preview(program);
    await stack.up(program, random.shuffle);
    for (const name of stack.changes)
      this.saved.set(name, { content: stack.content, original: linesOf(this.strangers.original) });
    const isUnfinished = ({ message }) => message.endsWith("Run up again.");
    if (this.file.mayTakeTwo && stack.warnings.some(isUnfinished)) await stack.up(program);
    else {
      // Where a section is made anew depends on the order of deletes, as docs/lifecycle.md says.
      const hasOrder = stack.changes.filter((name) => !(name in program)).length > 1;
      // So does a second blank line above a heading of ours, once someone has deleted a section.
      const spaced = (text) =>
        text.replace(/\n{3}(\[.*\])/g, (all, heading) => (this.file.text.includes(heading) ? all : `\n\n${heading}`));
      const view = (text) =>
        hasOrder && this.file.mayTakeTwo ? linesOf(text).sort() : hasOrder && this.mayWarn ? spaced(text) : text;
      assert.deepEqual(view(stack.content), view(previewed), "the preview was not the truth");
    }
    this.checkWarnings((warning) => isUnderOtherHeading(warning, program, stack.content, fresh.content));
    assert.deepEqual(
      shapeOf(stack.content, this.file),
      shapeOf(fresh.content, this.file),
      "a fresh apply gives other lines",
    );
    this.strangers.checkUntouched(stack.content);
    assert.ok(this.mayWarn || stack.marks <= 2 * fresh.marks + 2 * edits.length, "the state has grown");
    await stack.preview(program);
    assert.deepEqual(stack.changes, [], "a second preview is not empty");
  }

  checkWarnings(isTrue = () => false) {
    const doubtful = this.stack.warnings.filter((warning) => !isTrue(warning));
    if (!this.mayWarn) assert.deepEqual(doubtful, [], "a warning is false");
  }
}

/** Whether a warning says that an edit's text is under a later one's heading, and a first apply does put it under another. */
function isUnderOtherHeading({ message }, program, content, fresh) {
  const name = /text of (\w+) stands under a heading/.exec(message)?.[1];
  const args = program[name] ?? Object.values(program).find(({ edits }) => edits?.[name])?.edits[name];
  if (!args) return false;
  const [first] = (args.block ?? args.line).split("\n");
  const headingIn = (text) => {
    const lines = text.split(/\r?\n/);
    return lines.slice(0, lines.lastIndexOf(first)).findLast((line) => /^(\[|Match )/.test(line));
  };
  return headingIn(content) !== headingIn(fresh);
}

/**
 * The lines apart from their positions, and from those of the items in them. A blank line depends on position, and so
 * does the indentation of a setting in a file that `isRagged`.
 */
function shapeOf(content, { isRagged }) {
  const lines = linesOf(content).map((line) => (isRagged ? line.trim() : line.trimEnd()));
  return lines
    .filter((line) => line && !THEIRS.test(line))
    .map((line) =>
      line
        .split(/[ ,"=]/)
        .sort()
        .join(" "),
    )
    .sort();
}
