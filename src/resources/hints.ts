import { deflateRawSync } from "node:zlib";
import * as pulumi from "@pulumi/pulumi";
import { checksumOf } from "../checksum";
import type { Declared, Hints } from "../provider/inputs/hints";
import type { Member } from "./order/member";
import { isPending, prepare, type Props, resolved } from "./prepare";
import { Program, type Secrecy } from "./program";
import { isRetained } from "./retention";
import { projectRoot } from "./sdk";
import type { Declaration } from "./transformations";

/** Gathers what only the program knows about a resource. It settles when it is that resource's turn on its file. */
export async function packHints(
  token: string,
  declared: Declared,
  { args, opts }: Declaration,
  member: Member,
  isLate: boolean,
): Promise<string> {
  const program = Program.current();
  const hasPrerequisites = Boolean(opts.dependsOn ?? opts.parent);
  const waits = hasPrerequisites || isLate;
  const text = prepare({ ...args, connection: undefined, become: undefined, path: undefined });
  const secrecy: Secrecy = isPending(text) ? {} : { isSecret: false };
  const reading = read(text, secrecy);
  const { upcoming, secrecies } = await program.takeTurn(member, args, secrecy, hasPrerequisites);

  const [values, link] = await Promise.all([reading, program.relay.link]);
  const edits =
    declared.kind === "edits" ? ((values?.edits ?? (await resolved(args.edits)) ?? {}) as Props) : undefined;
  const order = edits && Object.keys(edits).filter((name) => edits[name] != null);
  const sources = isPending(args) ? await pulumi.getAllResources(pulumi.output(args)) : new Set();
  const savedAs = program.relay.savedAs(token, declared.name, await resolved(opts.parent?.urn));
  const { own, unplaced } = secrecies();
  const hints: Hints = {
    declared: { ...declared, order, secret: secrecy.isSecret || undefined },
    preview: pulumi.runtime.isDryRun(),
    savedAs,
    position: program.relay.position,
    dependent: waits || sources.size > 0,
    nearSecret: own.some(({ isSecret }) => isSecret),
    mayBeNearSecret: [...own, ...unplaced].some(({ isSecret }) => isSecret !== false),
    sums: values && Object.fromEntries(Object.entries(values).map(([name, value]) => [name, checksumOf(value)])),
    ignored: opts.ignoreChanges?.map((path) => /\w+/.exec(path)?.[0] ?? ""),
    secretOutputs: opts.additionalSecretOutputs,
    isRetained: await isRetained(opts),
    root: projectRoot(),
    upcoming,
    link,
  };
  return deflateRawSync(JSON.stringify(hints)).toString("base64");
}

/** Gives the values of some options, if they are known, and fills in whether any is a secret. */
async function read(text: Props, secrecy: Secrecy): Promise<Props | undefined> {
  if (!isPending(text)) return text;
  const [values, isSecret] = await Promise.all([
    resolved<Props>(text),
    pulumi.isSecret(pulumi.output(text)).catch(() => true),
  ]);
  if (isSecret || values) secrecy.isSecret = isSecret;
  return values;
}
