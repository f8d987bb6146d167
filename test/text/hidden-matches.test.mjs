// One edit hides the line that another would rewrite, so that one adds its own. The two lines must not be confused, or both stay.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const [OLD, NEW, NOTE] = ["MaxAuthTries 6", "MaxAuthTries 2", "# note\n"];
const FILES = [
  `Port 22\nUsePAM yes\n${OLD}\n`,
  `Port 22\nUsePAM yes\nX11Forwarding no\n${OLD}\n`,
  `UsePAM yes\n${OLD}\nX11Forwarding no\nPrintMotd no\n`,
  `Port 22\nUsePAM yes\n#A\n${OLD}\n#B\nX11Forwarding no\nPrintMotd no\n`,
];
const block = (user) => ({ kind: "block", block: `Match User ${user}\n  Banner none`, insertAfter: "^UsePAM" });
const SETTERS = {
  setting: { kind: "setting", syntax: "sshd", key: "MaxAuthTries", value: 2 },
  line: { regexp: "^MaxAuthTries", line: NEW },
  "bounded line": { regexp: "^MaxAuthTries", line: NEW, within: { before: "^Match " } },
  "anchored line": { regexp: "^MaxAuthTries", line: NEW, insertAfter: "^UsePAM" },
};
const HIDERS = {
  removal: { a: { regexp: `^${OLD}`, state: "absent" } },
  comment: { a: { kind: "replace", regexp: `^(${OLD})`, replace: "#\\1" } },
  heading: { a: block("al") },
  "two headings": { a: block("al"), b: block("bo") },
};
const ENDS = {
  destroy: (stack) => stack.destroy(),
  "destroy, reversed": (stack) => stack.destroy((names) => names.toReversed()),
  up: (stack) => stack.up({}),
  "setter first": (stack, { hiders, hear }) => (hear(stack.up(hiders)), settle(stack, hiders), stack.destroy()),
  "setter last": (stack, { set }) => (settle(stack, { set }), stack.destroy()),
  "setter last, at once": (stack, { set }) => (stack.up({ set }), stack.destroy()),
};

/** One more up may be asked for, or teach a record. After that nothing is left to do. */
function settle(stack, program) {
  const first = stack.up(program);
  const isAsked = stack.warnings.some(({ message }) => message.includes("Run up again"));
  const second = stack.up(program);
  assert.equal(second !== first, isAsked, `The second up gave ${JSON.stringify(second)}`);
  if (isAsked) stack.up(program);
  assert.deepEqual([stack.up(program), stack.changes], [second, []], "It does not settle");
}

function* livesOf(hiders, set) {
  const starts = {
    together: [{ ...hiders, set }],
    "setter first": [{ set, ...hiders }],
    "setter later": [hiders, { ...hiders, set }],
    "hiders later": [{ set }, { ...hiders, set }],
    "hiders later and last": [{ set }, { set, ...hiders }],
  };
  for (const file of FILES)
    for (const [start, programs] of Object.entries(starts))
      for (const [end, finish] of Object.entries(ENDS))
        for (const note of ["", NOTE]) {
          const live = () => {
            const stack = new PureStack(file);
            for (const program of programs) settle(stack, program);
            stack.content = note + stack.content;
            const said = [];
            const hear = (end) => (said.push(...stack.warnings.map(({ message }) => message)), end);
            return { end: hear(finish(stack, { hiders, set, hear })), said };
          };
          yield { live, original: note + file, story: `${JSON.stringify(note + file)}; ${start}; ${end}` };
        }
}

function faultsOf(lives, check) {
  return [...lives].flatMap(({ live, original, story }) => {
    try {
      check(live(), original);
      return [];
    } catch (error) {
      return `${story}: ${error.message.split("\n")[0]}`;
    }
  });
}

const sorted = (text) => text.split("\n").sort();

for (const [kind, setter] of Object.entries(SETTERS))
  for (const [hider, hiders] of Object.entries(HIDERS)) {
    // With no bounds, a pattern sees past any heading.
    if (hider.includes("heading") && !setter.syntax && !setter.within) continue;

    test(`${kind} beside ${hider}: the original returns`, () => {
      const check = ({ end }, original) => assert.equal(end, original, JSON.stringify(end));
      assert.deepEqual(faultsOf(livesOf(hiders, setter), check), []);
    });

    test(`kept ${kind} beside ${hider}: it stands once, or warns`, () => {
      const check = ({ end, said }, original) => {
        // A heading hides the line without changing it, so no record has it to put right.
        const isWarned = said.some((message) => message.includes("Both stay"));
        assert.equal(end.match(/^MaxAuthTries/gm).length, isWarned ? 2 : 1, JSON.stringify(end));
        if (isWarned) assert.match(hider, /heading/);
        else assert.deepEqual(sorted(end), sorted(original.replace(OLD, NEW)), JSON.stringify(end));
      };
      assert.deepEqual(faultsOf(livesOf(hiders, { ...setter, onDestroy: "keep" }), check), []);
    });
  }

test("a key with several lines gets them all back, when someone has edited the file", () => {
  const file = "UsePAM yes\nPort 22\nPort 2200\nUseDNS no\nPrintMotd no\nLogLevel INFO\nStrictModes yes\n";
  const port = (value) => ({ kind: "setting", syntax: "sshd", key: "Port", value });
  const hiders = ["Port 22$", "Port 22.*"].flatMap((pattern) => [
    { regexp: `^${pattern}`, state: "absent" },
    { kind: "replace", regexp: `^(${pattern})`, replace: "#\\1" },
  ]);
  for (const hider of [...hiders, { ...block("al"), insertAfter: "^Port 22$" }])
    for (const values of [[5], [5, 6], [5, 6, 7]])
      for (const next of [
        { hider },
        { set: port(values) },
        { hider, renamed: port(values) },
        { hider, set: port([7, 8]) },
      ])
        for (const change of [(text) => text, (text) => text.replace("Port 5", "Port 55")]) {
          const [stack, program] = [new PureStack(file), { hider, set: port(values) }];
          stack.content = NOTE + change(stack.up(program));
          for (const one of [program, next]) settle(stack, one);
          assert.equal(stack.destroy(), NOTE + file, JSON.stringify([program, next]));
        }
});

test("a retained edit warns of the line that a heading hides when it adds its own, for it has no delete", () => {
  for (const setter of [SETTERS.setting, SETTERS["bounded line"]])
    for (const isRetained of [true, false]) {
      const stack = new PureStack(FILES[1]);
      stack.up({ ...HIDERS.heading, set: { ...setter, isRetained } });
      assert.equal(stack.warnings.filter(({ message }) => message.includes("Both stay")).length, Number(isRetained));
    }
});

test("a list's other items are not said to change section if nothing moves", () => {
  const stack = new PureStack("UsePAM yes\nAllowUsers root adm\n");
  const item = { kind: "item", syntax: "sshd", key: "AllowUsers", item: "bo", fallbackLine: "AllowUsers bo" };
  const first = stack.up({ ...HIDERS.heading, item });
  assert.deepEqual([stack.up({ item: { edits: { item } }, ...HIDERS.heading }), stack.warnings], [first, []]);
});
