// The simulated hosts, and the timing of tools against them.
import { cpus } from "node:os";
import { startProxy } from "../test/support/proxy.mjs";
import { scratch } from "../test/support/scratch.mjs";
import { startSshd } from "../test/support/servers.mjs";
import { editsOf, reset, verify } from "./workload.mjs";

export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
const cleanUps = [];
export const context = { after: (cleanUp) => cleanUps.push(cleanUp) };
export const server = await startSshd(context);

export async function cleanUp() {
  for (const one of cleanUps.reverse()) await one();
}

export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
}

/** Each host is a port of a proxy that adds 50 ms a round trip, in front of one sshd with default limits. */
export async function jobOf(hostCount, lineCount) {
  const files = scratch(context);
  const proxies = await Promise.all(
    Array.from({ length: hostCount }, () => startProxy(context, server.connection.port, { delay: 25 })),
  );
  const hosts = proxies.map(({ port }, n) => ({
    connection: { ...server.connection, port },
    path: files.path(`h${n}`),
  }));
  return { hosts, edits: editsOf(lineCount), proxies };
}

/** Lets the tools take turns at some steps. Gives, for each tool and step, the median of every figure. */
export async function compare(tools, { proxies, ...job }, names, rounds = ROUNDS) {
  const runs = tools.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, tool] of tools.entries()) {
      reset(job);
      const steps = await tool(scratch(context), job);
      const results = {};
      for (const name of names) {
        results[name] = await measure(steps[name], proxies);
        verify(job, steps.isIdle || name === "preview" || name === "destroy" ? [] : job.edits);
      }
      runs[index].push(results);
    }
  }
  return runs.map((all) => Object.fromEntries(names.map((name) => [name, medians(all.map((one) => one[name]))])));
}

export function medians(all) {
  return Object.fromEntries(Object.keys(all[0]).map((figure) => [figure, median(all.map((one) => one[figure]))]));
}

async function measure(step, proxies) {
  for (const proxy of proxies) Object.assign(proxy, { connections: 0, roundTrips: 0 });
  const before = machineCpu();
  const figures = await step();
  // The last sessions are still ending.
  await new Promise((resolve) => setTimeout(resolve, 300));
  const perHost = (count) => proxies.reduce((sum, proxy) => sum + proxy[count], 0) / proxies.length;
  return {
    ...figures,
    hostsCpu: machineCpu() - before - figures.cpu,
    connections: perHost("connections"),
    roundTrips: perHost("roundTrips"),
  };
}

/** The CPU seconds of the whole machine. What the tool does not use goes to sshd, its shells and the proxies. */
function machineCpu() {
  return cpus().reduce((sum, { times: { user, nice, sys } }) => sum + (user + nice + sys) / 1000, 0);
}
