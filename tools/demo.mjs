// Runs examples/quickstart on the real Pulumi engine, against an embedded SSH server and scratch copies of its files.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { diffLines } from "diff";
import { startEmbeddedServer } from "./embedded-server.mjs";
import { exampleProgram, ROOT, scratchStack } from "./scratch-stack.mjs";

const FILES = ["etc/ssh/sshd_config", "etc/hosts", "etc/default/grub"];
const samples = join(ROOT, "examples", "quickstart", "sample");
const folder = mkdtempSync(join(tmpdir(), "lineinfile-demo-"));
const home = join(folder, "host");
const read = (root, file) => readFileSync(join(root, file), "utf8");
const paint = (code, text) => (process.stdout.isTTY ? `\x1b[${code}m${text}\x1b[0m` : text);
const heading = (text) => console.log(`\n${paint("1;36", `━━ ${text}`)}\n`);

/** Prints each file, with a mark on the lines that the original does not have. */
function showFiles() {
  for (const file of FILES) {
    const parts = diffLines(read(samples, file), read(home, file));
    if (parts.length === 1) {
      console.log(`  ${paint(1, file)} is as it was at the start`);
      continue;
    }
    console.log(`  ${paint(1, file)}`);
    for (const { value, added } of parts.filter(({ removed }) => !removed)) {
      for (const line of value.replace(/\n$/, "").split("\n"))
        console.log(added ? paint(32, `  * │ ${line}`) : `    │ ${line}`);
    }
  }
}

async function step(title, operation) {
  heading(title);
  const { stdout } = await operation({ color: process.stdout.isTTY ? "always" : "never", suppressProgress: true });
  console.log(`${stdout.slice(stdout.search(/^.*(Diagnostics|Resources):/m)).trimEnd()}\n`);
  showFiles();
}

cpSync(samples, home, { recursive: true });
const server = await startEmbeddedServer({ home });
try {
  const stack = await scratchStack(folder, exampleProgram("quickstart"));
  const { privateKey, ...address } = server.connection;
  await stack.setAllConfig({
    ...Object.fromEntries(Object.entries(address).map(([name, value]) => [name, { value: String(value) }])),
    privateKey: { value: privateKey, secret: true },
    etc: { value: "~/etc" },
  });

  await step("pulumi preview: the real diff, and nothing written", (options) => stack.preview(options));
  await step("pulumi up", (options) => stack.up(options));

  heading("Someone turns root login back on by hand");
  writeFileSync(join(home, FILES[0]), read(home, FILES[0]).replace("PermitRootLogin no", "PermitRootLogin yes"));
  showFiles();
  await step("pulumi preview: the drift shows, with no refresh", (options) => stack.preview(options));
  await step("pulumi up: it is mended", (options) => stack.up(options));

  heading('The resource "database" leaves the program');
  await stack.setConfig("database", { value: "false" });
  await step("pulumi preview: its delete has a diff too", (options) => stack.preview(options));
  await step("pulumi up: its line goes", (options) => stack.up(options));
  await step("pulumi destroy", (options) => stack.destroy(options));

  heading("Compared with the originals");
  for (const file of FILES) {
    const isSame = readFileSync(join(samples, file)).equals(readFileSync(join(home, file)));
    console.log(`  ${file}: ${isSame ? "identical, byte for byte" : "DIFFERENT"}`);
    if (!isSame) process.exitCode = 1;
  }
} finally {
  server.stop();
  rmSync(folder, { recursive: true, force: true });
}
