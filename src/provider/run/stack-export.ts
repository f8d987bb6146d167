import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { SIGNATURE, TYPE_PREFIX } from "../../names";
import type { Props } from "../inputs/check-inputs";

export interface Exported {
  urn: string;
  type: string;
  outputs: Props;
  parent?: string;
  dependencies?: string[];
  deletedWith?: string;
  resourceHooks?: unknown;
  protect?: boolean;
  retainOnDelete?: boolean;
  /** It has been deleted, and its replacement is still to be made. */
  pendingReplacement?: boolean;
}

/** Both default to the current one. */
export interface StackAddress {
  stack?: string;
  folder?: string;
}

export function isOurs({ type }: Exported): boolean {
  return type.startsWith(TYPE_PREFIX);
}

/** A stack's resources, with their secrets. With the terminal, the CLI can ask for a passphrase. */
export async function exportedResources(
  { stack, folder }: StackAddress,
  terminal: "inherit" | "ignore",
): Promise<Exported[]> {
  const args = ["stack", "export", "--show-secrets", ...(stack === undefined ? [] : [`--stack=${stack}`])];
  const child = spawn("pulumi", args, { cwd: folder, stdio: [terminal, "pipe", terminal] });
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
  return (deployment?.resources ?? []).filter(({ pendingReplacement }) => !pendingReplacement);
}

function reveal(_: string, value: unknown): unknown {
  const { [SIGNATURE]: signature, plaintext } = (value ?? {}) as Props;
  return signature && typeof plaintext === "string" ? JSON.parse(plaintext, reveal) : value;
}
