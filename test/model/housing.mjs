// A life in which lines of ours stand among headings of ours, and people delete either. No setting changes section unsaid.
import assert from "node:assert/strict";
import { PureStack } from "../support/pure-stack.mjs";
import { randomOf } from "./life.mjs";

const FILES = [
  {
    text: "Port 22\nUsePAM yes\nPrintMotd no\nAcceptEnv LANG\n",
    anchors: [{ insertAfter: "^AcceptEnv" }, { insertAfter: "^UsePAM" }],
    headingOf: (name) => `Match User ${name}`,
    settingOf: (name, value) => `Key${name} ${value}`,
    syntax: "sshd",
  },
  {
    text: "Port 22\nUsePAM yes\n\nMatch Group al\n  Banner none\n  PermitTTY no\n",
    anchors: [{ insertBefore: "^Match Group al" }, { insertAfter: "^UsePAM" }],
    headingOf: (name) => `Match User ${name}`,
    settingOf: (name, value) => `Key${name} ${value}`,
    syntax: "sshd",
  },
  {
    text: "[main]\nx=1\ny=2\n\n[other]\nz=3\nw=4\n",
    anchors: [{ insertAfter: "^y=" }, { insertAfter: "^w=" }],
    headingOf: (name) => `[${name}]`,
    settingOf: (name, value) => `Key${name}=${value}`,
    syntax: "ini",
  },
];
const NAMES = ["a", "b", "c", "d", "e"];
const HEADING = /^(Match |\[)/;

/** Each gives the options of an edit that writes one setting, whose key holds its name. */
function kindsOf(random, { anchors, headingOf, settingOf, syntax }, name) {
  const other = random.pick(NAMES.filter((one) => one !== name));
  const spot = random.pick([{}, {}, ...anchors]);
  const line = (value) => ({ regexp: `^Key${name}\\b`, line: settingOf(name, value) });
  const block = { kind: "block", prependNewline: random.below(4) === 0, ...spot };
  const section = syntax === "ini" ? name : headingOf(name);
  return [
    (value) => ({ ...line(value), ...spot }),
    (value) => ({ ...line(value), insertAfter: `^ *Key${other}\\b` }),
    (value) => ({ ...line(value), ...spot, onDestroy: "keep" }),
    (value) => ({ ...block, block: settingOf(name, value) }),
    (value) => ({ ...block, block: `${headingOf(name)}\n${settingOf(name, value)}` }),
    (value) => ({ ...block, block: `${headingOf(name)}\n${settingOf(name, value)}` }),
    (value) => ({ kind: "setting", syntax, section, key: `Key${name}`, value }),
  ];
}

/** By key: the heading above each setting of ours, and of someone's. */
function sectionsIn(text) {
  let heading = "";
  const sections = new Map();
  for (const line of text.split("\n")) {
    if (HEADING.test(line)) heading = line;
    const key = /Key(\w+)/.exec(line)?.[1];
    if (key) sections.set(key, heading);
  }
  return sections;
}

/** Takes out a setting, with its block or with the heading that was made for it. */
function without(text, name, { headingOf }) {
  const blocks = text.match(/^# BEGIN.*\n[^]*?^# END.*\n/gm) ?? [];
  const block = blocks.find((one) => one.includes(`Key${name}`));
  const isOwn = (line) => line.includes(`Key${name}`) || line === headingOf(name);
  const lines = text.split("\n").filter((line) => !isOwn(line));
  return block ? text.replace(block, "") : lines.join("\n");
}

function programOf(edits) {
  const program = {};
  for (const { resource, name, options, value, isGrouped } of edits) {
    if (isGrouped) (program.group ??= { kind: "edits", edits: {} }).edits[name] = options(value);
    else program[resource] = options(value);
  }
  return program;
}

function changed(random, file, edits, turn, names) {
  const name = random.pick(names);
  const edit = edits.find((one) => one.name === name);
  if (!edit) return [...edits, { name, resource: name, value: 1, options: random.pick(kindsOf(random, file, name)) }];
  const as = (news) => edits.map((one) => (one === edit ? { ...edit, ...news } : one));
  return random.pick([
    edits.filter((one) => one !== edit),
    as({ value: edit.value + 1 }),
    as({ resource: `${name}${turn}` }),
    as({ isGrouped: !edit.isGrouped && !edit.options(1).onDestroy }),
    random.shuffle(edits),
  ]);
}

/** Nothing tells that a block under another name, and with another setting, is the same. */
function isSuccessor(edit, former) {
  const isRenamed = edit.resource !== former?.resource || edit.isGrouped !== former.isGrouped;
  return edit.options === former?.options && !(isRenamed && edit.value !== former.value && edit.options(1).block);
}

/** Knows the section that each setting is meant for, and the changes that need no word. */
class Judge {
  meant = new Map();
  /** The keys of kept lines that have passed to the original. */
  kept = new Set();
  /** Each key of the original with each heading that has been added since, and may take it in on purpose. */
  taken = new Set();
  /** Each key with each heading that it has had. */
  ever = new Set();
  /** Each key with each heading that someone has deleted from above it. */
  parted = new Set();
  /** The keys that the last `up` has moved, and the headings whose edits it has dropped. No record may know of those yet. */
  unsaved = [];

  constructor(file) {
    this.file = file;
  }

  /** The keys that an `up` has moved. It has changed the file from `start` to `end`, and the edits from `before` to `after`. */
  moved(start, end, before, after) {
    const [found, now, headings] = [sectionsIn(start), sectionsIn(end), `${start}${end}`.split("\n")];
    const { meant, kept, taken } = this;
    const editsOf = (key) => [after, before].map((all) => all.find(({ name }) => name === key));
    const isNew = (key, [edit, former] = editsOf(key)) =>
      edit && (!isSuccessor(edit, former) || (kept.has(key) && !found.has(key) && edit.resource !== former.resource));
    const fresh = new Set(NAMES.filter((key) => isNew(key)));
    for (const key of now.keys()) {
      const [edit, former] = editsOf(key);
      if (former?.options(1).onDestroy && edit?.resource !== former.resource) kept.add(key);
      // A new block takes in the original that follows it, as in a first apply, and gives that back.
      if (!edit || kept.has(key)) for (const name of fresh) taken.add(key + this.file.headingOf(name));
    }
    const isAsked = (key) => fresh.has(key) || [now, meant].some((one) => taken.has(key + one.get(key)));
    // A line that a heading of ours had parted from its anchor is with that again.
    const isHome = (key, { insertAfter, insertBefore } = editsOf(key).find(Boolean)?.options(1) ?? {}) =>
      (insertAfter ?? insertBefore) && this.file.text.includes(now.get(key));
    const isWithAnchor = (key, edit = editsOf(key)[0]) =>
      edit && now.get(/Key(\w)/.exec(edit.options(1).insertAfter)?.[1]) === now.get(key);
    // So it is where that anchor stands under a heading of ours that has stayed for good.
    const isHomeForGood = (key) =>
      (isWithAnchor(key) || editsOf(key)[0]?.options(1).insertBefore) &&
      !end.includes(meant.get(key)) &&
      !after.some(({ name }) => this.file.headingOf(name) === now.get(key));
    // A line that moves to another resource as its value changes, or after someone has deleted it, may go to its anchor, as in a first apply.
    const isAnchored = (key, [edit, former] = editsOf(key)) =>
      edit &&
      (edit.value !== former.value || !found.has(key)) &&
      (edit.isGrouped !== former.isGrouped || edit.resource !== former.resource) &&
      isWithAnchor(key);
    const stays = (key) => !meant.has(key) || [meant, found].some((one) => one.get(key) === now.get(key));
    // Someone has deleted its heading, which the program no longer makes.
    const isOrphan = (key) => meant.get(key) && !headings.includes(meant.get(key));
    // A kept line has no rank, so it returns under the heading that its record has, which may be an earlier one.
    const isAsSaved = (key) =>
      (kept.has(key) || [key, meant.get(key)].some((one) => this.unsaved.includes(one))) &&
      !found.has(key) &&
      this.ever.has(key + now.get(key));
    // It was deleted, or has a new value in another resource, and stands where a first apply puts it.
    const isAsFirst = (key, [edit, former] = editsOf(key)) =>
      edit &&
      (!found.has(key) ||
        (edit.value !== former.value && (edit.isGrouped !== former.isGrouped || edit.resource !== former.resource))) &&
      sectionsIn(new PureStack(this.file.text).up(programOf(after))).get(key) === now.get(key);
    // Someone had parted it from its heading, and then deleted it. It returns to where the stack had put it.
    const isReunited = (key) => !found.has(key) && this.parted.has(key + now.get(key));
    for (const [key, heading] of found) if (heading !== meant.get(key)) this.parted.add(key + meant.get(key));
    const moved = [...now.keys()].filter(
      (key) =>
        ![stays, isAsked, isHome, isHomeForGood, isAnchored, isOrphan, isAsSaved, isReunited].some((test) => test(key)),
    );
    this.meant = now;
    const dropped = before.filter(({ name }) => !editsOf(name)[0]);
    this.unsaved = [...moved, ...dropped.map(({ name }) => this.file.headingOf(name))];
    for (const [key, heading] of now) this.ever.add(key + heading);
    return moved.filter((key) => !isAsFirst(key));
  }
}

/** The new settings that stand under the older heading of an edit that is declared after theirs, and not with their anchor. */
function underLater(text, file, program, before) {
  const all = Object.values(program).flatMap((args) => Object.values(args.edits ?? [args]));
  const order = all.map(({ line, block, key }) => /Key(\w)/.exec(line ?? block ?? key)[1]);
  const [sections, isOld] = [sectionsIn(text), (key) => before.some(({ name }) => name === key)];
  return order.filter((key, index) => {
    const [heading, { insertAfter }] = [sections.get(key), all[index]];
    const above = text.slice(text.indexOf(heading), text.indexOf(`Key${key}`));
    if (isOld(key) || (insertAfter && new RegExp(insertAfter, "m").test(above))) return false;
    return order.slice(index + 1).some((later) => isOld(later) && heading === file.headingOf(later));
  });
}

function withTheirs(random, text, line) {
  const lines = text.split("\n");
  const isOutside = (at) =>
    !lines
      .slice(0, at)
      .findLast((one) => one.startsWith("# "))
      ?.startsWith("# BEGIN");
  return lines.toSpliced(random.pick([...lines.keys()].filter(isOutside)), 0, line).join("\n");
}

export function house(seed) {
  const random = randomOf(seed);
  const file = random.pick(FILES);
  const [stack, judge, steps] = [new PureStack(file.text), new Judge(file), []];
  const story = (problem) => `${problem}\nLife ${seed}: ${JSON.stringify({ file: file.text, steps })}`;
  let edits = [];

  for (let turn = 0; turn < 8; turn++) {
    const event = edits.length > 0 ? random.below(6) : Infinity;
    if (event === 0) {
      stack.content = withTheirs(random, stack.content, file.settingOf(`t${turn}`, 0));
      judge.meant = sectionsIn(stack.content);
    } else if (event < 3) {
      const gone = random.shuffle(edits).slice(0, 1 + random.below(3));
      stack.content = gone.reduce((text, { name }) => without(text, name, file), stack.content);
    }
    if (event < 3) steps.push({ someone: stack.content });
    const [start, before] = [stack.content, edits];
    const names = NAMES.filter((name) => !judge.kept.has(name) || edits.some((edit) => edit.name === name));
    for (let count = turn === 0 ? 4 : random.below(3); count > 0; count--)
      edits = changed(random, file, edits, turn, names);
    const program = programOf(edits);
    steps.push({ up: program });
    assert.doesNotThrow(() => stack.up(program, random.shuffle), story("It is stuck."));

    const said = [...stack.warnings, ...stack.notes].filter(({ message }) => message.includes("section"));
    const moved = judge.moved(start, stack.content, before, edits);
    assert.ok(said.length > 0 || moved.length === 0, story(`${moved} changed section unsaid.`));
    const astray = underLater(stack.content, file, program, before);
    assert.ok(said.length > 0 || astray.length === 0, story(`${astray} stands under a later heading unsaid.`));
    const isAsBefore = ({ name, resource, isGrouped, options }) =>
      before.some(
        (one) =>
          one.name === name && one.options === options && one.resource === resource && one.isGrouped === isGrouped,
      );
    const isCalm = ![1, 2].includes(event) && edits.length === before.length && edits.every(isAsBefore);
    // Sections with one heading are told apart by their settings, so a new value makes another of it.
    const headings = stack.content.split("\n").filter((line) => HEADING.test(line));
    const mayBeAnother = new Set(headings).size < headings.length && stack.content !== start;
    assert.ok(!isCalm || said.length === 0 || mayBeAnother, story("A warning is false."));
    if (stack.warnings.some(({ message }) => message.endsWith("Run up again."))) {
      const text = (content) => content.replace(/^\n/gm, "");
      assert.equal(text(stack.content), text(stack.up(program)), story("A second up has more to do than blank lines."));
      steps.push({ up: program });
    }
    assert.equal(stack.preview(program), stack.content, story("A second up has work to do."));
  }
  const theirs = (text) => text.match(/Keyt\d/g);
  const [last, end] = [stack.content, stack.destroy(random.shuffle)];
  const rest = (text) => text.split("\n").filter((line) => line && !/Key|^Match User|^\[\w\]/.test(line));
  assert.deepEqual([rest(end), theirs(end)], [rest(file.text), theirs(last)], story("The end differs."));
}
