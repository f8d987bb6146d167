// One resource's work is kept or retained. Whether the others go before it, after it or with it, the same must stay.
import assert from "node:assert/strict";
import { LineInFileError } from "pulumi-lineinfile/text";
import { PureStack } from "../support/pure-stack.mjs";
import { DRIFTING, FILES, SHARED_SECTIONS } from "./files.mjs";
import { randomOf } from "./life.mjs";
import { changeProgram, programOf } from "./programs.mjs";
import { linesOf } from "./strangers.mjs";

const ALL = [FILES, DRIFTING, SHARED_SECTIONS, SHARED_SECTIONS].flatMap(Object.values);
/** A neighbour may have put a kept item elsewhere in its list. */
const itemsSorted = (line) => (line.includes('"') ? line.split(/[ "]/).sort().join(" ") : line);

/**
 * A keeper's lines whose match another edit removes. As docs/lifecycle.md says, the order of the drops decides where each
 * stands, and if the match is in another section, it may stay in both.
 */
function ousted(keeper, others, text) {
  const editsOf = (args) => Object.values(args.edits ?? [args]).filter(({ regexp, kind }) => regexp && !kind);
  const removals = Object.values(others)
    .flatMap(editsOf)
    .filter(({ state }) => state === "absent");
  const isRemoved = (line) => removals.some(({ regexp }) => line.match(regexp));
  return editsOf(keeper)
    .filter(({ regexp, line }) => line && linesOf(text).some((one) => one.match(regexp) && isRemoved(one)))
    .map(({ line }) => `${line}\n`);
}

/** The headings of others' blocks that a keeper's settings need. Those are written anew when the block goes, in the order declared. */
function borrowed(keeper, others) {
  const editsOf = (args) => Object.values(args.edits ?? [args]);
  const blocks = Object.values(others)
    .flatMap(editsOf)
    .flatMap(({ block }) => block?.split("\n") ?? []);
  return editsOf(keeper)
    .filter(({ section }) => blocks.includes(`[${section}]`))
    .map(({ section }) => `[${section}]\n`);
}

function sortedUnder(headings, lines) {
  const starts = [0, ...lines.keys()].filter((at, nth) => nth === 0 || lines[at].startsWith("["));
  const sections = starts.map((start, nth) => lines.slice(start, starts[nth + 1]));
  return sections.flatMap((all) => (headings.includes(all[0]) ? [all[0], ...all.slice(1).sort()] : all));
}

function isInSectionAbove(lines, at) {
  return lines.slice(lines.indexOf(lines[at]), at).some((line) => /^(Match |\[|\*)/.test(line));
}

export function leaveBehind(seed) {
  const random = randomOf(seed);
  const file = random.pick(ALL);
  let edits = [];
  for (let count = 1 + random.below(3); count > 0; count--) edits = changeProgram(random, file, edits);
  if (file.forbids?.([], edits)) return;
  const plain = programOf(file, edits);
  const name = random.pick(Object.keys(plain));
  const keeper = { ...plain[name], ...random.pick([{ isRetained: true }, { onDestroy: "keep" }]) };
  const program = { ...plain, [name]: keeper };
  const others = Object.fromEntries(Object.entries(plain).filter(([other]) => other !== name));

  const doubled = ousted(keeper, others, file.text);

  /** A record learns of a later keeper in the second up. Undefined if a program is refused. */
  const endOf = (...programs) => {
    const [stack, warnings] = [new PureStack(file.text), []];
    try {
      for (const one of [program, program, ...programs]) {
        stack.up(one, random.shuffle);
        warnings.push(...stack.warnings);
      }
    } catch (error) {
      if (error instanceof LineInFileError) return undefined;
      throw error;
    }
    const lines = linesOf(stack.destroy(random.shuffle))
      .filter((line, at, all) => line.trim() && !(doubled.includes(line) && isInSectionAbove(all, at)))
      .sort((a, b) => doubled.indexOf(a) - doubled.indexOf(b))
      .map(itemsSorted);
    return { lines: sortedUnder(borrowed(keeper, others), lines), warnings: [...warnings, ...stack.warnings] };
  };
  const ends = {
    last: endOf({ [name]: keeper }, { [name]: keeper }),
    destroy: endOf(),
    up: endOf({}),
    first: endOf(others),
  };
  if (!ends.last) return;

  // A line that merely follows a heading of ours holds it, once it counts as someone's.
  const isHeld = (line) => /^(Match |\[)/.test(line) && !ends.last.lines.includes(line);
  for (const [way, end] of Object.entries(ends)) {
    if (!end) continue;
    const found = { lines: end.lines.filter((line) => !isHeld(line)), lost: end.warnings.filter(({ text }) => text) };
    const story = JSON.stringify({ way, program, file: file.text, end });
    assert.deepEqual(found, { lines: ends.last.lines, lost: [] }, `Another end, by ${way}\nLife ${seed}: ${story}`);
    if (way !== "last")
      assert.deepEqual(end.lines, ends.destroy.lines, `Other headings, by ${way}\nLife ${seed}: ${story}`);
  }
}
