// A new heading is anchored above a line that one or two edits have added for the section before it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const SYNTAXES = [
  { syntax: "sshd", top: "", next: "\nMatch User zo\n  Banner zo\n", heading: "Match User bo", sign: " " },
  { syntax: "ini", top: "[main]\n", next: "\n[zo]\nc = 3\n", heading: "[bo]", sign: " = ", section: "main" },
];

function usersIn({ syntax, section, sign }) {
  const where = { syntax, section, key: "DenyUsers" };
  const item = (name) => ({ ...where, kind: "item", item: name, fallbackLine: `DenyUsers${sign}${name}` });
  const setting = { ...where, kind: "setting", value: "al" };
  const line = { line: `DenyUsers${sign}al`, within: { after: section, before: "^(Match|\\[)" } };
  const twins = [item("al"), setting, line].map((twin) => [setting, twin]);
  return [[item("al")], [setting], [item("al"), item("cy")], [line, setting], ...twins];
}

/** The heading at each place among the users, with each tail of them in one EditsInFile. With it, and without. */
function* programsOf(users, heading) {
  for (let at = 0; at <= users.length; at++)
    for (let split = 0; split <= users.length + 1; split++) {
      const all = users.map((user, index) => [`user${index}`, user]).toSpliced(at, 0, ["heading", heading]);
      yield ["heading", undefined].map((missing) => {
        const named = (some) => Object.fromEntries(some.filter(([name]) => name !== missing));
        const edits = named(all.slice(split));
        return {
          ...named(all.slice(0, split)),
          ...(Object.keys(edits).length > 0 && { all: { kind: "edits", edits } }),
        };
      });
    }
}

const saidBy = ({ warnings }) => warnings.map(({ message }) => message).join("\n");

for (const shape of SYNTAXES) {
  const { syntax, top, next, heading, sign } = shape;
  const body = top + ["Port", "UsePAM", "Last"].map((key) => `${key}${sign}1\n`).join("");
  const headingsAt = (insertAfter) => [
    { kind: "block", block: `${heading}\nBanner${sign}bo`, insertAfter },
    { line: heading, insertAfter },
  ];
  const withTheirs = (text) => text.replace(/^Port.*\n/m, `$&Theirs${sign}1\n`);

  for (const [anchor, way] of [
    ["^Last", "stays where it is, at the heading's spot"],
    ["^UsePAM", "moves back from further down, in at most one more up"],
  ])
    test(`the line ${way}, and leaves no copy: ${syntax}`, () => {
      for (const file of [body, body + next])
        for (const users of usersIn(shape))
          for (const [earlier, program] of headingsAt(anchor).flatMap((one) => [...programsOf(users, one)]))
            for (const [first, change] of [
              [{}, String],
              [earlier, String],
              [earlier, withTheirs],
            ]) {
              const [stack, story] = [
                new PureStack(file),
                JSON.stringify({ file, first, program, change: change.name }),
              ];
              stack.content = change(stack.up(first));
              stack.up(program);
              if (anchor === "^Last") assert.equal(saidBy(stack), "", story);
              else if (saidBy(stack).includes("Run up again")) stack.up(program);
              assert.deepEqual(
                stack.content.match(/^DenyUsers|^.*bo\]?$/gm).slice(0, 2),
                ["DenyUsers", heading],
                story,
              );
              assert.equal(stack.content.match(/DenyUsers/g).length, 1, story);
              assert.equal(stack.preview(program), stack.content, story);
              assert.deepEqual([stack.destroy(), stack.warnings], [change(file), []], story);
            }
    });

  test(`someone's item in that list keeps its section, or a warning says that it does not: ${syntax}`, () => {
    const [[item]] = usersIn(shape);
    for (const anchor of ["^Last", "^UsePAM"])
      for (const [earlier, program] of programsOf([item], headingsAt(anchor)[0])) {
        const [stack, story] = [new PureStack(body), JSON.stringify(program)];
        stack.content = stack.up(earlier).replace(/DenyUsers.*/, "$& zo");
        stack.up(program);
        if (saidBy(stack).includes("Run up again")) stack.up(program);
        const lists = stack.content.split(heading).map((part) => part.match(/DenyUsers\W+(.*)/)?.[1]);
        assert.deepEqual(lists, anchor === "^Last" ? ["al zo", undefined] : ["al", "zo"], story);
        assert.equal(/other items now count/.test(saidBy(stack)), anchor !== "^Last", story);
      }
  });
}

test("an item that is parted from its section asks for another up, however far below the heading it is", () => {
  const [[al]] = usersIn(SYNTAXES[0]);
  const stack = new PureStack("Port 22\nUsePAM yes\nBanner none\n");
  stack.up({ al, match: { kind: "block", block: "Match User bo\n  PermitTTY no", insertAfter: "^Port" } });
  assert.match(saidBy(stack), /leaves al with work to do/);
});

test("a heading never passes a plain line, nor the line that it is to precede", () => {
  const tries = { kind: "setting", syntax: "sshd", key: "MaxAuthTries", value: "3" };
  const [heading, member] = [{ line: "Match User bo" }, { line: "  PasswordAuthentication yes" }];
  for (const [anchor, lines] of [
    [{ insertAfter: "^UsePAM" }, { member, heading }],
    [{ insertBefore: "^MaxAuthTries" }, { heading, member }],
  ]) {
    const edits = {
      tries,
      ...Object.fromEntries(Object.entries(lines).map(([name, one]) => [name, { ...one, ...anchor }])),
    };
    for (const program of [edits, { all: { kind: "edits", edits } }]) {
      const stack = new PureStack("UsePAM yes\n");
      stack.up(program);
      assert.equal(stack.up(program), `UsePAM yes\nMaxAuthTries 3\n${heading.line}\n${member.line}\n`);
    }
  }
});
