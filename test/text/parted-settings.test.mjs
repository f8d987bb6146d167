// A later edit puts its heading between a setting and the heading above that.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const SYNTAXES = [
  { syntax: "sshd", file: "Port 22\n", section: "Match User al", heading: "Match User al", other: "Match User bo" },
  { syntax: "ini", file: "[main]\na=1\n", section: "al", heading: "[al]", other: "[bo]" },
];
const groupOf = (edits) => ({ group: { kind: "edits", edits } });
const headingOf = (text, key) =>
  text
    .slice(0, text.indexOf(key))
    .match(/^(?:Match|\[).*/gm)
    .at(-1);

function* programs(setting, other) {
  const intruders = [
    { kind: "block", block: `${other}\nTheirs=1` },
    { kind: "block", block: `Above=1\n${other}\nTheirs=1`, prependNewline: true },
    { line: other },
  ];
  for (const earlier of [{ First: setting("First") }, { First: setting("First"), Second: setting("Second") }])
    for (const anchor of [
      { insertBefore: "First" },
      { insertBefore: Object.keys(earlier).at(-1) },
      { insertAfter: "al" },
    ])
      for (const intruder of intruders) yield [earlier, { ...earlier, intruder: { ...intruder, ...anchor } }];
}

for (const { file, heading, other, syntax, section } of SYNTAXES)
  test(`in one EditsInFile, the setting goes back under its own heading: ${syntax}`, () => {
    const setting = (key) => ({ kind: "setting", syntax, section, key, value: "1" });
    const item = (key) => ({ kind: "item", syntax, section, key, item: "1", fallbackLine: `${key}=1` });
    const line = (key) => ({ line: `${key}=1`, within: { after: "al", before: "^(Match|\\[)" } });
    const headed = `${file}${heading}\n`;
    const cases = [
      [file, setting],
      [file, item],
      [headed, setting],
      [headed, item],
      [headed, line],
    ];
    for (const [original, editOf] of cases)
      for (const [earlier, edits] of programs(editOf, other))
        for (const first of [{}, groupOf(earlier), earlier]) {
          const [stack, program] = [new PureStack(original), groupOf(edits)];
          const story = JSON.stringify({ original, first, edits });
          stack.up(first);
          assert.doesNotThrow(() => stack.up(program), story);
          for (const key of Object.keys(earlier)) {
            assert.equal(stack.content.split(key).length, 2, story + stack.content);
            assert.equal(headingOf(stack.content, key), heading, story + stack.content);
          }
          assert.equal(stack.preview(program), stack.content, story);
          assert.equal(stack.destroy(), original, story);
        }
  });

test("a renamed setting is not sure to need another up, since the delete of its former name may move it", () => {
  const stack = new PureStack("Port 22\nUsePAM yes\n#x\n");
  const tries = { kind: "setting", syntax: "sshd", key: "MaxAuthTries", value: 2 };
  const program = {
    renamed: tries,
    bo: { kind: "block", block: "Match User bo\n  Banner none", insertAfter: "^UsePAM" },
  };
  stack.up({ tries });
  stack.up(program);
  assert.match(
    stack.warnings.map(({ message }) => message).join(),
    /^This may leave renamed .* if a preview shows any\.$/,
  );
  assert.deepEqual([stack.preview(program), stack.changes], [stack.content, []]);
});
