import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import type { Props } from "../provider/inputs/check-inputs";

const TYPE_PREFIX = "pulumi-nodejs:dynamic/lineinfile:";
/** The key that marks a secret in an exported stack. */
const SIGNATURE = "4dabf18193072939515e22adb298388d";

export interface Exported {
  type: string;
  outputs: Props;
  protect?: boolean;
  retainOnDelete?: boolean;
  /** It has been deleted, and its replacement is still to be made. */
  pendingReplacement?: boolean;
}

/** This package's resources in a stack, with their secrets. The CLI has the terminal, in case it asks for a passphrase. */
export async function exportedResources(stack: string | undefined): Promise<Exported[]> {
  const args = ["stack", "export", "--show-secrets", ...(stack === undefined ? [] : [`--stack=${stack}`])];
  const child = spawn("pulumi", args, { stdio: ["inherit", "pipe", "inherit"] });
  const [json, [status]] = await Promise.all([text(child.stdout), once(child, "close") as Promise<unknown[]>]).catch(
    () => {
      throw new Error("The pulumi CLI could not be started. Put it on the PATH.");
    },
  );
  if (status !== 0)
    throw new Error(
      "pulumi stack export failed, as it says above. Run this in the project's folder, and check --stack.",
    );
  const { deployment } = JSON.parse(json.slice(json.indexOf("{")), reveal) as {
    deployment?: { resources?: Exported[] };
  };
  return (deployment?.resources ?? []).filter(
    ({ type, pendingReplacement }) => type.startsWith(TYPE_PREFIX) && !pendingReplacement,
  );
}

function reveal(_: string, value: unknown): unknown {
  const { [SIGNATURE]: signature, plaintext } = (value ?? {}) as Props;
  return signature && typeof plaintext === "string" ? JSON.parse(plaintext, reveal) : value;
}
