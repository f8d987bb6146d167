import { setTimeout as sleep } from "node:timers/promises";
import * as pulumi from "@pulumi/pulumi";
import { TYPE_PREFIX } from "../../names";
import type { Props } from "../prepare";
import { invokeUnlogged } from "../unlogged";

/** A file backend fails now and then while it rewrites its checkpoint. */
const TRIES = 4;

type Saved = { type?: string; outputs?: Props };

/** The outputs of this package's saved resources, by URN. Undefined if they cannot be read. */
export async function readSavedStack(): Promise<Map<string, Props> | undefined> {
  const [stack, project] = [pulumi.getStack(), pulumi.getProject()];
  // A backend from before stacks belonged to projects knows only the bare name.
  const fullName = `${pulumi.getOrganization()}/${project}/${stack}`;
  let failure = "";
  for (let tries = 0; tries < TRIES; tries++) {
    const stackName = tries < TRIES - 1 ? fullName : stack;
    try {
      const answer = await invokeUnlogged("pulumi:pulumi:readStackResourceOutputs", { stackName });
      const resources = answer?.getFieldsMap().get("outputs")?.getStructValue()?.getFieldsMap();
      const saved = new Map<string, Props>();
      // The answer holds every resource's secrets in clear, so nothing else of it is kept.
      resources?.forEach((value, urn) => {
        const { type, outputs } = (urn.includes(TYPE_PREFIX) ? revealed(value.toJavaScript()) : {}) as Saved;
        if (type?.startsWith(TYPE_PREFIX)) saved.set(urn, { ...outputs, diff: "", __provider: undefined });
      });
      return saved;
    } catch (error) {
      failure ||= (error as Error).message;
      if (/unrecognized function/.test(failure)) return undefined;
      await sleep(50 * 2 ** tries);
    }
  }
  void pulumi.log.warn(
    "pulumi-lineinfile could not read the stack's saved resources, so a preview shows no deletes, and a resource that " +
      `is renamed in this run may forget its original. Run again to be sure. ${failure}`,
  );
  return undefined;
}

/** Takes secrets out of their envelopes. */
function revealed(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(revealed);
  if (typeof value !== "object" || value === null) return value;
  if (pulumi.runtime.isRpcSecret(value)) return revealed((value as Props).value);
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, revealed(member)]));
}
