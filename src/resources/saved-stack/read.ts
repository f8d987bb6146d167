import { setTimeout as sleep } from "node:timers/promises";
import * as pulumi from "@pulumi/pulumi";
import type { Props } from "../prepare";

const TYPE_PREFIX = "pulumi-nodejs:dynamic/lineinfile:";
/** A file backend fails now and then while it rewrites its checkpoint. */
const TRIES = 4;

type Answer = { outputs?: Record<string, { type?: string; outputs?: Props }> } | undefined;

/** The outputs of this package's saved resources, by URN. Undefined if they cannot be read. */
export async function readSavedStack(): Promise<Map<string, Props> | undefined> {
  const [stack, project] = [pulumi.getStack(), pulumi.getProject()];
  // A backend from before stacks belonged to projects knows only the bare name.
  const names = [`${pulumi.getOrganization()}/${project}/${stack}`, stack];
  let failure = "";
  for (let tries = 0; tries < TRIES; tries++) {
    const stackName = names[tries === TRIES - 1 ? 1 : 0];
    try {
      const answer = (await pulumi.runtime.invoke("pulumi:pulumi:readStackResourceOutputs", { stackName })) as Answer;
      // The answer holds every resource's secrets in clear, so nothing else of it is kept.
      const ours = Object.entries(answer?.outputs ?? {}).filter(([, { type }]) => type?.startsWith(TYPE_PREFIX));
      return new Map(ours.map(([urn, { outputs }]) => [urn, { ...outputs, diff: "", __provider: undefined }]));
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
