// People reuse the values that told our section from its siblings: a port, a folder, an address.
import assert from "node:assert/strict";
import { test } from "node:test";
import { endOf } from "../support/end-of.mjs";

const site = (name, port, timeout = 60) =>
  `server {\n  server_name ${name};\n  location / {\n    proxy_pass :${port};\n    buffering on;\n    timeout ${timeout};\n  }\n}\n`;
const inSite = (name) => ({ within: { after: `server_name ${name};`, before: "^}" } });
const timeout = (value, name = "www") => ({ regexp: "timeout", line: `    timeout ${value};`, ...inSite(name) });
const swapPorts = (text) => text.replace(/:800([12])/g, (_, last) => `:800${3 - last}`);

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

const runner = (name, image) =>
  `[[runners]]\n  name = "${name}"\n  [runners.docker]\n    image = "${image}"\n    privileged = false\n    shm_size = 0\n`;

test("a new section from the template does not take over one whose stock values someone has tuned", () => {
  const tune = (text) => text.replace("false", "true") + runner("py", "python");
  const [file, image] = [runner("web", "node:18"), { regexp: '"node', line: '    image = "node:22"' }];
  for (const program of [{ image }, { image: { ...image, within: { after: 'name = "web"' } } }])
    for (const steps of [[], [program]]) assert.deepEqual(endOf(file, program, tune, ...steps), [tune(file), []]);
});

test("nor one whose own lines the stack has changed", () => {
  const tune = (text) => text.replace("timeout 60", "timeout 300") + site("blog", 8002);
  const program = {
    alias: { regexp: "server_name www", line: "  server_name www shop;" },
    port: { regexp: "proxy_pass :[89]001", line: "    proxy_pass :9001;" },
  };
  const file = site("www", 8001);
  assert.deepEqual(endOf(file, program, tune, program), [tune(file), []]);
});

const SHAPES = {
  haproxy: (name, lines) => [`backend ${name}`, ...lines.map((line) => `  ${line}`)],
  logrotate: (name, lines) => [`/var/log/${name}`, "{", ...lines.map((line) => `\t${line}`), "}"],
  "braces with no indent": (name, lines) => [`host ${name} {`, ...lines, "}"],
  "nested braces": (name, lines) => [
    "subnet {",
    `  name ${name}`,
    "  pool {",
    ...lines.map((line) => `    ${line}`),
    "  }",
    "}",
  ],
};

for (const [kind, shape] of Object.entries(SHAPES))
  test(`a removed line returns to its own section of ${kind}, though another has its old neighbours`, () => {
    const section = (name, timeout = 30) =>
      shape(name, ["mode http", "balance on", `timeout ${timeout}`, `server ${name}`]);
    const textOf = (...sections) => `${sections.flat().join("\n")}\n`;
    const [web, api, tuned] = [section("web"), section("api"), section("api", 60)];
    for (const changed of [textOf(web, tuned), textOf(tuned, web), textOf(web, tuned, section("new"))]) {
      const gone = { regexp: "server api", state: "absent" };
      assert.equal(endOf(textOf(web, api), { gone }, () => changed.replace(/.*server api\n/, ""))[0], changed);
    }
  });

test("it returns below the line that it followed, when its section has moved below an equal one", () => {
  const input = (name) => `[[http]]\n  url = ${name}\n  timeout = 5\n  method = GET\n  token = ${name}\n`;
  const changed = input("b") + input("a").replace("  timeout", "  # Slow\n  timeout");
  const gone = { regexp: "token = a", state: "absent" };
  assert.deepEqual(
    endOf(input("a") + input("b"), { gone }, () => changed.replace("  token = a\n", "")),
    [changed, []],
  );
});

test("a repair keeps the original, though someone's copy of our server has the line unchanged", () => {
  const [file, copy] = [site("www", 8001), site("blog", 8002, 300)];
  const program = { www: timeout(300) };
  assert.deepEqual(
    endOf(file, program, (text) => text.replace("300", "900") + copy, program),
    [file + copy, []],
  );
});

test("nothing of a backend that someone has deleted lands in another, but one that they rename keeps its line", () => {
  const backend = (name, timeout) =>
    `backend ${name}\n  server ${name}\n  mode http\n  balance on\n  timeout ${timeout}\n  retries 3\n`;
  const file = backend("web", 60) + backend("api", 30);
  const edits = [
    { regexp: "timeout 30", state: "absent" },
    { kind: "replace", regexp: "timeout 30", replace: "timeout 60" },
  ];
  for (const edit of edits) {
    const [content, warnings] = endOf(file, { edit }, () => backend("web", 60));
    assert.deepEqual([content, warnings.length], [backend("web", 60), 1]);
    const rename = (text) => text.replace("backend api", "backend v2");
    assert.deepEqual(endOf(file, { edit }, rename), [rename(file), []]);
  }
});

test("an indent that is no section does not move a removed line", () => {
  const iface = "auto eth0\niface eth0\n  address 1\n  gateway 2\n  dns 3\n  up eth0\n\nauto eth1\niface eth1\n";
  const run = "#!/bin/sh\ndocker run \\\n  -p 80 \\\n  -e dns \\\n  app:1\necho done\n";
  const backend = "backend app\n  server a\n  server b\n  server c\n  server dns\n  server e\n";
  for (const [file, change] of [
    [iface, (text) => text.replace("iface eth0", "iface ens18")],
    [run, (text) => text.replace("run", "run --rm").replace("app:1", "app:2")],
    [backend, (text) => text.replace("  server b", "option check\n  server b")],
    [backend, (text) => text.replace("app", "shop")],
  ])
    assert.deepEqual(endOf(file, { dns: { regexp: "dns", state: "absent" } }, change), [change(file), []]);
});

test("a removed line follows its backend when someone renames that, even if a new one takes the heading", () => {
  const backend = (name, server) => `backend ${name}\n  mode http\n  balance on\n  server ${server}\n`;
  const file = backend("web", "web1") + backend("app", "app1").replace("  server", "  server old\n  server");
  const old = { regexp: "server old", state: "absent" };
  const passOn = (text) => text.replace("backend app", "backend legacy") + backend("app", "new1");
  assert.deepEqual(endOf(file, { old }, passOn), [passOn(file), []]);
  // With its server renamed too, it may as well be a new one.
  const rename = (text) => text.replaceAll("app", "shop");
  const [content, warnings] = endOf(file, { old }, rename);
  assert.deepEqual([content, warnings.map((one) => one.includes("under another heading"))], [rename(file), [true]]);
});
