import { spawnSync } from "node:child_process";
import { which } from "../../tools/pulumi-cli.mjs";

export const program = (name) => which(name, ["/usr/sbin", "/sbin"]);

/**
 * Test options that skip a test, with the reason, where programs or "root" are missing. In CI nothing may be missing.
 * Root must be able to make mount namespaces: that is how tests get users and mounts without touching the machine's.
 */
export function needs(...things) {
  const isRoot = () => process.getuid() === 0 && spawnSync("unshare", ["--mount", "true"]).status === 0;
  const missing = things.filter((thing) => !(thing === "root" ? isRoot() : program(thing)));
  if (missing.length === 0) return {};
  if (process.env.LINEINFILE_NO_SKIP)
    throw new Error(`This test needs ${missing.join(", ")}, and skips are forbidden.`);
  return { skip: `needs ${missing.join(", ")}` };
}
