// Someone puts back a line that an edit has removed or rewritten, anywhere in the file.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const DEFAULT = "#PermitRootLogin yes";
const FILES = [
  ["Port 22", DEFAULT, "UsePAM yes"],
  ["Port 22", "UseDNS no", "", DEFAULT, "UsePAM yes", "PrintMotd no", "Banner none"],
];
const rm = { regexp: "^#PermitRootLogin", state: "absent" };
const SETTERS = {
  line: { regexp: "^#?PermitRootLogin", line: "PermitRootLogin no" },
  setting: { kind: "setting", syntax: "sshd", key: "PermitRootLogin", value: "no" },
};
const textOf = (lines) => lines.map((line) => `${line}\n`).join("");
const sorted = (text) => text.split("\n").sort();

/** A stack for each index at which the default can be put back. */
function* putBack(file, program) {
  const lines = new PureStack(textOf(file)).up(program).split("\n").slice(0, -1);
  for (let at = 0; at <= lines.length; at++) {
    const stack = new PureStack(textOf(file));
    stack.up(program);
    stack.content = textOf(lines.toSpliced(at, 0, DEFAULT));
    yield stack;
  }
}

for (const [kind, set] of Object.entries(SETTERS)) {
  const NEXT = {
    nothing: [],
    "a repair": [{ rm, set }],
    "the removal's drop": [{ set }],
    "the setter's drop": [{ rm }],
  };
  for (const [name, programs] of Object.entries(NEXT)) {
    test(`a removed default that is put back is there once, after a ${kind} and ${name}`, () => {
      for (const file of FILES) {
        for (const stack of putBack(file, { rm, set })) {
          const theirs = stack.content;
          for (const program of programs) stack.up(program);
          assert.deepEqual(sorted(stack.destroy()), sorted(textOf(file)), theirs);
          assert.deepEqual(stack.warnings, [], theirs);
        }
      }
    });
  }
}

test("a copy of a line that we rewrote is theirs, and the original returns beside it", () => {
  for (const file of FILES) {
    for (const stack of putBack(file, { set: SETTERS.line })) {
      const theirs = stack.content;
      assert.equal(stack.destroy(), theirs.replace("PermitRootLogin no", DEFAULT));
      assert.deepEqual(stack.warnings, []);
    }
  }
});

const JAIL = "[sshd]\nport = ssh\nenabled = true\nlogpath = /var/log/auth.log\n";
const JAILS = `[DEFAULT]\nbantime = 10m\n\n${JAIL}\n[nginx]\nport = http\nenabled = false\n`;

test("removed lines return to their section, though someone has added a whole copy of it elsewhere", () => {
  const within = { after: "^\\[sshd\\]", before: "^\\[" };
  for (const regexp of ["^port", "^(port|enabled)", "^logpath", "^\\w"]) {
    for (const isRepaired of [false, true]) {
      const [stack, program] = [new PureStack(JAILS), { gone: { regexp, state: "absent", within } }];
      stack.content = stack.up(program) + JAIL;
      if (isRepaired) stack.up(program);
      assert.deepEqual([stack.destroy(), stack.warnings], [JAILS + JAIL, []], regexp);
    }
  }
});

test("a rewritten line is still ours when a third section with its heading brings the original again", () => {
  const [stack, program] = [
    new PureStack(JAILS + JAIL),
    { log: { kind: "replace", regexp: "/var/log", replace: "/data" } },
  ];
  stack.content = stack.up(program) + JAIL;
  stack.up(program);
  assert.deepEqual([stack.destroy(), stack.warnings], [JAILS + JAIL + JAIL, []]);
});

test("a removed line returns to its own peer, wherever someone has added another", () => {
  const shapes = [
    ["Key = @", "Keepalive = 25", "IPs = @"],
    ["Keepalive = 25", "Key = @", "IPs = @"],
    ["Key = @", "IPs = @", "Keepalive = 25"],
    ["IPs = @", "Keepalive = 25", "Key = @"],
  ];
  for (const shape of shapes) {
    for (const gap of ["", "\n"]) {
      const fileOf = (keys) =>
        ["[Interface]\nMTU = 1\n", ...keys.map((key) => textOf(["[Peer]", ...shape]).replaceAll("@", key))].join(gap);
      for (const [own, at] of [..."abc"].flatMap((key) => [0, 1, 2, 3].map((index) => [key, index]))) {
        const [stack, regexp] = [new PureStack(fileOf([..."abc"])), `^IPs = ${own}`];
        stack.up({ gone: { regexp, state: "absent" } });
        const whole = fileOf([..."abc"].toSpliced(at, 0, "x"));
        stack.content = whole.replace(`IPs = ${own}\n`, "");
        assert.deepEqual([stack.destroy(), stack.warnings], [whole, []]);
      }
    }
  }
});

test("so it does when their section is further off", () => {
  const [own, theirs] = [
    "[a]\nKey = a\nIPs = a\nKeepalive = 25\n",
    "[new]\nq = 1\n[a]\nKey = x\nIPs = x\nKeepalive = 25\n",
  ];
  const [stack, next] = [new PureStack(`${own}[b]\nKey = b\n`), "[b]\n"];
  stack.content = stack.up({ gone: { regexp: "^IPs = a", state: "absent" } }).replace(next, theirs + next);
  assert.deepEqual([stack.destroy(), stack.warnings], [`${own}${theirs}[b]\nKey = b\n`, []]);
});
