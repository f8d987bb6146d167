// One edit removes a line that a keeper would rewrite, so the keeper adds its own. Others may want that line too.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const FILE = "Port 22\nUsePAM yes\nX11Forwarding yes\nBanner none\n";
const KEPT = "X11Forwarding no";
const SETTERS = {
  line: { regexp: "^X11F", line: KEPT },
  setting: { kind: "setting", syntax: "sshd", key: "X11Forwarding", value: "no" },
};
const TWINS = { ...SETTERS, "line with no pattern": { line: KEPT }, none: undefined };
const rm = { regexp: "^X11Forwarding yes", state: "absent" };
const comment = { kind: "replace", regexp: "^(X11Forwarding yes)", replace: "#\\1" };

function ordersOf(names) {
  if (names.length < 2) return [names];
  return names.flatMap((name) => ordersOf(names.filter((one) => one !== name)).map((rest) => [name, ...rest]));
}

const only = (program, names) => Object.fromEntries(names.map((name) => [name, program[name]]));

/** Each way to drop the resources in one order: some in a first up, and the rest in one more, one by one, or by destroy. */
function* endsOf(program, order) {
  const arrange = (names) => order.filter((name) => names.includes(name));
  const after = (count) =>
    only(
      program,
      Object.keys(program).filter((name) => order.indexOf(name) >= count),
    );
  for (let count = 0; count < order.length; count++) {
    const begin = (stack) => stack.up(after(count), arrange);
    yield [`${count}, destroy`, (stack) => (begin(stack), stack.destroy(arrange))];
    yield [`${count}, up`, (stack) => (begin(stack), stack.up({}, arrange))];
    yield [
      `${count}, singly`,
      (stack) => order.slice(count).reduce((_, __, nth) => stack.up(after(count + nth + 1)), begin(stack)),
    ];
  }
}

for (const [kind, setter] of Object.entries(SETTERS))
  for (const [other, twin] of Object.entries(TWINS))
    test(`a kept ${kind} stands once in the end; its twin: ${other}`, () => {
      const all = { rm, kept: { ...setter, onDestroy: "keep" }, ...(twin && { twin }) };
      const wrong = [];
      for (const declared of ordersOf(Object.keys(all)))
        for (const order of ordersOf(declared))
          for (const [way, end] of endsOf(only(all, declared), order)) {
            const stack = new PureStack(FILE);
            stack.up(only(all, declared));
            stack.up(only(all, declared));
            const found = end(stack).match(/^X11.*/gm);
            // A first apply with no removal leaves the old line too: the keeper takes the last match, which is the twin's.
            const isAsFirst =
              setter.regexp && twin?.line && !twin.regexp && String(found) === `X11Forwarding yes,${KEPT}`;
            if (String(found) !== KEPT && !isAsFirst)
              wrong.push(`declared ${declared}; dropped ${order}; ${way}: ${found}`);
          }
      assert.deepEqual(wrong, []);
    });

test("the removal's record learns of a new kept value, also in the up that drops the keeper", () => {
  for (const setter of [
    { ...SETTERS.line, line: "X11Forwarding ask" },
    { ...SETTERS.setting, value: "ask" },
  ]) {
    const [first, second] = [SETTERS[setter.kind ?? "line"], setter].map((one) => ({
      rm,
      kept: { ...one, onDestroy: "keep" },
    }));
    for (const rest of [[], [second], [{ rm }], [second, { rm }]]) {
      const stack = new PureStack(FILE);
      for (const program of [first, first, second, ...rest]) stack.up(program);
      assert.deepEqual(stack.destroy().match(/^X11.*/gm), ["X11Forwarding ask"], JSON.stringify(rest));
    }
  }
});

test("a retained line outlives its plain twin, also beside a kept removal of its old value", () => {
  for (const setter of Object.values(SETTERS))
    for (const retained of Object.values(SETTERS)) {
      const all = { twin: setter, rm: { ...rm, onDestroy: "keep" }, retained: { ...retained, isRetained: true } };
      for (const declared of ordersOf(Object.keys(all))) {
        const stack = new PureStack(FILE);
        for (let count = 0; count < 4; count++) stack.up(only(all, declared));
        assert.deepEqual([stack.changes, stack.destroy().match(/^X11.*/gm)], [[], [KEPT]], String(declared));
      }
    }
});

