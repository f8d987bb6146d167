// In YAML, each service has the same keys.
import assert from "node:assert/strict";
import { test } from "node:test";
import { endOf } from "../support/end-of.mjs";

const service = (name, ...more) =>
  [
    `  ${name}:`,
    "    ports:",
    "      - 80",
    "    environment:",
    "      - TZ=UTC",
    ...more,
    "    restart: always",
    "",
  ].join("\n");
const FILE = `services:\n${service("web", "      - DEBUG=1")}${service("api")}`;
const IN_WEB = { after: "^  web:", before: "^  \\S" };
const debug = { regexp: "DEBUG", state: "absent" };

const CHANGES = {
  "a comment on its key": (text) => text.replace("environment:", "environment: # See the wiki"),
  "an anchor on its key": (text) => text.replace("environment:", "environment: &env"),
  "a space after its key": (text) => text.replace("environment:", "environment: "),
  "a swap of two keys": (text) => text.replace(/( {4}ports:\n.*\n)( {4}environment:\n(?: {6}.*\n)*)/, "$2$1"),
  "a move of its service": (text) => text.replace(/( {2}web:[^]*)( {2}api:[^]*)/, "$2$1"),
  "a new service below": (text) => text.replace("  api:", `${service("new")}  api:`),
  "a new service above": (text) => text.replace("  web:", `${service("new")}  web:`),
};

for (const [name, change] of Object.entries(CHANGES))
  test(`a removed line returns to its own service after ${name}`, () => {
    assert.deepEqual(endOf(FILE, { debug }, change), [change(FILE), []]);
  });

test("so it does after a line with too little indent", () => {
  for (const line of ["odd", "  odd"]) {
    const change = (text) => text.replace("    ports:", `${line}\n    ports:`);
    assert.equal(endOf(FILE, { debug }, change)[0], change(FILE));
  }
});

test("a copy of our service keeps our value, and ours gets its original", () => {
  const restart = { regexp: "restart", line: "    restart: never", within: IN_WEB };
  const copy = service("copy").replace("always", "never");
  const change = (text) => text.replace("  api:", `${copy}  api:`);
  assert.deepEqual(endOf(FILE, { restart }, change), [change(FILE), []]);
});

test("a removed line does not join another key once someone has deleted its own", () => {
  const port = { regexp: "- 80", state: "absent", within: IN_WEB };
  const [content, warnings] = endOf(FILE, { port }, (text) => text.replace("    ports:\n", ""));
  assert.deepEqual([content, warnings.length], [FILE.replace("    ports:\n      - 80\n", ""), 1]);
});

test("a line that we added to a task goes, though someone has renamed that", () => {
  const task = (name, module) => `    - name: ${name}\n      ${module}:\n        name: nginx\n        state: on\n`;
  const file = `- hosts: all\n  become: true\n  tasks:\n${task("install", "apt")}${task("start", "service")}`;
  const within = { after: "name: install", before: "- name" };
  const rename = (text) => text.replace("install", "Install");
  assert.equal(
    endOf(file, { a: { line: "        cache: true", insertAfter: "apt:", within } }, rename)[0],
    rename(file),
  );
});

const STACK = ["services:", "  web:", "    env:", "      - TZ", "      - DEBUG", "    needs:", "      - db"]
  .concat(
    "  worker:",
    "    image: app:2",
    "    root: true",
    "    env:",
    "      - TZ",
    "      - QUEUE",
    "    needs:",
    "      - db",
  )
  .concat("  db:", "    image: db:1", "volumes:", "  data:", "")
  .join("\n");
const IN_WORKER = { after: "^  worker:", before: "^ {0,2}[a-z]" };
const cut = (regexp, within) => ({ kind: "replace", regexp, replace: "", within });
const without = (part) => (text) => text.replace(part, "");

test("a stanza that one edit has thinned out, and another would remove whole, does not return twice", () => {
  const item = { regexp: "- db$", state: "absent", within: IN_WORKER };
  const [needs, env] = [cut("^    needs:\\n      - db\\n", IN_WORKER), cut("^    env:\\n.*\\n.*QUEUE\\n")];
  for (const [program, change] of [
    [{ item, needs }, without(/ {4}env:\n.*\n.*QUEUE\n/)],
    [{ queue: { regexp: "QUEUE", state: "absent" }, env }, without(/ {4}needs:\n.*\n(?= {2}db)/)],
    [{ env, item, needs }, without("    root: true\n")],
  ])
    assert.deepEqual(endOf(STACK, program, change), [change(STACK), []]);
});

test("a removal inside a later one is not its own look-alike", () => {
  const root = { regexp: "root", state: "absent" };
  const change = (text) => text.replace("DEBUG", "QUIET");
  assert.deepEqual(endOf(STACK, { root }, { root, worker: cut("^  worker:\\n(?:    .*\\n)+") }, change), [
    change(STACK),
    [],
  ]);
});

test("a removed key returns to its own service, though only another still has the lines that it followed", () => {
  const file = STACK.replace("  db:", "    limit: 1\n  db:");
  const change = without(/ {6}- QUEUE\n.*\n.*\n/);
  assert.deepEqual(endOf(file, { limit: { regexp: "limit", state: "absent" } }, change), [change(file), []]);
});

test("a removed service that returns after another one with those lines warns", () => {
  const change = (text) => text.replace(/(QUEUE\n).*\n.*\n/, "$1");
  const [content, warnings] = endOf(STACK, { db: cut("^  db:\\n.*\\n") }, change);
  assert.ok(content === change(STACK) || /^Two parts/.test(warnings[0]), content);
});

test("a new value on the first line of one of two equal list items is no reason to warn", () => {
  const container = (name, ...more) =>
    ["  - image: app:1", "    context:", "      user: 0", ...more, `    name: ${name}`, ""].join("\n");
  const file = `spec:\n  containers:\n${container("web", "      root: true")}${container("worker")}`;
  const bump = (text) => text.replace("app:1", "app:2");
  for (const edit of [{ state: "absent" }, { line: "      root: false" }])
    assert.deepEqual(endOf(file, { root: { regexp: "root", ...edit } }, bump), [bump(file), []]);
});

test("a removed line does not leave its outermost key once its own has gone", () => {
  const file = "services:\n  web:\n    init: true\n    restart: always\n  db:\n    image: pg\nvolumes:\n  data:\n";
  const rest = "services:\n  db:\n    image: pg\nvolumes:\n  data:\n";
  const [content, warnings] = endOf(file, { init: { regexp: "init", state: "absent" } }, () => rest);
  assert.deepEqual([content, warnings.length], [rest, 1]);
});

test("a new value in the service above a removed one is no reason to warn", () => {
  const file = `services:\n${["a", "b", "c"].map((name) => `  ${name}:\n    image: ${name}\n    tty: on\n    init: on\n`).join("\n")}`;
  const bump = (text) => text.replace("image: b", "image: b:2");
  assert.deepEqual(endOf(file, { c: cut("^  c:\\n(    .*\\n)+") }, bump), [bump(file), []]);
});

test("another service's line is not ours put back, while an edit has removed our key", () => {
  const file = `services:\n${["a", "b", "c"].map((name) => `  ${name}:\n    image: ${name}\n    tty: on\n    init: on\n`).join("\n")}`;
  const program = {
    tty: { regexp: "tty", state: "absent", within: { after: "^  c:" } },
    block: { kind: "block", block: "    more: 1", insertAfter: "image: c" },
    c: cut("^  c:\\n(?:    .*\\n)+"),
  };
  assert.deepEqual(
    endOf(file, program, (text) => `# Note\n${text}`),
    [`# Note\n${file}`, []],
  );
});
