// People reuse the values that told our section from its siblings: a port, a folder, an address.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PureStack } from "../support/pure-stack.mjs";

const site = (name, port, timeout = 60) =>
  `server {\n  server_name ${name};\n  location / {\n    proxy_pass :${port};\n    buffering on;\n    timeout ${timeout};\n  }\n}\n`;
const inSite = (name) => ({ within: { after: `server_name ${name};`, before: "^}" } });
const timeout = (value, name = "www") => ({ regexp: "timeout", line: `    timeout ${value};`, ...inSite(name) });
const swapPorts = (text) => text.replace(/:800([12])/g, (_, last) => `:800${3 - last}`);

/** Gives the file and the warnings after destroy. A step is a program, or someone's change. */
function endOf(file, ...steps) {
  const [stack, warnings] = [new PureStack(file), []];
  for (const step of steps) {
    if (typeof step === "function") stack.content = step(stack.content);
    else warnings.push(...(stack.up(step), stack.warnings));
  }
  return [stack.destroy(), [...warnings, ...stack.warnings].map(({ message }) => message)];
}

test("two servers that swap their ports keep their originals", () => {
  const drift = (text) => text.replace("timeout 300", "timeout 900");
  for (const theirs of [60, 20, 300]) {
    const [file, www] = [site("www", 8001) + site("test", 8002, theirs), timeout(300)];
    for (const steps of [
      [{ www }, swapPorts],
      [{ www }, swapPorts, { www: timeout(600) }],
      [{ www }, swapPorts, drift, { www }],
      [{ www, test: timeout(300, "test") }, swapPorts],
      [{ deny: { line: "    deny all;", insertAfter: "timeout", ...inSite("www") } }, swapPorts],
    ])
      assert.deepEqual(endOf(file, ...steps), [swapPorts(file), []]);
    assert.equal(
      endOf(file, { www: { regexp: "timeout", state: "absent", ...inSite("www") } }, swapPorts)[0],
      swapPorts(file),
    );
  }
});

test("a new server that gets our former port is not ours", () => {
  const reuse = (text) => text.replace("8001", "8003") + site("new", 8001, 300);
  for (const file of [site("www", 8001), site("www", 8001) + site("test", 8002)])
    assert.deepEqual(endOf(file, { www: timeout(300) }, reuse), [reuse(file), []]);
});

test("with no anchor to settle it, a choice between two such servers warns", () => {
  const file = site("www", 8001) + site("test", 8002, 300);
  const [, warnings] = endOf(
    file,
    { www: { kind: "replace", regexp: "timeout 60", replace: "timeout 300" } },
    swapPorts,
  );
  assert.match(warnings.join(), /^Two sections with one heading/);
});

test("our line stays ours when its section's only name moves to the other", () => {
  const file = "[db]\nbind = 0\n\n[log]\nlevel = 1\n\n[db]\nport = 1\nuser = db\n";
  const move = (text) => text.replace("user = db\n", "").replace("bind = 0\n", "bind = 0\nuser = db\n");
  assert.deepEqual(endOf(file, { port: { regexp: "^port", line: "port = 2" } }, move), [move(file), []]);
});

const rename = (text) => text.replace("www", "shop");

test("a server that someone renames keeps its original, with a warning unless the program has followed", () => {
  for (const file of [site("www", 8001), site("test", 8002) + site("www", 8001)]) {
    assert.deepEqual(endOf(file, { www: timeout(300) }, rename, { www: timeout(300, "shop") }), [rename(file), []]);
    const [content, warnings] = endOf(file, { www: timeout(300) }, rename);
    assert.deepEqual([content, warnings.map((one) => one.includes("no longer matches"))], [rename(file), [true]]);
  }
});

test("a removed line does not return to it", () => {
  const gone = { regexp: "timeout", state: "absent", ...inSite("www") };
  const [content, warnings] = endOf(site("www", 8001), { gone }, rename);
  assert.deepEqual([content.includes("timeout"), warnings.length], [false, 1]);
});

test("a server that differs in more than its name is another, and is left with a warning", () => {
  const [content, warnings] = endOf(site("www", 8001), { www: timeout(300) }, () => site("shop", 8002, 300));
  assert.deepEqual([content, warnings.length], [site("shop", 8002, 300), 1]);
});
