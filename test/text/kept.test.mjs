// A replacement shares a line with an edit that has onDestroy: "keep".
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const ORIGINAL = "Port 22\nAllowUsers al bob cy\nUseDNS no\n";
const KEEPERS = {
  "removed line": { regexp: "^AllowUsers", state: "absent" },
  "removed item": { kind: "item", syntax: "sshd", key: "AllowUsers", item: "bob", state: "absent" },
  replacement: { kind: "replace", regexp: " bob", replace: "" },
};
const REPLACEMENTS = {
  reworks: { regexp: "Allow", replace: "ALLOW" },
  comments: { regexp: "^(AllowUsers.*)$", replace: "#\\1" },
  removes: { regexp: "^AllowUsers.*\\n", replace: "" },
};

function* livesOf(rep, kept) {
  const starts = [[{ rep, kept }], [{ kept, rep }], [{ rep }, { kept, rep }], [{ kept }, { rep, kept }]];
  const updated = { ...rep, regexp: `(?:)${rep.regexp}` };
  const ends = [[], [{ rep }], [{ kept }], [{ rep: updated }], [{ renamed: rep, kept }], [{ renamed: rep }]];
  for (const start of starts) for (const end of ends) for (const note of ["", "# a note\n"]) yield { start, end, note };
}

for (const [keeper, args] of Object.entries(KEEPERS)) {
  for (const [does, options] of Object.entries(REPLACEMENTS)) {
    test(`destroy leaves only a kept ${keeper}, where a replacement ${does} the line`, () => {
      const kept = { ...args, onDestroy: "keep" };
      const want = new PureStack(ORIGINAL).up({ kept });
      for (const life of livesOf({ kind: "replace", ...options }, kept)) {
        for (const arrange of [(names) => names, (names) => names.toReversed()]) {
          const stack = new PureStack(ORIGINAL);
          const warnings = [];
          for (const program of life.start) stack.up(program, arrange);
          stack.content = life.note + stack.content;
          for (const program of life.end) {
            stack.up(program, arrange);
            warnings.push(...stack.warnings);
          }
          const end = stack.destroy(arrange);
          assert.deepEqual([end, [...warnings, ...stack.warnings]], [life.note + want, []], JSON.stringify(life));
        }
      }
    });
  }
}

test("a keeper that changes its mind restores the original, though a neighbour's record had counted its work", () => {
  const [rep, restoring] = [{ kind: "replace", ...REPLACEMENTS.reworks }, KEEPERS["removed item"]];
  const stack = new PureStack(ORIGINAL);
  stack.up({ kept: { ...restoring, onDestroy: "keep" }, rep });
  stack.up({ rep, kept: restoring });
  assert.deepEqual([stack.destroy(), stack.warnings], [ORIGINAL, []]);
});

const KEYS = "ssh-rsa A al\nssh-rsa B bob\nssh-rsa C cy\n";
const restrict = { kind: "replace", regexp: "^ssh-", replace: "restrict ssh-" };
const revoke = (line) => ({ line, state: "absent", onDestroy: "keep" });

test("a revoked key stays out, though only a neighbour's work had made it match", () => {
  const revoked = revoke("restrict ssh-rsa B bob");
  for (const rest of [[], [{ revoked }], [{ restrict }], [{}]]) {
    for (const arrange of [(names) => names, (names) => names.toReversed()]) {
      const stack = new PureStack(KEYS);
      for (const program of [{ restrict, revoked }, ...rest]) assert.doesNotMatch(stack.up(program, arrange), /bob/);
      assert.deepEqual([stack.destroy(arrange), stack.warnings], ["ssh-rsa A al\nssh-rsa C cy\n", []]);
    }
  }
});

test("a revoked key stays out, though an earlier edit would now keep it from matching", () => {
  const revoked = revoke("ssh-rsa B bob");
  const stack = new PureStack(KEYS);
  stack.up({ revoked });
  assert.equal(stack.up({ restrict, revoked }), "restrict ssh-rsa A al\nrestrict ssh-rsa C cy\n");
  stack.preview({ restrict, revoked });
  assert.deepEqual(stack.changes, []);
});

test("an update of a kept removal warns if it brings a line back, and only then", () => {
  const warningsOf = (regexp) => {
    const stack = new PureStack(KEYS);
    for (const one of ["bob$", regexp]) stack.up({ revoked: { regexp: one, state: "absent", onDestroy: "keep" } });
    return stack.warnings.map(({ message }) => message).join();
  };
  assert.match(warningsOf("cy$"), /what that had removed or replaced returns/);
  assert.equal(warningsOf("(bob|cy)$"), "");
});

