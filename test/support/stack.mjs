import { scratchStack } from "../../tools/scratch-stack.mjs";
import { scratch } from "./scratch.mjs";

/** A stack on the real Pulumi engine. Each operation gives its output, and `changes` without the unchanged ones. */
export async function startStack(t) {
  const stack = await scratchStack(scratch(t).root, async () => {});
  const run = async (operation, program, { env = {}, ...options } = {}) => {
    const { envVars } = stack.workspace;
    stack.workspace.envVars = { ...envVars, ...env };
    try {
      const result = await stack[operation]({
        ...(program && { program: async () => program() }),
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
