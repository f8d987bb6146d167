// A block in the middle of a file brings a heading. Whose are the lines below it, when it changes or goes?
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const [TOP, AL] = ["Port 22\nUsePAM yes\n", "Match User al\n  X11Forwarding no\n"];
const [HEADING, OURS, THEIRS] = ["Match Group sftp\n", "  ChrootDirectory /srv\n", "  PasswordAuthentication yes\n"];
const block = { kind: "block", block: HEADING + OURS, insertBefore: "^Match User al" };
const absent = (regexp) => ({ regexp, state: "absent" });
const ORDERS = [(names) => names, (names) => names.toReversed()];
const HELD = TOP + HEADING + THEIRS + AL;

/** Brings a program up, and has someone add a setting directly below our text. */
function withTheirs(program, file = TOP + AL) {
  const stack = new PureStack(file);
  stack.content = stack.up(program).replace(/\/srv\n(# END.*\n)?/, `$&${THEIRS}`);
  return stack;
}
const saidBy = ({ warnings }) => warnings.map(({ message }) => message).join();
const sectionOf = (text, line) =>
  text
    .slice(0, text.indexOf(line))
    .match(/^Match .*\n/gm)
    ?.at(-1);

test("the file's own lines never hold the heading, whatever our other edits make of them", () => {
  const early = { ...block, insertBefore: undefined, insertAfter: "^Port" };
  for (const [file, program] of [
    [TOP + AL, { other: absent("^UsePAM"), block: early }],
    [TOP + AL, { block, other: absent("^Match User al") }],
    [`Port 22\n#UseDNS no\n${AL}`, { block: early, other: { regexp: "UseDNS", line: "UseDNS no" } }],
  ]) {
    for (const rest of [[], [{ block: program.block }], [{ other: program.other }]]) {
      for (const order of ORDERS) {
        const stack = new PureStack(file);
        for (const one of [program, ...rest]) assert.deepEqual([stack.up(one), []], [stack.content, stack.warnings]);
        assert.deepEqual([stack.destroy(order), stack.warnings], [file, []], JSON.stringify([program, rest]));
      }
    }
  }
});

test("a setting that takes over from the block goes in its turn, whatever its indent", () => {
  const setting = { kind: "setting", syntax: "sshd", section: HEADING.trim(), key: "ChrootDirectory", value: "/srv" };
  for (const insertBefore of [block.insertBefore, undefined]) {
    const stack = withTheirs({ block: { ...block, insertBefore } });
    stack.up({ setting });
    assert.deepEqual([stack.destroy(), stack.warnings], [insertBefore ? HELD : TOP + AL + HEADING + THEIRS, []]);
  }
});

test("someone's setting holds the heading after a rename or a move", () => {
  const lines = { line: (HEADING + OURS).trimEnd(), insertBefore: block.insertBefore };
  for (const edit of [block, lines]) {
    for (const next of [{ renamed: edit }, { group: { kind: "edits", edits: { edit } } }]) {
      const stack = withTheirs({ edit });
      assert.deepEqual([sectionOf(stack.up(next), THEIRS), stack.warnings], [HEADING, []]);
      assert.equal(stack.destroy(), HELD);
    }
  }
});

test("it does so for a record that does not say that the block stood apart", () => {
  const stack = withTheirs({ block });
  const saved = stack.state.get("block");
  assert.match(saved.record, /"apart":true,?/);
  saved.record = JSON.stringify(JSON.parse(saved.record), (name, value) => (name === "apart" ? undefined : value));
  assert.equal(stack.destroy(), HELD);
});

test("it does so through an update that takes the heading from there", () => {
  for (const insertBefore of [block.insertBefore, undefined]) {
    for (const change of [{ state: "absent" }, { insertBefore: "^UsePAM" }, { block: "UseDNS no" }]) {
      const first = { ...block, insertBefore };
      const [stack, program] = [withTheirs({ block: first }), { block: { ...first, ...change } }];
      assert.equal(sectionOf(stack.up(program), THEIRS), HEADING);
      assert.match(saidBy(stack), /heading that the edit added stays/);
      if (change.block && insertBefore) assert.equal(sectionOf(stack.content, "UseDNS"), undefined);
      stack.preview(program);
      assert.deepEqual(stack.changes, []);
      assert.deepEqual([stack.destroy(), stack.warnings], [insertBefore ? HELD : TOP + AL + HEADING + THEIRS, []]);
    }
  }
});

test("an update that gives the block another last heading warns of someone's settings below it, and only then", () => {
  for (const text of [`Match Group ftp\n${OURS}`, `${block.block}Match Group ftp\n${OURS}`]) {
    const [stack, alone] = [withTheirs({ block }), new PureStack(TOP + AL)];
    alone.up({ block });
    for (const one of [stack, alone]) one.up({ block: { ...block, block: text } });
    assert.match(saidBy(stack), /now count in another section/);
    assert.equal(saidBy(alone), "");
  }
  const stack = withTheirs({ block });
  stack.up({ block: { ...block, block: `${block.block}  PermitTTY no\n` } });
  assert.equal(saidBy(stack), "");
});

test("a removed line returns on its own side of the block, though someone has added a line there", () => {
  for (const rest of [[], [{ block }]]) {
    for (const order of ORDERS) {
      const stack = withTheirs({ pam: absent("^UsePAM"), block });
      for (const program of rest) assert.equal(sectionOf(stack.up(program), "UsePAM yes"), undefined);
      assert.equal(stack.destroy(order), HELD);
    }
  }
});

test("a kept line below a heading of ours holds it, if they leave together", () => {
  const kept = { line: THEIRS.trimEnd(), onDestroy: "keep" };
  const setting = { kind: "setting", syntax: "sshd", section: HEADING.trim(), key: "ChrootDirectory", value: "/srv" };
  for (const program of [
    { block, kept: { ...kept, insertAfter: "^# END" } },
    { setting, kept },
  ]) {
    for (const order of ORDERS) {
      for (const end of [(stack) => stack.destroy(order), (stack) => stack.up({}, order)]) {
        const stack = new PureStack(TOP + AL);
        stack.up(program);
        assert.equal(sectionOf(end(stack), THEIRS), HEADING);
        assert.doesNotMatch(stack.content, /Chroot|BEGIN/);
      }
    }
  }
});

test("an update of the block keeps the blank line between it and a setting of its section", () => {
  const programOf = (line) => ({
    block: { kind: "block", block: `[s]\n${line}`, prependNewline: true, appendNewline: true },
    setting: { kind: "setting", syntax: "ini", section: "s", key: "j", value: "1" },
  });
  const stack = new PureStack("[a]\nx = 1\n");
  const first = stack.up(programOf("k = 1"));
  assert.equal(stack.up(programOf("k = 2")), first.replace("k = 1", "k = 2"));
  stack.preview(programOf("k = 2"));
  assert.deepEqual([stack.changes, stack.destroy()], [[], "[a]\nx = 1\n"]);
});

const G = "Port 22\n#Banner no\nUsePAM yes\nX11Forwarding yes\n";
const section = (name, more) => ({ kind: "block", block: `Match Group ${name}\n  Banner ${name}`, ...more });
const ttyIn = (name) => ({
  kind: "setting",
  syntax: "sshd",
  section: `Match Group ${name}`,
  key: "PermitTTY",
  value: "no",
});

/** Brings a program up on a file, and has someone append a line. */
function withAppended(program, line = THEIRS) {
  const stack = new PureStack(G);
  stack.content = stack.up(program) + line;
  return stack;
}

test("an update that gives a block its first heading warns of the settings that it takes in, and they return", () => {
  const stack = withAppended({ one: { kind: "block", block: "MaxSessions 3" } }, "PermitRootLogin no\n");
  stack.up({ one: { kind: "block", block: `MaxSessions 3\n${HEADING}${OURS}` } });
  assert.match(saidBy(stack), /now count in another section/);
  stack.up({ renamed: { kind: "block", block: `MaxSessions 3\n${HEADING}${OURS}` } });
  assert.deepEqual([stack.destroy(), stack.warnings], [`${G}PermitRootLogin no\n`, []]);
});

test("an update that comments out or removes a line that is a heading says what becomes of the settings below it", () => {
  const bob = { regexp: "^#?Match User bob", line: "Match User bob" };
  for (const next of [
    { ...bob, line: "#Match User bob" },
    { regexp: bob.regexp, state: "absent" },
  ]) {
    const stack = withAppended({ bob });
    assert.equal(sectionOf(stack.up({ bob: next }), THEIRS), undefined);
    assert.match(saidBy(stack), /now count in another section/);
    assert.doesNotMatch(saidBy(stack), /stays/);
  }
});

test("a block that gets a new name and a new heading at once leaves someone's setting in its section", () => {
  const stack = withAppended({ one: section("g") });
  const renamed = { ...section("g"), block: "Match Group g,staff\n  Banner g" };
  assert.equal(sectionOf(stack.up({ renamed }), THEIRS), "Match Group g\n");
});

test("a new anchor that leaves the block where it is does not double its heading", () => {
  const stack = withAppended({ one: section("g") });
  const before = stack.content;
  assert.deepEqual([stack.up({ one: section("g", { insertAfter: "^X11" }) }), stack.warnings], [before, []]);
  assert.equal(stack.destroy(), `${G}Match Group g\n${THEIRS}`);
});

test("our section is still found when the heading above it has stayed for someone's setting", () => {
  const lines = { line: "Match Group g0\n  PermitTTY yes" };
  for (const later of [lines, section("g0"), ttyIn("g0")]) {
    const stack = new PureStack(G);
    stack.content = stack.up({ one: section("g1"), later }).replace(/# END.*\n/, `$&${THEIRS}`);
    stack.up({ later });
    assert.deepEqual([stack.destroy(), stack.warnings], [`${G}Match Group g1\n${THEIRS}`, []]);
  }
});

test("the file's blank line above a block outlives the block and a setting of its section", () => {
  const file = `Port 22\n\n${AL}`;
  const stack = new PureStack(file);
  stack.up({ one: section("g", { insertBefore: "^Match User al" }), tty: ttyIn("g") });
  stack.up({ tty: ttyIn("g") });
  assert.equal(stack.destroy(), file);
});

test("a block with a blank line below it and a setting of its section take one up", () => {
  const program = { one: section("g", { insertBefore: "^Match User al", appendNewline: true }), tty: ttyIn("g") };
  for (const file of [TOP + AL, `${TOP}\n${AL}`]) {
    const stack = new PureStack(file);
    const once = stack.up(program);
    assert.deepEqual([stack.warnings, stack.preview(program), stack.changes, stack.destroy()], [[], once, [], file]);
  }
});

test("sections that follow kept blocks go, and leave those as they are", () => {
  const kept = { a: section("a", { onDestroy: "keep" }), b: section("b", { onDestroy: "keep", prependNewline: true }) };
  const rest = { tty: ttyIn("c"), lines: { line: `Match Group d\n${THEIRS.trimEnd()}` } };
  for (const staying of [{ a: kept.a }, {}]) {
    for (const order of ORDERS) {
      const [stack, keepers] = [new PureStack(G), { ...staying, b: kept.b }];
      for (const program of [
        { ...keepers, ...rest },
        { ...staying, ...rest },
      ])
        stack.up(program);
      stack.up({ ...staying, ...rest });
      assert.deepEqual(stack.changes, []);
      assert.deepEqual([stack.destroy(order), stack.warnings], [new PureStack(G).up(keepers), []]);
    }
  }
});

test("a block with a new name and a new heading keeps its place, above a line of ours or someone's section", () => {
  const body = "\n  Banner x\n  PermitTTY no\n  MaxSessions 2";
  const [first, second] = ["g", "g,staff"].map((name) => ({ kind: "block", block: `Match Group ${name}${body}` }));
  const follower = { line: THEIRS.trimEnd() };
  for (const wrap of [(edits) => edits, (edits) => ({ group: { kind: "edits", edits } })]) {
    const stack = new PureStack(G);
    stack.up(wrap({ first, follower }));
    assert.equal(sectionOf(stack.up(wrap({ second, follower })), THEIRS), "Match Group g,staff\n");
    assert.deepEqual([stack.destroy(), stack.warnings], [G, []]);

    const other = withAppended(wrap({ first }), THEIRS + AL);
    assert.match(other.up(wrap({ second })), /g,staff\n[^]*# END.*\nMatch Group g\n {2}Password.*\nMatch User al\n/);
    assert.equal(other.destroy(), `${G}Match Group g\n${THEIRS}${AL}`);
  }
});

test("someone's own section holds no heading of ours, however they spell its heading", () => {
  for (const heading of ["MATCH User z", "match=User z", "host z", "Host=z"]) {
    const theirs = `${heading}\n  PermitTTY no\n`;
    const stack = new PureStack(TOP + AL);
    stack.content = stack.up({ block }).replace(AL, theirs + AL);
    assert.deepEqual([stack.destroy(), stack.warnings], [TOP + theirs + AL, []]);
    for (const ours of [section("g"), ttyIn("g")]) {
      const last = withAppended({ ours }, theirs);
      assert.deepEqual([last.destroy(), last.warnings], [G + theirs, []]);
    }
  }
});

test("a table that a block has closed is held by nothing below it", () => {
  const [file, theirs] = ["*filter\n-A INPUT -j DROP\nCOMMIT\n", "*raw # theirs\nCOMMIT\n"];
  const stack = new PureStack(file);
  stack.content = stack.up({ nat: { kind: "block", block: "*nat\n-A POSTROUTING -j MASQUERADE\nCOMMIT" } }) + theirs;
  assert.deepEqual([stack.destroy(), stack.warnings], [file + theirs, []]);
});

test("a block that leaves never takes the blank line of one that stays", () => {
  const pads = [{ prependNewline: true }, { appendNewline: true }, { prependNewline: true, appendNewline: true }];
  const blockOf = (name, pad) => ({ ...block, block: `Match Group ${name}\n${OURS}`, ...pad });
  for (const [a, b] of pads.flatMap((one) => pads.map((other) => [blockOf("a", one), blockOf("b", other)]))) {
    for (const first of ORDERS.map((order) => Object.fromEntries(order(Object.entries({ a, b }))))) {
      for (const next of [{ b }, { b, renamed: a }, { renamed: a, b }]) {
        const stack = new PureStack(TOP + AL);
        stack.content = stack.up(first).replace("# END pulumi: a\n", `$&${THEIRS}`);
        assert.equal(stack.up(next), stack.up(next), JSON.stringify([first, next]));
      }
    }
  }
});

test("a line of ours below a heading that has stayed is still ours", () => {
  const [theirs, line] = ["MaxSessions 4\n", { line: "PermitRootLogin yes" }];
  for (const file of [TOP, `${TOP}UseDNS no\nPrintMotd no\nAcceptEnv LANG\n`]) {
    for (const heading of [HEADING, "Match all\n", "[b]\n"]) {
      const bringer = { kind: "block", block: heading + OURS };
      const above = { ...bringer, insertBefore: "^PermitRoot" };
      for (const early of [[{ bringer, line }], [{ line }, { line, bringer: above }]]) {
        const plain = { ...early.at(-1).bringer, block: "Ciphers c" };
        for (const next of [{ line }, { line, bringer: plain }, { bringer: plain, line }]) {
          for (const [last, spot] of [[], [{ line: { line: "PermitRootLogin no" } }]].flatMap((one) =>
            [`$&${theirs}`, `${theirs}$&`].map((two) => [one, two]),
          )) {
            const stack = new PureStack(file);
            for (const program of early) stack.up(program);
            stack.content = stack.content.replace(/PermitRootLogin yes\n/, spot);
            for (const program of [next, ...last]) {
              assert.equal(stack.up(program).match(/PermitRootLogin/g).length, 1, stack.content);
              assert.deepEqual([stack.preview(program), stack.changes], [stack.content, []]);
            }
            assert.deepEqual([stack.destroy(), stack.warnings], [file + heading + theirs, []]);
          }
        }
      }
    }
  }
});

test("so is one below a heading that a setting had made", () => {
  const [file, theirs] = [`${TOP}UseDNS no\nPrintMotd no\nAcceptEnv LANG\n`, "MaxSessions 4\n"];
  const line = { line: "PermitRootLogin yes" };
  const global = { kind: "setting", syntax: "sshd", key: "Port", value: 2222 };
  const setting = { kind: "setting", syntax: "sshd", section: HEADING.trim(), key: "PermitTTY", value: "no" };
  for (const next of [{ line }, { line, setting: global }, { setting: global, line }]) {
    const stack = new PureStack(file);
    stack.content = stack.up({ setting, line }) + theirs;
    stack.up(next);
    assert.deepEqual([stack.preview(next), stack.changes], [stack.content, []]);
    assert.deepEqual([stack.destroy(), stack.warnings], [`${file}\n${HEADING}${theirs}`, []]);
  }
});

test("a block that someone has deleted returns above the line of ours that it headed", () => {
  const line = { line: THEIRS.trimEnd(), insertAfter: "^Match Group sftp" };
  for (const insertBefore of [block.insertBefore, undefined]) {
    const [stack, program] = [new PureStack(TOP + AL), { block: { ...block, insertBefore }, line }];
    const before = stack.up(program);
    stack.content = before.replace(/# BEGIN[^]*# END.*\n/, "");
    assert.equal(stack.up(program), before);
    assert.deepEqual([stack.destroy(), stack.warnings], [TOP + AL, []]);
  }
});