test("our lines are found when a keeper that has left took most of their neighbours", () => {
  const many = (key, count) => Array.from({ length: count }, (_, n) => `${key} ${n}\n`).join("");
  const own = (key) => ({ regexp: `^${key} `, line: `${key} new` });
  const KEEPERS = [
    [{ regexp: "^Env", state: "absent" }, (count) => many("Env", count), () => ""],
    [{ kind: "replace", regexp: "^Env", replace: "Set" }, (count) => many("Env", count), (count) => many("Set", count)],
  ];
  const PROGRAMS = [{ sub: own("Sub") }, { sub: own("Sub"), log: own("Log") }];
  const SHAPES = [2, 3, 4].flatMap((above) => [0, 4].flatMap((below) => ["", "\n"].map((gap) => [above, below, gap])));
  for (const [keeper, before, after] of KEEPERS) {
    for (const ours of PROGRAMS) {
      for (const [above, below, gap] of SHAPES) {
        const middle = (ours.log ? "Log old\n" : "") + "Sub old\n";
        const fileOf = (envs) => many("Port", 5) + envs(above) + gap + middle + envs(below);
        const kept = { ...keeper, onDestroy: "keep" };
        for (const program of [
          { kept, ...ours },
          { ...ours, kept },
        ]) {
          const stack = new PureStack(fileOf(before));
          const later = above % 2 ? [{ ...ours, port: { regexp: "^Port 4", line: "Port 44" } }] : [];
          for (const one of [program, program, ours, ...later]) stack.up(one);
          assert.deepEqual([stack.destroy(), stack.warnings], [fileOf(after), []]);
        }
      }
    }
  }
});

test("our line is found when keepers have taken some neighbours, and someone has shifted the rest", () => {
  const [top, end] = ["root ALL\n\n", "@includedir /etc/sudoers.d\n"];
  const grant = { line: "deploy NOPASSWD: ALL", insertBefore: "^@includedir" };
  for (const count of [2, 3, 4]) {
    for (const added of ["# drop-ins\n", "carol ALL\n"]) {
      const users = Array.from({ length: count }, (_, n) => `user${n} ALL\n`).join("");
      for (const [above, below] of [
        [`${users}\n`, ""],
        [users, users],
      ]) {
        const stack = new PureStack(top + above + end + below);
        stack.up({ revoke: { regexp: "^user", state: "absent", onDestroy: "keep" }, grant });
        stack.content = stack.up({ grant }).replace(end, added + end);
        const want = stack.content.replace(`${grant.line}\n`, "");
        assert.deepEqual([stack.destroy(), stack.warnings], [want, []]);
      }
    }
  }
});

test("a removed rule returns on its own side of the work that a keeper has left in its gap", () => {
  const rules = (...names) => names.map((name) => `-A ${name}\n`).join("");
  const remove = (name) => ({ regexp: `^-A ${name}`, state: "absent" });
  const KEEPERS = [
    [{ line: "-A vpn", insertBefore: "reject" }, ["ssh", "vpn", "reject", "log"]],
    [{ line: "-A vpn", insertAfter: "reject" }, ["ssh", "reject", "vpn", "log"]],
    [{ regexp: "^-A ssh", line: "-A vpn" }, ["vpn", "reject", "log"]],
    [{ regexp: "^-A log", line: "-A vpn" }, ["ssh", "reject", "vpn"]],
  ];
  for (const [keeper, want] of KEEPERS) {
    for (const option of [{ onDestroy: "keep" }, { isRetained: true }]) {
      const [kept, open] = [{ ...keeper, ...option }, remove("reject")];
      const stack = new PureStack(`*filter\n${rules("lo", "ssh", "reject", "log")}COMMIT\n`);
      stack.up({ kept, open });
      stack.preview({ kept, open });
      assert.deepEqual(stack.changes, []);
      stack.up({ open });
      assert.deepEqual([stack.destroy(), stack.warnings], [`*filter\n${rules("lo", ...want)}COMMIT\n`, []]);
    }
  }
});

test("a record that comes after its keepers is at rest, whatever later resources take of its neighbours", () => {
  const users = [..."abcdefg"];
  const stack = new PureStack(["root", ...users].map((user) => `${user} ALL\n`).join(""));
  const removal = (user, nth) => [user, { line: `${user} ALL`, state: "absent", isRetained: nth < 4 }];
  const program = Object.fromEntries(users.map(removal));
  stack.up(program);
  stack.preview(program);
  assert.deepEqual(stack.changes, []);
});

test("a retained block keeps its blank line, though a setting under its heading would have made one too", () => {
  const web = { kind: "block", block: "[web]\nenabled = true", prependNewline: true, isRetained: true };
  const stack = new PureStack("[main]\nport = 1\n");
  const want = stack.up({ web });
  stack.up({ web, filter: { kind: "setting", syntax: "ini", section: "web", key: "filter", value: "a" } });
  assert.deepEqual([stack.destroy(), stack.warnings], [want, []]);
});

test("a kept line whose match another edit had removed stands once, whichever is deleted first", () => {
  const rm = { regexp: "^k=1", state: "absent" };
  for (const keeper of [
    { regexp: "^k=", line: "k=2" },
    { kind: "setting", syntax: "ini", section: "s", key: "k", value: "2" },
  ])
    for (const arrange of [(names) => names, (names) => names.toReversed()])
      for (const end of [(stack) => stack.destroy(arrange), (stack) => stack.up({}, arrange)]) {
        const [stack, program] = [
          new PureStack("[s]\na=1\nk=1\nb=1\n"),
          { rm, kept: { ...keeper, onDestroy: "keep" } },
        ];
        stack.up(program);
        stack.up(program);
        assert.deepEqual(end(stack).split("\n").sort(), ["", "[s]", "a=1", "b=1", "k=2"]);
      }
});
