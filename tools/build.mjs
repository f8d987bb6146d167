// Compiles src into dist, with the shell scripts that the host layer sends.
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

rmSync("dist", { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
const { status } = spawnSync(process.execPath, [tsc], { stdio: "inherit" });
cpSync("src/host/scripts", "dist/host/scripts", { recursive: true });
cpSync("src/host/spawned/askpass.sh", "dist/host/spawned/askpass.sh");
if (status === 0) {
  chmodSync("dist/cli/main.js", 0o755);
  const { KIND_NAMES, optionNames } = await import("../dist/text/edits/kinds.js");
  const { fileRules } = await import("../dist/provider/inputs/rules.js");
  const kinds = Object.fromEntries(KIND_NAMES.map((kind) => [kind, optionNames(kind)]));
  writeFileSync(
    "dist/resources/option-names.json",
    JSON.stringify({ ...kinds, edits: ["edits"], file: Object.keys(fileRules) }),
  );
}
process.exitCode = status ?? 1;
