// Resources add, remove and change the items of one list, and some keep their work. People add and remove other words.
// A list is a set here, so the right one is known after every step.
import assert from "node:assert/strict";
import { PureStack } from "../support/pure-stack.mjs";
import { randomOf } from "./life.mjs";

const FORMS = [
  { syntax: "sshd", key: "AllowUsers", text: (list) => `Port 22\nAllowUsers ${list}\nUsePAM yes\n` },
  { syntax: "shell", key: "OPTS", text: (list) => `A=1\nOPTS="${list}"\nB=2\n` },
];
const ORIGINAL = ["first", "root", "v=0", "alice", "bob", "carl", "dora"];
/** Keepers come first, so that the others learn of them in the same run. */
const EDITS = {
  grant: { options: { item: "dave" }, adds: "dave", isKeeper: true },
  revoke: { options: { item: "alice", state: "absent" }, takes: "alice", isKeeper: true },
  x: { options: { item: "x" }, adds: "x" },
  y: { options: { item: "y", position: "start" }, adds: "y" },
  adopt: { options: { item: "bob" }, adds: "bob" },
  remove: { options: { item: "root", state: "absent" }, takes: "root" },
  change: { options: { item: "v=1", itemRegexp: "^v=" }, adds: "v=1", takes: "v=0" },
};

const wordsIn = (text) => /^(?:AllowUsers |OPTS=")([^"\n]*)/m.exec(text)[1].split(" ");
const applied = (words, { adds = [], takes }) => [...new Set(words.filter((word) => word !== takes).concat(adds))];

export function list(seed) {
  const random = randomOf(seed);
  const { text, ...address } = random.pick(FORMS);
  const [file, keeping] = [text(ORIGINAL.join(" ")), random.pick([{ onDestroy: "keep" }, { isRetained: true }])];
  const [stack, steps, names] = [new PureStack(file), [], new Map()];
  const story = (problem) => `${problem}\nLife ${seed}: ${JSON.stringify({ file, steps })}`;
  const check = (words) =>
    assert.deepEqual([wordsIn(stack.content).sort(), stack.warnings], [words.toSorted(), []], story("It differs."));
  let base = ORIGINAL;

  for (let turn = 0; turn < 6; turn++) {
    for (let count = 1 + random.below(3); count > 0; count--) {
      const id = random.pick(Object.keys(EDITS));
      const name = random.pick([undefined, `${id}${turn}`, `${id}${turn}`, EDITS[id].isKeeper ? id : "group"]);
      names.set(id, name);
    }
    const declared = Object.entries(EDITS).filter(([id]) => names.get(id));
    const program = {};
    for (const [id, { options, isKeeper }] of declared) {
      const args = { kind: "item", ...address, ...options, ...(isKeeper && keeping) };
      if (names.get(id) === "group") (program.group ??= { edits: {} }).edits[id] = args;
      else program[names.get(id)] = args;
    }
    steps.push({ up: program });
    stack.up(program, random.shuffle);
    const edits = declared.map(([, edit]) => edit);
    base = edits.filter(({ isKeeper }) => isKeeper).reduce(applied, base);
    check(edits.reduce(applied, base));
    assert.deepEqual([stack.preview(program), stack.changes], [stack.content, []], story("A second up has work."));

    const free = base.filter((word) => /^(carl|dora|their)/.test(word));
    const change = random.pick([{}, { adds: `their${turn}` }, { takes: random.pick([undefined, ...free]) }]);
    const words = wordsIn(stack.content).filter((word) => word !== change.takes);
    if (change.adds) words.splice(random.below(words.length + 1), 0, change.adds);
    base = applied(base, change);
    steps.push({ someone: (stack.content = text(words.join(" "))) });
  }
  steps.push({ destroy: true });
  stack.destroy(random.shuffle);
  check(base);
}

/** The stack makes the line itself, and its resources change their items. */
export function makeList(seed) {
  const random = randomOf(seed);
  const { text, ...address } = random.pick(FORMS);
  const lineOf = (item) => text(item).split("\n")[1];
  const file = text("").replace(`${lineOf("")}\n`, "");
  const [stack, steps, slots] = [new PureStack(file), [], new Map()];
  const story = (problem) => `${problem}\nLife ${seed}: ${JSON.stringify({ file, steps })}`;
  const ids = random.shuffle(["kept", "a", "b"]);
  const check = (words) =>
    assert.deepEqual(
      stack.content === file ? [] : wordsIn(stack.content).sort(),
      words.toSorted(),
      story("It differs."),
    );

  for (let turn = 0; turn < 5; turn++) {
    for (const id of ids.filter(() => random.below(2) === 0)) {
      const { name = id, item = id } = slots.get(id) ?? {};
      const changed = { name, item: `${id}${turn}` };
      slots.set(id, id === "kept" ? changed : random.pick([changed, { name: `${id}${turn}`, item }, undefined]));
    }
    const declared = ids.filter((id) => slots.get(id)).map((id) => ({ id, ...slots.get(id) }));
    const argsOf = ({ id, item }) => ({
      kind: "item",
      ...address,
      item,
      fallbackLine: lineOf(item),
      ...(id === "kept" && { onDestroy: "keep" }),
    });
    const program = Object.fromEntries(declared.map((one) => [one.name, argsOf(one)]));
    // A record learns of a keeper that is declared after it in the next run.
    for (let count = ids[0] === "kept" ? 1 : 2; count > 0; count--) {
      steps.push({ up: program });
      stack.up(program, random.shuffle);
      check(declared.map(({ item }) => item));
    }
  }
  steps.push({ destroy: true });
  stack.destroy(random.shuffle);
  check(slots.has("kept") ? [slots.get("kept").item] : []);
}
