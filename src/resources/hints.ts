import { deflateRawSync } from "node:zlib";
import * as pulumi from "@pulumi/pulumi";
import type { Declared, Hints } from "../provider/inputs/hints";
import type { Member } from "./order/member";
import { isPending, type Props, resolved } from "./prepare";
import { Program } from "./program";

/** Gathers what only the program knows about a resource. It settles when it is that resource's turn on its file. */
export async function packHints(
  declared: Declared,
  args: Props,
  hasPrerequisites: boolean,
  member: Member,
): Promise<string> {
  const program = Program.current();
  const waits = hasPrerequisites || program.isUnderWay;
  const text = { ...args, connection: undefined, become: undefined, path: undefined };
  const secret = isPending(text) ? pulumi.isSecret(pulumi.output(text)).catch(() => true) : Promise.resolve(false);
  const place = await program.takeTurn(member, args, secret, hasPrerequisites);

  const edits = declared.kind === "edits" ? ((await resolved<Props>(args.edits)) ?? {}) : undefined;
  const order = edits && Object.keys(edits).filter((name) => edits[name] != null);
  const sources = isPending(args) ? await pulumi.getAllResources(pulumi.output(args)) : new Set();
  const hints: Hints = {
    declared: { ...declared, order, secret: (await secret) || undefined },
    preview: pulumi.runtime.isDryRun(),
    dependent: waits || sources.size > 0,
    ...place,
    link: await program.relay.link,
  };
  return deflateRawSync(JSON.stringify(hints)).toString("base64");
}
