// Lists that span lines, while other people change them.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { RUNS } from "../support/arbitraries.mjs";
import { PureStack } from "../support/pure-stack.mjs";

const FORMS = [
  { syntax: "ini", head: "nets = ", tail: "", gaps: [" ", "\n  "] },
  { syntax: "ini", head: "nets =\n\t", tail: "", gaps: [" ", "\n\t"] },
  { syntax: "ini", head: "nets = ", tail: "", gaps: [", ", ",\n    "], separator: ", " },
  { syntax: "shell", head: 'nets="', tail: '"', gaps: [" ", "\n  ", " \\\n  "] },
];
const ITEM = /\b(?:old|our|their)\d\b/g;
const itemsIn = (content) => content.match(ITEM) ?? [];
const around = (content) => content.replace(/nets[^]*(?:old|our|their)\d"?/, "");

const life = fc.constantFrom(...FORMS).chain((form) =>
  fc.record({
    form: fc.constant(form),
    gaps: fc.array(fc.constantFrom(...form.gaps), { minLength: 2, maxLength: 4 }),
    eol: fc.constantFrom("\n", "\r\n"),
    edits: fc.shuffledSubarray(
      [{ item: "our1" }, { item: "our2", position: "start" }, { item: "old1", state: "absent" }],
      { minLength: 1 },
    ),
    theirs: fc.record({ after: fc.nat(), gap: fc.constantFrom(...form.gaps), removes: fc.boolean() }),
    then: fc.constantFrom("nothing", "up", "drop"),
    isReversed: fc.boolean(),
  }),
);

test("only our items leave a list of several lines that someone has changed", () => {
  const property = fc.property(life, ({ form, gaps, eol, edits, theirs, then, isReversed }) => {
    const { syntax, head, tail, separator } = form;
    const list = `${head}old0${gaps.map((gap, n) => `${gap}old${n + 1}`).join("")}${tail}`;
    const original = `a=1\nb=2\n${list}\nc=3\n`.replaceAll("\n", eol);
    const resources = edits.map((edit) => [edit.item, { kind: "item", syntax, key: "nets", separator, ...edit }]);
    const stack = new PureStack(original);
    const present = itemsIn(stack.up(Object.fromEntries(resources)));

    const anchor = present[theirs.after % present.length];
    const change = (content) => (theirs.removes ? content.replace("old2", "their2") : content);
    stack.content = change(stack.content.replace(anchor, `${anchor}${theirs.gap.replace("\n", eol)}their1`));
    if (then !== "nothing") {
      stack.up(Object.fromEntries(resources.slice(then === "drop" ? 1 : 0)));
      assert.deepEqual(stack.warnings, []);
    }
    const content = stack.destroy((names) => (isReversed ? names.toReversed() : names));
    assert.deepEqual(stack.warnings, []);
    assert.deepEqual(itemsIn(content).sort(), [...itemsIn(change(original)), "their1"].sort());
    assert.equal(around(content), around(original));
    assert.doesNotMatch(content.replaceAll(eol, ""), /[\r\n]/);
  });
  fc.assert(property, { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 5) });
});

const entriesOf = (content) =>
  content
    .replace(/^[^]*nets *=|c=3[^]*$/g, "")
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean)
    .sort();
const entry = (name) =>
  fc.record({
    item: fc.constantFrom(name, `${name} >= 1`, `Topic ${name} :: x`),
    note: fc.constantFrom("", "  # why not", " ; python<'3'"),
  });

test("in a list with an entry a line, each line stays whole, whoever else comes and goes", () => {
  const history = fc.record({
    old: fc.tuple(entry("old0"), entry("old1"), entry("old2")),
    ours: fc.tuple(entry("our0"), entry("our1")),
    theirs: fc.tuple(entry("their"), fc.nat()),
    head: fc.constantFrom("nets =\n    ", "nets = "),
    separator: fc.constantFrom(undefined, "\n"),
    chosen: fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 1, maxLength: 4 }),
    isReversed: fc.boolean(),
  });
  const property = fc.property(history, ({ old, ours, theirs, head, separator, chosen, isReversed }) => {
    // Only the separator can say that a list of one line or none has an entry a line.
    fc.pre(separator !== undefined || chosen.filter((n) => n < 3).length < 2);
    const lineOf = ({ item, note }) => item + note;
    const original = `a=1\n${head}${old.map(lineOf).join("\n    ")}\nc=3\n`;
    const edits = [
      ...old.map(({ item }) => ({ item, state: "absent" })),
      ...ours.map(({ item }, n) => ({ item, position: n ? "start" : "end" })),
    ];
    const common = { kind: "item", syntax: "ini", key: "nets", separator };
    const stack = new PureStack(original);
    const applied = stack.up(Object.fromEntries(chosen.map((n) => [`r${n}`, { ...common, ...edits[n] }])));
    const kept = old.filter((_, n) => !chosen.includes(n)).map(lineOf);
    const added = ours.filter((_, n) => chosen.includes(3 + n)).map(({ item }) => item);
    assert.deepEqual(entriesOf(applied), [...kept, ...added].sort());

    const lines = applied.split("\n");
    stack.content = lines.toSpliced(2 + (theirs[1] % (lines.length - 3)), 0, `    ${lineOf(theirs[0])}`).join("\n");
    const content = stack.destroy((names) => (isReversed ? names.toReversed() : names));
    assert.deepEqual([entriesOf(content), stack.warnings], [[...old, theirs[0]].map(lineOf).sort(), []]);
  });
  fc.assert(property, { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 5) });
});

