// Our own share of many resources on one file: the provider is called with no engine, on a local file.
import { Deployment } from "../test/support/deployment.mjs";
import { scratch } from "../test/support/scratch.mjs";
import { context, median, ROUNDS } from "./measure.mjs";
import { editsOf, reset, verify } from "./workload.mjs";

/** By step: the provider's CPU milliseconds a resource. The file has 2,000 lines, whatever the count. */
export async function costEach(count) {
  const path = scratch(context).path("file");
  const job = { hosts: [{ connection: "local", path }], edits: editsOf(count), lines: 2000 };
  const program = Object.fromEntries(job.edits.map(({ name, ...edit }) => [name, { ...job.hosts[0], ...edit }]));
  const deployment = new Deployment();
  const steps = {
    preview: () => deployment.preview(program),
    apply: () => deployment.up(program),
    "no-change preview": () => deployment.preview(program),
    destroy: () => deployment.destroy(),
  };
  const costs = Object.keys(steps).map((name) => [name, []]);
  for (let round = 0; round < ROUNDS; round++) {
    reset(job);
    for (const [name, all] of costs) {
      const before = process.cpuUsage();
      await steps[name]();
      const { user, system } = process.cpuUsage(before);
      all.push((user + system) / 1000 / count);
      verify(job, name === "preview" || name === "destroy" ? [] : job.edits);
    }
  }
  return Object.fromEntries(costs.map(([name, all]) => [name, median(all)]));
}
