import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { LocalWorkspace } from "@pulumi/pulumi/automation/index.js";
import { which } from "../../tools/pulumi-cli.mjs";
import { ROOT, scratchSettings, scratchStack } from "../../tools/scratch-stack.mjs";
import { scratch } from "./scratch.mjs";

/** A stack on the real Pulumi engine. Each operation gives its output, and `changes` without the unchanged ones. */
export async function startStack(t) {
  return operate(await scratchStack(scratch(t).root, async () => {}), (program) => ({
    program: async () => program(),
  }));
}

/**
 * A stack whose program runs as users' do: in a process of its own, until its event loop drains. A program is the text
 * of index.js, with `pulumi` and this package's exports in scope. `project` is a Pulumi.yaml to use as it is, and `main` the program's folder.
 */
export async function startProject(t, project, main = ".") {
  const files = scratch(t);
  const { workDir, envVars } = await scratchSettings(files.root);
  const own = { name: "scratch", main, runtime: { name: "nodejs", options: { typescript: false } } };
  files.write("project/Pulumi.yaml", project ? readFileSync(project) : JSON.stringify(own));
  if (project) symlinkSync(join(ROOT, "examples"), join(workDir, "examples"));
  files.write("node_modules/.keep", "");
  symlinkSync(ROOT, files.path("node_modules/pulumi-lineinfile"));
  symlinkSync(join(ROOT, "node_modules/@pulumi"), files.path("node_modules/@pulumi"));
  files.write(`project/${main}/index.js`, "");
  if (!existsSync(join(dirname(which("pulumi")), "pulumi-language-nodejs"))) {
    const script = `#!/bin/sh\nexec node ${join(ROOT, "test/support/language-host.mjs")} "$@"\n`;
    envVars.PATH = [dirname(files.write("bin/pulumi-language-nodejs", script, 0o755)), process.env.PATH].join(
      delimiter,
    );
  }
  const stack = await LocalWorkspace.createOrSelectStack({ stackName: "dev", workDir }, { envVars });
  const prelude =
    'globalThis.pulumi = require("@pulumi/pulumi"); Object.assign(globalThis, require("pulumi-lineinfile"));';
  return operate(stack, (program) => void files.write(`project/${main}/index.js`, `${prelude}\n${program}\n`));
}

function operate(stack, load) {
  const run = async (operation, program, { env = {}, ...options } = {}) => {
    const { envVars } = stack.workspace;
    stack.workspace.envVars = { ...envVars, ...env };
    try {
      const result = await stack[operation]({
        ...(program && load(program)),
        color: "never",
        ...options,
      });
      const changes = { ...(result.changeSummary ?? result.summary.resourceChanges) };
      delete changes.same;
      const outputs = Object.fromEntries(
        Object.entries(result.outputs ?? {}).map(([name, { value }]) => [name, value]),
      );
      return { output: diagnosticsOf(result), changes, outputs };
    } finally {
      stack.workspace.envVars = envVars;
    }
  };
  return {
    raw: stack,
    preview: (program, options) => run("preview", program, options),
    up: (program, options) => run("up", program, options),
    refresh: (options) => run("refresh", undefined, options),
    destroy: (options) => run("destroy", undefined, options),
    /** The saved resources by name, with secrets in the clear. */
    async resources() {
      const all = (await stack.exportStack()).deployment.resources ?? [];
      return Object.fromEntries(
        all.filter(({ type }) => type.includes("/lineinfile:")).map((one) => [one.urn.split("::").at(-1), one]),
      );
    },
  };
}

/** The output of an operation that must fail. */
export function failure(operation) {
  return operation.then(
    ({ output }) => Promise.reject(new Error(`It should have failed:\n${output}`)),
    (error) => error.message,
  );
}

export const urnOf = (name, type = "LineInFile") =>
  `urn:pulumi:dev::scratch::pulumi-nodejs:dynamic/lineinfile:${type}::${name}`;

/** The progress lines repeat what the provider printed, so they are left out. With --diff, it goes to stderr. */
function diagnosticsOf({ stdout, stderr }) {
  return stdout.slice(Math.max(stdout.indexOf("Diagnostics:"), 0)).replace(/^ {4}/gm, "") + stderr;
}