test("a line separator keeps the form of a list that another edit empties", () => {
  const original = "deps =\n    a\nx = 1\n";
  const stack = new PureStack(original);
  const list = { kind: "item", syntax: "ini", key: "deps", separator: "\n" };
  const program = { old: { ...list, item: "a", state: "absent" }, ours: { ...list, item: ["b", "c"] } };
  assert.equal(stack.up(program), "deps =\n    b\n    c\nx = 1\n");
  assert.equal(stack.destroy(), original);
});

test("a copy of the original list above ours is theirs, also if our items are not in the order of their age", () => {
  const [file, copy] = ['A=1\nOPTS="quiet"\nB=2\n', 'OPTS="quiet"\n'];
  const item = (item) => ({ kind: "item", key: "OPTS", item });
  const [stack, late] = [new PureStack(file), item("late")];
  stack.up({ group: { edits: { one: item("one") } }, late });
  stack.up({ group: { edits: { two: item("two"), one: item("first") } }, late });
  stack.content = stack.content.replace("OPTS", `${copy}OPTS`);
  assert.equal(stack.destroy(), file.replace("OPTS", `${copy}OPTS`));
});

test("an adopted item leaves without a warning after someone has added another", () => {
  const stack = new PureStack("Port 22\nAllowUsers bob\n");
  const theirs = stack
    .up({ bob: { kind: "item", syntax: "sshd", key: "AllowUsers", item: "bob" } })
    .replace("bob", "eve bob");
  stack.content = theirs;
  assert.deepEqual([stack.destroy(), stack.warnings], [theirs, []]);
});

test("a removed item returns after the changed one that it followed", () => {
  const item = (options) => ({ kind: "item", syntax: "shell", key: "OPTS", ...options });
  const stack = new PureStack('OPTS="quiet audit=0 rhgb"\n');
  stack.up({ audit: item({ item: "audit=1", itemRegexp: "^audit=" }), rhgb: item({ item: "rhgb", state: "absent" }) });
  stack.content = stack.content.replace("quiet", "quiet nosmt");
  assert.equal(stack.destroy(), 'OPTS="quiet nosmt audit=0 rhgb"\n');
});

const user = (item, more) => ({ kind: "item", syntax: "sshd", key: "AllowUsers", item, ...more });
const maker = (item, more) => user(item, { fallbackLine: `AllowUsers ${item}`, ...more });

for (const keeping of [{ onDestroy: "keep" }, { isRetained: true }])
  for (const arrange of [(names) => names, (names) => names.toReversed()]) {
    const title = `${Object.keys(keeping)}, deleted ${arrange(["first", "last"])[0]}`;

    test(`someone's item stays in a made list whose record has since learnt of a keeper: ${title}`, () => {
      const [stack, program] = [new PureStack("Port 22\n"), { dev: maker("alice"), admin: maker("admin", keeping) }];
      stack.content = stack.up(program).replace("admin", "admin carol");
      stack.up(program);
      assert.match(stack.destroy(arrange), /^Port 22\nAllowUsers (admin carol|carol admin)\n$/);
    });

    test(`a kept item with no fallbackLine stays alone in the list that another has made: ${title}`, () => {
      const [stack, admin] = [new PureStack("Port 22\n"), user("admin", keeping)];
      for (const name of ["alice", "bob", "bob"]) stack.up({ dev: maker(name), admin });
      assert.equal(stack.destroy(arrange), "Port 22\nAllowUsers admin\n");
    });
  }

test("an item that was kept stays in a made list, though a record has seen it there", () => {
  const [stack, root] = [new PureStack("Port 22\n"), maker("root", { isRetained: true })];
  const both = { root, admin: maker("admin", { onDestroy: "keep" }) };
  stack.content = stack.up(both).replace("root ", "");
  for (const program of [both, { root }, { root, dev: maker("dev") }, { root, renamed: maker("dev") }])
    stack.up(program);
  assert.equal(stack.destroy(), "Port 22\nAllowUsers admin root\n");
});
