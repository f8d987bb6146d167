// Sections with one heading, of which some had our line before us. Theirs is never taken for ours.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const options = (count) => Array.from({ length: count }, (_, nth) => `  option${nth} x;`);
/** With four options, the name is no longer among the line's neighbours. */
const SHAPES = {
  nginx: (name, value, count) => ["server {", `  server_name ${name};`, ...options(count), `  gzip ${value};`, "}"],
  peers: (name, value, count) => ["[Peer]", `Key = ${name}`, ...options(count), `  gzip ${value};`, ""],
};
const inOurs = (change) => (sections, own) => sections.with(own, change(sections[own]));
const DAMAGE = {
  "deletes our line": inOurs((lines) => lines.filter((line) => !line.includes("gzip"))),
  "changes our line": inOurs((lines) => lines.map((line) => line.replace(/gzip .*/, "gzip static;"))),
  "deletes our section": (sections, own) => sections.toSpliced(own, 1),
};
const on = { kind: "replace", regexp: "gzip off", replace: "gzip on" };
const textOf = (sections) => `# Top\n${sections.flat().join("\n")}\n`;

function* files() {
  for (const shape of Object.values(SHAPES))
    for (const count of [0, 1, 3, 4, 5])
      for (const names of ["ab", "abc"])
        for (const own of [...names].keys()) {
          const as = (value) => [...names].map((name, nth) => shape(name, nth === own ? value : "on", count));
          const stack = new PureStack(textOf(as("off")));
          stack.up({ on });
          yield { stack, own, original: as("off"), written: as("on"), isNamed: count < 4 };
        }
}

for (const [name, damage] of Object.entries(DAMAGE))
  test(`a delete leaves the other sections alone, and warns, if someone ${name}`, () => {
    for (const { stack, own, original, written } of files()) {
      stack.content = textOf(damage(written, own));
      assert.equal(stack.destroy(), textOf(damage(original, own)));
      assert.deepEqual(stack.warnings[0]?.text, ["  gzip off;"]);
    }
  });

test("once a sibling has gone, our line is still taken back", () => {
  for (const { stack, own, original, written } of files()) {
    const without = (sections) => textOf(sections.toSpliced((own + 1) % sections.length, 1));
    stack.content = without(written);
    assert.deepEqual([stack.destroy(), stack.warnings], [without(original), []]);
  }
});

test("it is left, with a warning, if its section has lost its name too, and has no neighbour of its own", () => {
  for (const { stack, own, written } of [...files()].filter(({ isNamed }) => !isNamed)) {
    const left = textOf(written.toSpliced((own + 1) % written.length, 1)).replace(/(_name|Key =) /g, "$1 new-");
    stack.content = left;
    assert.deepEqual([stack.destroy(), stack.warnings.length], [left, 1]);
  }
});

test("our line goes when someone has given its range's anchor to a sibling", () => {
  const site = (name) => ["server {", `  server_name ${name};`, `  root /${name};`, "  gzip off;", "}"];
  const swap = (text) => text.replace("name b", "name z").replace("name a", "name b");
  const file = textOf([..."abc"].map(site));
  const stack = new PureStack(file);
  stack.content = swap(stack.up({ on: { ...on, within: { after: "server_name b", before: "^}" } } }));
  assert.deepEqual([stack.destroy(), stack.warnings], [swap(file), []]);
});

test("our line is found among its doubles after a note, also if a later resource has taken one of them", () => {
  for (const { stack, own, original } of files()) {
    if (own > 0) stack.up({ on, first: { regexp: "gzip (on|static)", line: "  gzip static;", firstMatch: true } });
    stack.content = `# Note\n${stack.content}`;
    assert.deepEqual([stack.destroy(), stack.warnings], [`# Note\n${textOf(original)}`, []]);
  }
});

const server = (name, more = []) => ["server {", `  server_name ${name};`, ...options(4), ...more, "}", ""];
const LIMIT = "  client_max_body_size 1m;";
const ADMIN = "  location /admin {\n    deny all;\n  }";
const PLACES = {
  "a range": (name) => ({ within: { after: `server_name ${name}`, before: "^}" } }),
  "an anchor": (name) => ({ insertAfter: `server_name ${name}` }),
};

for (const [way, placeOf] of Object.entries(PLACES))
  test(`our lines go when someone has added a server, if ${way} places them`, () => {
    const limit = (name) => ({ line: LIMIT, ...placeOf(name) });
    const admin = { kind: "block", block: ADMIN, ...placeOf("a") };
    const second = { line: "  gzip on;", ...placeOf("b") };
    const programs = [{ a: limit("a") }, { a: limit("a"), admin }, { a: limit("a"), second, admin }];
    if (way === "a range") programs.push({ a: limit("a"), b: limit("b"), admin });
    const file = textOf([server("a"), server("b")]);
    for (const program of programs)
      for (const theirs of [server("new"), server("new", [LIMIT])].map((lines) => `${lines.join("\n")}\n`))
        for (const add of [(text) => text + theirs, (text) => text.replace("server {", `${theirs}server {`)]) {
          const stack = new PureStack(file);
          stack.content = add(stack.up(program));
          assert.deepEqual([stack.destroy(), stack.warnings], [add(file), []]);
        }
  });

const inServer = (name, options) => ({ ...options, ...PLACES["a range"](name) });
const three = (more) => [..."abc"].map((name) => server(name, more));

test("our line goes when someone has deleted the last server, with the blank line above it", () => {
  const cut = (text) => text.replace(/\nserver \{\n {2}server_name c;[^]*/, "");
  const [file, limit] = [textOf(three()), (name) => inServer(name, { line: LIMIT })];
  for (const program of [{ b: limit("b") }, { b: limit("b"), a: limit("a") }]) {
    const stack = new PureStack(file);
    stack.content = cut(stack.up(program));
    assert.deepEqual([stack.destroy(), stack.warnings], [cut(file), []]);
  }
});

test("a removed line returns to the server of its range, though a sibling has come to fit better", () => {
  const change = (text) => text.replace(/(server_name b;[^]*?option2) x/, "$1 y");
  const file = textOf(three([LIMIT]));
  const stack = new PureStack(file);
  stack.content = change(stack.up({ off: inServer("b", { regexp: "client_max", state: "absent" }) }));
  assert.equal(stack.destroy(), change(file));
});

test("a repair keeps the first original of one of two equal lines", () => {
  const big = (name) => inServer(name, { regexp: "client_max", line: LIMIT.replace("1m", "50m") });
  const site = (name) => server(name, [LIMIT]).toSpliced(1, 0, "  listen 80;");
  const [file, program] = [textOf([..."abc"].map(site)).slice("# Top\n".length, -1), { a: big("a"), b: big("b") }];
  const stack = new PureStack(file);
  stack.content = stack.up(program).replace("50m", "9m");
  stack.up(program);
  assert.deepEqual([stack.destroy(), stack.warnings], [file, []]);
});

test("a server that someone adds above does not take over a range that matches both", () => {
  for (const after of ["server \\{", "server_name a"])
    for (const theirs of [[], [LIMIT]].map((more) => [
      "server {",
      "  server_name a2;",
      "  return 301;",
      ...more,
      "}\n",
    ])) {
      const add = (text) => text.replace("server {", `${theirs.join("\n")}server {`);
      const file = textOf([server("a"), server("b")]);
      const stack = new PureStack(file);
      stack.content = add(stack.up({ limit: { line: LIMIT, within: { after, before: "^}" } } }));
      assert.deepEqual([stack.destroy(), stack.warnings], [add(file), []]);
    }
});
