// Texts that the stack has added in one spot have the same neighbours. Whichever someone deletes must return to its place.
import assert from "node:assert/strict";
import { test } from "node:test";
import { randomOf } from "../model/life.mjs";
import { PureStack } from "../support/pure-stack.mjs";

const FILE = "Port 22\nUsePAM yes\nX11Forwarding yes\nAcceptEnv LANG\n";
const WRAPS = [(edits) => edits, (edits) => ({ group: { kind: "edits", edits } })];
const blockOf = (block, options) => ({ kind: "block", block, ...options });
const unmarked = (text) => text.replace(/^# (BEGIN|END).*\n/gm, "");
const without = (text, name) =>
  text.replace(new RegExp(`# BEGIN.*\\b${name}\n[^]*# END.*\\b${name}\n|^ *(Banner|Note) ${name}\n`, "m"), "");
const KINDS = [
  (name) => ({ line: `Banner ${name}` }),
  (name) => ({ line: `Banner ${name}`, insertAfter: "^AcceptEnv" }),
  (name) => ({ line: `Banner ${name}`, insertAfter: "^Match .* aa" }),
  (name) => blockOf(`Banner ${name}`),
  (name) => blockOf(`Match User ${name}\n  Banner ${name}`),
  (name) => blockOf(`Match User ${name}\n  Banner ${name}`, { insertAfter: "^AcceptEnv" }),
  (name) => ({ kind: "setting", syntax: "sshd", section: `Match Group ${name}`, key: "Note", value: name }),
];

test("any of the texts in one spot return in their order, however that came about", () => {
  for (let seed = 0; seed < 200; seed++) {
    const [random, stack, program] = [randomOf(seed), new PureStack(FILE), {}];
    const wrap = random.pick(WRAPS);
    const up = () => stack.up(wrap(program));
    for (const name of ["aa", "bb", "cc", "dd", "ee"]) {
      program[name] = random.pick(KINDS)(name);
      if (random.below(2) === 0) up();
    }
    up();
    delete program[random.pick(Object.keys(program))];
    const top = random.pick(["", "# Ours\n"]);
    const before = top + up();
    const gone = random.shuffle(Object.keys(program)).slice(0, 1 + random.below(3));
    stack.content = gone.reduce(without, before);
    const story = JSON.stringify({ seed, program, before, gone });
    const view = (text) => text.replace(/^ *\n?/gm, "");
    assert.equal(view(up()), view(before), story);
    assert.deepEqual([stack.preview(wrap(program)), stack.changes], [stack.content, []], story);
    assert.equal(stack.destroy(), top + FILE, story);
  }
});

test("so do those of records that know no order, if they were appended", () => {
  const program = { aa: KINDS[0]("aa"), bb: KINDS[0]("bb"), cc: KINDS[4]("cc"), dd: KINDS[6]("dd") };
  for (const name of ["aa", "bb", "cc"]) {
    const stack = new PureStack(FILE);
    const before = stack.up(program);
    for (const saved of stack.state.values())
      saved.record = JSON.stringify(JSON.parse(saved.record), (key, value) =>
        ["rank", "under"].includes(key) ? undefined : value,
      );
    stack.content = without(before, name);
    assert.equal(stack.up(program), before);
  }
});

test("blocks keep their order, and their lines, when they return below someone's setting", () => {
  const theirs = "Subsystem sftp internal-sftp\n";
  for (const wrap of WRAPS) {
    const program = wrap({ aa: KINDS[4]("aa"), bb: KINDS[4]("bb"), line: KINDS[0]("line"), cc: KINDS[4]("cc") });
    const stack = new PureStack(FILE);
    const before = stack.up(program);
    stack.content = FILE + theirs;
    assert.equal(stack.up(program), before.replace(FILE, FILE + theirs));
    assert.equal(stack.destroy(), FILE + theirs);
  }
});

test("a block returns above its line, though its siblings' records are of another original", () => {
  const [aa, bb, cc] = ["aa", "bb", "cc"].map(KINDS[4]);
  const line = { line: "  PermitTTY no", insertAfter: "^Match User cc" };
  const [stack, next] = [new PureStack(FILE), { aa: blockOf("Match User aa\n  Banner none"), bb, cc, line }];
  stack.content = stack.up({ aa, bb, cc, line }).replace("UsePAM", "UseDNS no\n$&");
  const before = stack.up(next);
  stack.content = without(before, "cc");
  assert.equal(stack.up(next), before);
});

test("a line returns below a block that someone's new line has parted from the file's own", () => {
  const [stack, program] = [new PureStack(FILE), { aa: KINDS[4]("aa"), bb: KINDS[0]("bb") }];
  stack.content = without(stack.up(program), "bb").replace("# BEGIN", "UseDNS no\n$&");
  assert.equal(unmarked(stack.up(program)), `${FILE}UseDNS no\nMatch User aa\n  Banner aa\nBanner bb\n`);
});

test("the order holds through a file that is overwritten, and through a delete after that", () => {
  const theirs = "Subsystem sftp internal-sftp\n";
  const [setting, line] = [KINDS[6]("aa"), KINDS[0]("line")];
  const block = blockOf("Match User bb\n  Banner bb", { prependNewline: true });
  const [stack, program] = [new PureStack(FILE), { aa: setting, bb: block, line }];
  const expected = stack.up(program).replace(FILE, FILE + theirs);
  stack.content = FILE + theirs;
  assert.equal(stack.up(program), expected);
  stack.content = without(expected, "bb");
  assert.equal(stack.up(program), expected);
});

test("a text that has moved above others takes a rank below theirs", () => {
  const [stack, padded] = [new PureStack(FILE), { ...KINDS[4]("cc"), prependNewline: true }];
  const program = { aa: KINDS[4]("aa"), bb: KINDS[4]("bb"), cc: padded };
  stack.up(program);
  program.cc = { ...padded, insertAfter: "^AcceptEnv" };
  const before = stack.up(program);
  stack.content = without(before, "cc");
  assert.equal(stack.up(program), before);
});

test("the order holds when only some records know of a line that someone has put above the texts", () => {
  const [names, theirs] = [["aa", "bb", "cc"], "UseDNS no\n"];
  for (const first of [KINDS[0], KINDS[4]]) {
    const program = { aa: first("aa"), bb: KINDS[0]("bb"), cc: KINDS[0]("cc") };
    for (const updated of names) {
      for (const gone of [["aa"], ["bb"], ["cc"], ["aa", "bb"], ["bb", "cc"], ["aa", "cc"], names]) {
        const [stack, next] = [
          new PureStack(FILE),
          { ...program, [updated]: { ...program[updated], onDestroy: "restore" } },
        ];
        stack.content = stack.up(program).replace(FILE, FILE + theirs);
        const before = stack.up(next);
        stack.content = gone.reduce(without, before);
        assert.equal(stack.up(next).replace(theirs, ""), before.replace(theirs, ""), `${updated} ${gone}`);
        assert.equal(stack.destroy(), FILE + theirs);
      }
    }
  }
});

test("a deleted line keeps its place if the same up renames it, or moves it to another resource", () => {
  const program = { aa: KINDS[0]("aa"), bb: KINDS[4]("bb") };
  for (const [first, second] of WRAPS.flatMap((one) => WRAPS.map((two) => [one, two]))) {
    const stack = new PureStack(FILE);
    const before = stack.up(first(program));
    stack.content = without(before, "aa");
    assert.equal(unmarked(stack.up(second({ renamed: program.aa, bb: program.bb }))), unmarked(before));
    assert.equal(stack.destroy(), FILE);
  }
});

test("blocks that are deleted again and again find the blank lines that they have left", () => {
  const [above, below] = [{ prependNewline: true }, { appendNewline: true }];
  for (const padding of [above, below, { ...above, ...below }]) {
    for (const spot of [{}, { insertAfter: "^UsePAM" }, { insertBefore: "^X11" }]) {
      for (const gone of [["aa"], ["bb"], ["aa", "bb"]]) {
        const program = Object.fromEntries(
          ["aa", "bb"].map((name) => [name, blockOf(`Key ${name}`, { ...padding, ...spot })]),
        );
        const stack = new PureStack(FILE);
        const [before, marks] = [stack.up(program), []];
        for (let round = 0; round < 8; round++) {
          stack.content = gone.reduce(without, stack.content);
          assert.equal(stack.up(program), before, JSON.stringify({ program, gone, round }));
          marks.push(stack.marks);
        }
        assert.ok(marks.at(-1) <= Math.max(...marks.slice(0, 4)), String(marks));
        assert.equal(stack.destroy(), FILE);
      }
    }
  }
});

test("deleted texts return in their order below someone's new setting, whichever is declared first", () => {
  const program = { aa: KINDS[4]("aa"), bb: KINDS[0]("bb"), cc: KINDS[4]("cc") };
  for (const order of ["aa bb cc", "bb aa cc", "cc bb aa", "bb cc aa"]) {
    const stack = new PureStack(FILE);
    const ours = stack.up(program).slice(FILE.length);
    stack.content = `${FILE}UseDNS no\n`;
    const text = stack.up(Object.fromEntries(order.split(" ").map((name) => [name, program[name]])));
    assert.equal(text, `${FILE}UseDNS no\n${ours}`, order);
    assert.equal(stack.destroy(), `${FILE}UseDNS no\n`);
  }
});

test("a repair warns if no record knows the order, and only then", () => {
  const program = { aa: KINDS[1]("aa"), bb: KINDS[1]("bb") };
  for (const isRanked of [true, false]) {
    const stack = new PureStack(FILE);
    stack.content = without(stack.up(program), "bb");
    for (const saved of isRanked ? [] : stack.state.values())
      saved.record = JSON.stringify(JSON.parse(saved.record), (key, value) => (key === "rank" ? undefined : value));
    stack.up(program);
    assert.deepEqual(
      stack.warnings.map(({ message }) => message.includes("no record tells its order")),
      isRanked ? [] : [true],
    );
    assert.equal(stack.destroy(), FILE);
  }
});
