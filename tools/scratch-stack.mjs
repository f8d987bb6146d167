import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { LocalWorkspace } from "@pulumi/pulumi/automation/index.js";
import { pulumiPath } from "./pulumi-cli.mjs";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** What the Automation API needs to keep a stack in `folder`, with no account. `main` is the provider's working folder. */
export async function scratchSettings(folder, main = ROOT) {
  process.env.PATH = await pulumiPath();
  const workDir = join(folder, "project");
  for (const name of ["project", "state"]) mkdirSync(join(folder, name), { recursive: true });
  writeFileSync(join(workDir, "Pulumi.yaml"), JSON.stringify({ name: "scratch", runtime: "nodejs", main }));
  const envVars = {
    PULUMI_BACKEND_URL: `file://${join(folder, "state")}`,
    PULUMI_CONFIG_PASSPHRASE: "scratch",
    PULUMI_HOME: join(folder, "home"),
    PULUMI_SKIP_UPDATE_CHECK: "true",
    SSH_AUTH_SOCK: "",
  };
  return { workDir, envVars };
}

export async function scratchStack(folder, program) {
  return LocalWorkspace.createOrSelectStack(
    { stackName: "dev", projectName: "scratch", program },
    await scratchSettings(folder),
  );
}

/** One of the compiled examples, as an inline program. */
export function exampleProgram(name) {
  const require = createRequire(import.meta.url);
  const path = join(ROOT, "examples", "dist", name, "index.js");
  return async () => {
    delete require.cache[path];
    return { ...require(path) };
  };
}
