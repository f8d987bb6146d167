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
