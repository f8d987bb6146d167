// npm run bench [-- rivals | floor | fleet | engine | memory]. docs/performance.md describes the method.
import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { startProxy } from "../test/support/proxy.mjs";
import { scratch, sh } from "../test/support/scratch.mjs";
import { startSshd } from "../test/support/servers.mjs";
import { engineRows } from "./engine.mjs";
import * as tools from "./tools.mjs";
import { editsOf, reset, verify } from "./workload.mjs";

const cleanUps = [];
const context = { after: (cleanUp) => cleanUps.push(cleanUp) };
const server = await startSshd(context);
const fixed = (number) => number.toFixed(1);
const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
const heading = (title, ...cells) => (console.log(`\n${title}\n`), row(...cells), row(...cells.map(() => "---")));

/** Each host is a port of a proxy that adds 50 ms a round trip, in front of one sshd with default limits. */
async function jobOf(hostCount, lineCount) {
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

/** Times some of a tool's steps, and checks the files after each. */
async function measure(tool, { proxies, ...job }, names) {
  reset(job);
  const steps = await (typeof tool === "string"
    ? tools.pulumi(tool, scratch(context), job)
    : tool(scratch(context), job));
  const results = {};
  for (const name of names) {
    for (const proxy of proxies) Object.assign(proxy, { connections: 0, roundTrips: 0 });
    const seconds = await steps[name]();
    verify(job, tool === "floor" || name === "preview" || name === "destroy" ? [] : job.edits);
    const perHost = (count) => proxies.reduce((sum, proxy) => sum + proxy[count], 0) / proxies.length;
    results[name] = { seconds, connections: perHost("connections"), roundTrips: perHost("roundTrips") };
  }
  return results;
}

const SECTIONS = {
  async rivals() {
    const { bin, versions } = tools.installRivals(scratch(context));
    const all = [
      (...args) => tools.ansible(bin, ...args),
      (...args) => tools.pyinfra(bin, ...args),
      "floor",
      "lines",
      "edits",
    ];
    heading(
      "Seconds to apply / with no change",
      "hosts x lines",
      ...versions,
      "floor",
      "a LineInFile a line",
      "an EditsInFile a host",
    );
    for (const [hosts, lines] of [
      [1, 1],
      [1, 100],
      [20, 10],
    ]) {
      const [job, cells] = [await jobOf(hosts, lines), []];
      for (const tool of all)
        cells.push(
          Object.values(await measure(tool, job, ["apply", "no change"]))
            .map(({ seconds }) => fixed(seconds))
            .join(" / "),
        );
      row(`${hosts} x ${lines}`, ...cells);
    }
  },

  async floor() {
    heading(
      "A LineInFile a line, beside the floor",
      "hosts x lines",
      "step",
      "floor (s)",
      "ours (s)",
      "1.25 x floor + 1",
      "connections a host",
      "round trips a host",
    );
    for (const [hosts, lines] of [
      [12, 5],
      [20, 10],
    ]) {
      const [job, names] = [await jobOf(hosts, lines), ["preview", "apply", "no-change preview", "destroy"]];
      const [floor, ours] = [await measure("floor", job, names), await measure("lines", job, names)];
      for (const name of names) {
        const [{ seconds: least }, { seconds, connections, roundTrips }] = [floor[name], ours[name]];
        row(`${hosts} x ${lines}`, name, ...[least, seconds, 1.25 * least + 1, connections, roundTrips].map(fixed));
      }
    }
  },

  async fleet() {
    heading(
      "One line on each host",
      "hosts",
      "step",
      "floor (s)",
      "ours (s)",
      "our share (ms a host)",
      "connections a host",
    );
    for (const hosts of [50, 200]) {
      const [job, names] = [await jobOf(hosts, 1), ["preview", "apply"]];
      const [floor, ours] = [await measure("floor", job, names), await measure("lines", job, names)];
      for (const name of names) {
        const [{ seconds: least }, { seconds, connections }] = [floor[name], ours[name]];
        row(
          hosts,
          name,
          fixed(least),
          fixed(seconds),
          Math.round(((seconds - least) * 1000) / hosts),
          connections.toFixed(2),
        );
      }
    }
  },

  engine() {
    heading("The engine alone", "job", "500,000 lines (ms)", "1,000,000 lines (ms)", "growth");
    for (const cells of engineRows()) row(...cells);
  },

  async memory() {
    heading("The provider's peak memory (Linux)", "file (MB)", "step", "peak (MB)", "150 + 8 x size");
    const files = scratch(context);
    const path = files.write(
      "big",
      Array.from({ length: 1_000_000 }, (_, n) => `setting${n}=`.padEnd(49, "x") + "\n").join(""),
    );
    const size = statSync(path).size;
    const steps = await tools.pulumi("lines", files, {
      hosts: [{ connection: server.connection, path }],
      edits: editsOf(6),
    });
    for (const name of ["preview", "apply", "destroy"]) {
      let peak = 0;
      const watch = setInterval(() => {
        const status = sh("for pid in $(pgrep -f '[d]ynamic-provider'); do cat /proc/$pid/status || true; done");
        for (const [, kilobytes] of status.matchAll(/VmHWM:\s+(\d+)/g)) peak = Math.max(peak, kilobytes * 1024);
      }, 50);
      await steps[name]().finally(() => clearInterval(watch));
      assert.equal(readFileSync(path, "latin1").includes("extra1=new"), name === "apply");
      row(size / 1e6, name, Math.round(peak / 1e6), 150 + (8 * size) / 1e6);
    }
  },
};

try {
  console.log(
    `${cpus().length} x ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
  );
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS)) await SECTIONS[name]();
} finally {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
}
