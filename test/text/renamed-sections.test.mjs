// People rename a section, and give its heading to another.
import assert from "node:assert/strict";
import { test } from "node:test";
import { endOf } from "../support/end-of.mjs";

const TWO_PARTS = /^Two parts of the file are like the edit's place/;

const share = (name, path, ...more) => [`[${name}]`, `path = ${path}`, ...more, "writable = no", ""].join("\n");
const swap = (text) => text.replace(/\[(live|standby)/g, (_, name) => (name === "live" ? "[standby" : "[live"));
const guests = { regexp: "guest ok", state: "absent" };

test("a removed line that returns under a heading which has passed to another section warns, with both lines", () => {
  const [, warnings] = endOf(share("live", 1, "guest ok") + share("standby", 2), { guests }, swap);
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /took the one at line 6 of the original, and left the one at line 1 alone/);
});

test("so does a rename of the resource, which changes nothing but forgets the doubt", () => {
  const [, warnings] = endOf(share("live", 1, "guest ok") + share("standby", 2), { guests }, swap, { other: guests });
  assert.match(warnings[0], TWO_PARTS);
});

test("a kept edit takes nothing back, and so does not", () => {
  const kept = { ...guests, onDestroy: "keep" };
  assert.deepEqual(endOf(share("live", 1, "guest ok") + share("standby", 2), { kept }, swap)[1], []);
});

test("two sections with our value and different originals warn once their headings are swapped", () => {
  const limit = { kind: "replace", regexp: "limit = \\d+", replace: "limit = 9" };
  const [, warnings] = endOf(share("live", 1, "limit = 1") + share("standby", 2, "limit = 2"), { limit }, swap);
  assert.match(warnings.join(), TWO_PARTS);
});

test("a copy of our section under a new heading is theirs", () => {
  const file = share("live", 1, "guest ok");
  for (const copy of [share("test", 1), share("test", 2)])
    for (const add of [(text) => text + copy, (text) => copy + text])
      assert.deepEqual(endOf(file, { guests }, add), [add(file), []]);
});

const SHAPES = {
  haproxy: { heading: (name) => `backend ${name}`, before: "^backend", indent: "  " },
  ini: { heading: (name) => `[${name}]`, before: "^\\[", indent: "" },
  YAML: { top: "services:\n", heading: (name) => `  ${name}:`, before: "^  \\w", indent: "    " },
};

for (const [kind, { top = "", heading, before, indent }] of Object.entries(SHAPES)) {
  const section = (name, timeout = 30, server = name) =>
    `${heading(name)}\n${["mode http", `timeout ${timeout}`, `server ${server}`].map((line) => `${indent}${line}\n`).join("")}`;
  const timeout = (name, value = 60) => ({
    regexp: "timeout",
    line: `${indent}timeout ${value}`,
    within: { after: `^${heading(name).replace(/[[\]]/g, "\\$&")}$`, before },
  });
  const file = top + section("app") + section("api");
  const rename = (text) => text.replace(heading("app"), heading("shop"));

  test(`${kind}: our line keeps its original when someone renames its heading, and within.after follows`, () => {
    const steps = [{ a: timeout("app") }, rename, { a: timeout("shop") }];
    assert.deepEqual(endOf(file, ...steps), [rename(file), []]);
    assert.equal(endOf(file, ...steps.slice(0, 2), { a: timeout("shop", 90) })[0], rename(file));
  });

  test(`${kind}: a removed line does not return to a new section that has replaced the one of its anchor`, () => {
    const gone = { regexp: "server app", state: "absent", within: timeout("app").within };
    const other = top + section("api", 5) + section("shop");
    const [content, warnings] = endOf(top + section("app") + section("api", 5), { gone }, () => other);
    assert.deepEqual([content, warnings.length], [other, 1]);
  });

  test(`${kind}: if it has not followed, destroy warns that it has taken the renamed section`, () => {
    const [content, warnings] = endOf(file, { a: timeout("app") }, rename);
    assert.deepEqual([content, warnings.map((one) => one.includes("no longer matches"))], [rename(file), [true]]);
  });

  test(`${kind}: once ours is deleted, another section with our value is left alone`, () => {
    const rest = top + section("api", 60);
    const [content, warnings] = endOf(top + section("app") + section("api", 60), { a: timeout("app") }, () => rest);
    assert.deepEqual([content, warnings.length], [rest, 1]);
    const [other] = endOf(file, { a: timeout("app") }, () => top + section("new", 60) + section("api"));
    assert.equal(other, top + section("new", 60) + section("api"));
  });
}

test("with no anchor, a removed line that returns to such a section warns", () => {
  const backend = (name) => `backend ${name}\n  mode http\n  balance on\n  server ${name}\n`;
  const [, warnings] = endOf(backend("old"), { gone: { regexp: "server old", state: "absent" } }, () =>
    backend("shop"),
  );
  assert.match(warnings.join(), /now counts under another heading/);
});

test("a changed heading alone is no reason to warn, though another stanza shares a line", () => {
  const file = "build:\n\t@echo start\n\tcc\n\ntest:\n\t@echo start\n\t./run\n\nclean:\n\trm app\n";
  const change = (text) => text.replace("test:", "test: build");
  assert.deepEqual(endOf(file, { run: { regexp: "run", state: "absent" } }, change), [change(file), []]);
});

test("nor is the other side of the blank line that ends a stanza another spot", () => {
  const backend = (name, ...more) =>
    [`backend ${name}`, "  balance on", "  check on", `  server ${name}`, ...more, "", ""].join("\n");
  const file = backend("web", "  server spare") + backend("api");
  const change = (text) => text.replace("  server web", "#  server web");
  assert.deepEqual(endOf(file, { spare: { regexp: "spare", state: "absent" } }, change), [change(file), []]);
});

test("a removed line stays out of a new section from the template, though only that has both its neighbours", () => {
  const file = "[web]\nread only = no\nguest ok = yes\nmask = 0644\n\n[db]\npath = db\n";
  const change = (text) =>
    text.replace("0644", "0660").replace("[db]", "[app]\npath = app\nread only = no\nmask = 0644\n\n[db]");
  assert.equal(endOf(file, { guests }, change)[0], change(file));
});

test("and out of a new stanza that has its neighbours, while its own has its names", () => {
  const stock = "  balance on\n  check on\n";
  const file = `backend web\n${stock}  server web\n\nbackend app\n${stock}  timeout 5\n  server app\n`;
  const change = (text) =>
    `backend mail\n${stock}  timeout 5\n  server mail\n\n${text.replace(`app\n${stock}`, "app\n  check deep\n")}`;
  assert.equal(endOf(file, { app: { regexp: "server app", state: "absent" } }, change)[0], change(file));
});

test("a removed line that returns to another stanza with its old neighbour warns, while its own heading stands", () => {
  const [top, prod] = ["import os\n\nclass Base:\n", "\nclass Prod:\n  DEBUG = True\n  WORKERS = 4\n"];
  const file = `${top}  DEBUG = True\n  PORT = 80\n\n  def url(self):\n    return 1\n${prod}`;
  const [content, warnings] = endOf(file, { port: { regexp: "PORT", state: "absent" } }, () => `${top}\n${prod}`);
  assert.ok(content.includes("Base:\n  PORT") || /under another heading/.test(warnings[0]), content);
});
