// Compiles src into dist, with the shell scripts that the host layer sends.
import { spawnSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";
import { createRequire } from "node:module";

rmSync("dist", { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
const { status } = spawnSync(process.execPath, [tsc], { stdio: "inherit" });
cpSync("src/host/scripts", "dist/host/scripts", { recursive: true });
process.exitCode = status ?? 1;
