// Finds a Pulumi CLI for the demo, the tests and the benchmark. Run it alone to fill the cache.
import { spawn } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const VERSION = "3.277.0";
const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "pulumi-lineinfile", `pulumi-${VERSION}`);
const CACHED = join(CACHE, "bin", "pulumi");
const DYNAMIC_PROVIDER = "pulumi-resource-pulumi-nodejs";

export function which(name, extraFolders = []) {
  const folders = [...(process.env.PATH ?? "").split(delimiter), ...extraFolders];
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

/** Gives a PATH on which `pulumi` can run inline programs with dynamic providers. */
export async function pulumiPath() {
  let cli = which("pulumi");
  if (!cli) {
    if (!existsSync(CACHED) && !(await download())) await build();
    cli = CACHED;
  }
  // A CLI that was built with Go comes without this script.
  const script = join(dirname(CACHED), DYNAMIC_PROVIDER);
  if (!existsSync(join(dirname(cli), DYNAMIC_PROVIDER)) && !existsSync(script)) {
    mkdirSync(dirname(script), { recursive: true });
    const find = `node -p 'require.resolve("@pulumi/pulumi/cmd/dynamic-provider")'`;
    writeFileSync(script, `#!/bin/sh\nexec node "$(${find})" "$@"\n`, { mode: 0o755 });
  }
  return [process.env.PATH, dirname(CACHED)].join(delimiter);
}

async function download() {
  try {
    await fetch("https://get.pulumi.com/install.sh", { method: "HEAD", signal: AbortSignal.timeout(4000) });
    console.error(`No pulumi on the PATH. Downloading ${VERSION} into ${CACHE}.`);
    const { PulumiCommand } = await import("@pulumi/pulumi/automation/index.js");
    await PulumiCommand.install({ version: VERSION, root: CACHE });
    return true;
  } catch {
    return false;
  }
}

async function build() {
  if (!which("go"))
    throw new Error("No pulumi on the PATH, its download failed, and there is no Go to build it. Install either.");
  console.error(`No pulumi on the PATH, and its download failed. Building ${VERSION} with Go into ${CACHE}.`);
  console.error("This happens once, and takes about five minutes on two cores.");
  const started = Date.now();
  mkdirSync(dirname(CACHED), { recursive: true });
  const folder = mkdtempSync(join(CACHE, "build-"));
  const command = "github.com/pulumi/pulumi/pkg/v3/cmd/pulumi";
  const stamp = `-s -w -X github.com/pulumi/pulumi/sdk/v3/go/common/version.Version=v${VERSION}`;
  try {
    writeFileSync(join(folder, "go.mod"), "module cli\n\ngo 1.26.6\n");
    await go(folder, "get", "-tool", `${command}@v${VERSION}`);
    // Without inlining and debug data the build is much quicker, and the engine barely slower.
    await go(folder, "build", "-gcflags=all=-l -dwarf=false", "-ldflags", stamp, "-o", "pulumi", command);
    renameSync(join(folder, "pulumi"), CACHED);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  console.error(`Built the Pulumi CLI in ${Math.round((Date.now() - started) / 1000)} s.`);
}

function go(cwd, ...args) {
  const env = { ...process.env, CGO_ENABLED: "0", GOGC: "400", GOWORK: "off" };
  const child = spawn("go", args, { cwd, env, stdio: ["ignore", "ignore", "pipe"] });
  let log = "";
  child.stderr.on("data", (chunk) => (log = (log + chunk).slice(-3000)));
  return new Promise((resolve, reject) =>
    child.on("close", (code) => (code === 0 ? resolve() : reject(new Error(`go ${args[0]} failed:\n${log}`)))),
  );
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await pulumiPath();