test("a kept line that comes to stand twice warns", () => {
  for (const [file, other, count] of [
    [FILE, comment, 1],
    [`${FILE}Match User bo\n  Banner bo\n`, rm, 2],
    [FILE, rm, 1],
  ])
    for (const wrap of [
      (edits) => edits,
      (edits) => ({ all: { kind: "edits", edits: { ...edits, z: { line: "Z 1" } } } }),
    ]) {
      const [stack, kept] = [new PureStack(file), { ...SETTERS.line, onDestroy: "keep" }];
      for (const program of [{ kept }, { kept }, {}]) stack.up({ ...wrap({ other }), ...program });
      assert.equal(stack.up(wrap({})).match(/^X11Forwarding no/gm).length, count);
      assert.equal(stack.warnings.filter(({ message }) => /kept line .* twice/.test(message)).length, count - 1);
    }
});

test("a kept line stands once where it is a landmark of the removal too", () => {
  const set = { kind: "setting", syntax: "shell", key: "GRUB_GFXMODE", value: "auto" };
  const rest = { edits: { set, rm: { regexp: "^#GRUB_", state: "absent" } } };
  const kept = { regexp: "^#?GRUB_TERMINAL", line: "GRUB_TERMINAL=serial", onDestroy: "keep" };
  for (const declared of ordersOf(["rest", "kept"]))
    for (const order of ordersOf(declared))
      for (const [way, end] of endsOf(only({ rest, kept }, declared), order)) {
        const stack = new PureStack("A=1\n\n#GRUB_TERMINAL=console\n#GRUB_GFXMODE=640x480\n");
        for (let count = 0; count < 2; count++) stack.up(only({ rest, kept }, declared));
        const lines = end(stack).split("\n").sort();
        const expected = ["", "", "#GRUB_GFXMODE=640x480", "A=1", kept.line];
        assert.deepEqual([lines, stack.warnings], [expected, []], `declared ${declared}; dropped ${order}; ${way}`);
      }
});

test("a kept line that someone has deleted or changed does not return with the removal's delete", () => {
  for (const setter of Object.values(SETTERS))
    for (const other of [rm, comment])
      for (const theirs of ["", "X11Forwarding local\n"]) {
        const [stack, kept] = [new PureStack(FILE), { ...setter, onDestroy: "keep" }];
        for (const program of [{ other, kept }, { other, kept }, { other }]) stack.up(program);
        stack.content = stack.content.replace(`${KEPT}\n`, theirs);
        assert.equal(
          stack
            .destroy()
            .match(/^X11.*\n/gm)
            ?.join("") ?? "",
          theirs,
        );
      }
});

test("a kept line stands once after its replacement, where it would rewrite another line alone", () => {
  const stack = new PureStack("Port 22\n#X11Forwarding no\nUsePAM yes\nX11Forwarding yes\n");
  const program = { rm, kept: { regexp: "^#?X11F", line: KEPT, onDestroy: "keep" } };
  const first = stack.up(program);
  stack.replacing = ["kept"];
  assert.deepEqual([stack.up(program), stack.destroy()], [first, first]);
});

test("a wide removal has no stake in the lines that retained removals have taken out", () => {
  const users = ["a", "b", "c", "d", "e", "f", "g", "h"];
  const plain = ["e", "f", "h"];
  const fileOf = (names) => ["root", ...names].map((user) => `${user} ALL\n`).join("");
  const removals = users.map((user) => [
    user,
    { line: `${user} ALL`, state: "absent", isRetained: !plain.includes(user) },
  ]);
  const program = { ...Object.fromEntries(removals), all: { regexp: "^(?!root)", state: "absent" } };
  for (const order of ordersOf([...plain, "all"])) {
    const stack = new PureStack(fileOf(users));
    stack.up(program);
    assert.deepEqual([stack.destroy(() => order), stack.warnings], [fileOf(plain), []], String(order));
  }
});
