// A file of sections that are made from one template. Between runs, someone adds and moves them, and may rename them or
// pass a heading on to another. The end is exact, or a step has warned. While each keeps its heading, none warns.
import assert from "node:assert/strict";
import { PureStack } from "../support/pure-stack.mjs";
import { randomOf } from "./life.mjs";

const SHAPES = [
  { top: "global\n  daemon\n\n", heading: (name) => `backend ${name}`, next: "^backend ", indent: "  ", end: [""] },
  { top: "[global]\nlog 1\n\n", heading: (name) => `[${name}]`, next: "^\\[", indent: "", end: [""] },
  { top: "Port 22\n", heading: (name) => `Match User ${name}`, next: "^Match ", indent: "    ", end: [] },
  { top: "// Zones\n", heading: (name) => `zone ${name} {`, next: "^zone ", indent: "\t", end: ["};"] },
  { top: "services:\n", heading: (name) => `  ${name}:`, next: "^  \\w", indent: "    ", end: [] },
  // No record knows these sections, so one's own line must be among the neighbours.
  { top: "daemon\n\n", heading: (name) => `listen ${name}`, next: "^listen ", indent: "", end: [""], isFlush: true },
];

const EDITS = [
  (indent, value) => ({ regexp: "limit", line: `${indent}limit ${value}` }),
  () => ({ regexp: "limit", state: "absent" }),
  (_, value) => ({ kind: "replace", regexp: "limit \\d+", replace: `limit ${value}` }),
  (indent, value) => ({ regexp: "extra", line: `${indent}extra ${value}`, insertAfter: "limit" }),
];

const escaped = (text) => text.replace(/[[\]{]/g, "\\$&");

/** The file as it is, and as it would be without the stack. A section is a list of lines, with one of its own. */
class Sections {
  #serial = 0;
  hasRenamed = false;

  constructor(random) {
    Object.assign(this, { random, shape: random.pick(SHAPES), isLimitStock: random.below(2) === 0 });
    const stock = ["mode http", "retries 3", "check on", "log off", "balance even"];
    this.keys = stock.slice(0, 1 + random.below(this.shape.isFlush ? 3 : 5));
    // A record has a section's first four names.
    this.keys.splice(random.below(4), 0, "root");
    // A new heading that nothing shows to be one is just a line in the gap below the old, and the order there is a guess.
    this.keys.splice(Math.max(random.below(this.keys.length + 1), this.shape.isFlush ? 1 : 0), 0, "limit");
    const count = 1 + random.below(3);
    const own = random.below(count);
    this.original = Array.from({ length: count }, (_, nth) => this.#fresh(nth === own));
    this.heading = this.original[own][0];
  }

  get text() {
    return this.#join(this.original);
  }

  /** Gives the file after one change by someone. */
  meddle(content, mayRename) {
    const { random, shape } = this;
    const now = content
      .slice(shape.top.length)
      .split(new RegExp(`(?=${shape.next})`, "m"))
      .map((text) => text.slice(0, -1).split("\n"));
    const [one, other, spot] = [now.length, now.length, now.length].map(random.below);
    const [heading, ...added] = this.#fresh(false);
    const plain = [
      (all) => all.splice(spot, 0, [heading, ...added]),
      (all) => all.push([heading, ...added]),
      (all) => all.splice(spot, 0, ...all.splice(one, 1)),
    ];
    const renames = [
      (all) => (all[one][0] = heading),
      (all) => ([all[one][0], all[other][0]] = [all[other][0], all[one][0]]),
      (all) => all.splice(spot + 1, 0, [all[one].splice(0, 1, heading)[0], ...added]),
    ];
    const change = random.pick(mayRename ? [...plain, ...renames] : plain);
    this.hasRenamed ||= renames.includes(change);
    [now, this.original].forEach(change);
    return this.#join(now);
  }

  #join(sections) {
    return `${this.shape.top}${sections.flat().join("\n")}\n`;
  }

  #fresh(isOwn) {
    const { heading, indent, end } = this.shape;
    const id = ++this.#serial;
    const limit = isOwn ? ["limit 1"] : this.isLimitStock ? this.random.pick([["limit 1"], ["limit 7"], []]) : [];
    const lines = this.keys.flatMap((key) => ({ root: `root /srv/${id}`, limit })[key] ?? key);
    return [heading(`s${id}`), ...lines.map((line) => indent + line), ...end];
  }
}

/** With `renamesFlush`, people also rename headings that nothing shows to be one. Not every such life warns. */
export function renameSections(seed, renamesFlush = false) {
  const random = randomOf(seed);
  const sections = new Sections(random);
  const { shape, text: file } = sections;
  const [stack, steps, said] = [new PureStack(file), [], []];
  const story = (problem) => `${problem}\nLife ${seed}: ${JSON.stringify({ file, steps })}`;
  const isConfined = random.below(3) > 0;
  const within = isConfined ? { after: `^${escaped(sections.heading)}$`, before: shape.next } : undefined;
  const [edit, mayRename] = [random.pick(EDITS), random.below(3) > 0 && (renamesFlush || !shape.isFlush)];
  let [value, name] = [7, "a"];

  for (let turn = 1 + random.below(2); turn > 0; turn--) {
    const program = { [name]: { ...edit(shape.indent, value), within } };
    // An edit is refused while its anchor has gone.
    if (within && !stack.content.includes(`${sections.heading}\n`)) break;
    steps.push({ up: program });
    stack.up(program);
    said.push(...stack.warnings);
    for (let count = 1 + random.below(3); count > 0; count--) stack.content = sections.meddle(stack.content, mayRename);
    steps.push({ someone: stack.content });
    [value, name] = random.pick([
      [value, name],
      [8, name],
      [value, "b"],
    ]);
  }
  steps.push({ destroy: true });
  const end = stack.destroy();
  said.push(...stack.warnings);
  if (!sections.hasRenamed && (within || !shape.isFlush)) assert.deepEqual(said, [], story("It warns."));
  if (said.length === 0) assert.equal(end, sections.text, story("The end differs, in silence."));
}
