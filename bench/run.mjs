// npm run bench [-- SECTION...]. docs/performance.md describes the sections and the method.
import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { scratch, sh } from "../test/support/scratch.mjs";
import { engineRows } from "./engine.mjs";
import { costEach } from "./growth.mjs";
import { cleanUp, compare, context, jobOf, medians, ROUNDS, server } from "./measure.mjs";
import * as tools from "./tools.mjs";
import { editsOf, reset, verify } from "./workload.mjs";

const [floor, savingFloor, lines, edits] = ["floor", "saving floor", "lines", "edits"].map(tools.pulumi);
const fixed = (number) => number.toFixed(1);
const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
const heading = (title, ...cells) => (console.log(`\n${title}\n`), row(...cells), row(...cells.map(() => "---")));
const BESIDE = ["floor (s)", "ours (s)", "ratio", "floor's CPU (s)", "our CPU (s)", "ratio"];
const beside = (least, ours) =>
  ["seconds", "cpu"].flatMap((one) => [fixed(least[one]), fixed(ours[one]), (ours[one] / least[one]).toFixed(2)]);

const SECTIONS = {
  async rivals() {
    const { bin, versions } = tools.installRivals(scratch(context));
    heading("Seconds to apply / with no change", "hosts x lines", ...versions, "an EditsInFile a host");
    for (const size of [
      [1, 1],
      [1, 100],
      [20, 10],
    ]) {
      const [job, names] = [await jobOf(...size), ["apply", "no change"]];
      const rivals = await compare([tools.ansible(bin), tools.pyinfra(bin)], job, names, 1);
      const all = [...rivals, ...(await compare([edits], job, names))];
      row(size.join(" x "), ...all.map((one) => names.map((name) => fixed(one[name].seconds)).join(" / ")));
    }
  },

  async floor() {
    const more = ["hosts' CPU (s)", "logins a host", "round trips a host"];
    heading("A LineInFile a line, beside the floor", "hosts x lines", "step", ...BESIDE, ...more);
    const profile = [];
    for (const size of [
      [1, 100],
      [20, 10],
      [200, 1],
    ]) {
      const names = ["preview", "apply", "no-change preview", "destroy"];
      const [least, ours, saving] = await compare([floor, lines, savingFloor], await jobOf(...size), names);
      for (const name of names) {
        const { hostsCpu, connections, roundTrips } = ours[name];
        row(
          size.join(" x "),
          name,
          ...beside(least[name], ours[name]),
          ...[hostsCpu, connections, roundTrips].map(fixed),
        );
        const shares = ["engine", "program", "provider"].map((part) =>
          [least, saving, ours].map((one) => fixed(one[name][part])).join(" / "),
        );
        profile.push([size.join(" x "), name, ...shares, (ours[name].cpu / saving[name].cpu).toFixed(2)]);
      }
    }
    const parts = ["engine", "program", "provider", "ours to the saving floor"];
    heading("CPU seconds of the floor / the saving floor / ours", "hosts x lines", "step", ...parts);
    for (const cells of profile) row(...cells);
  },

  async crowd() {
    heading("Ten lines beside 2,000 other resources", "step", ...BESIDE);
    const job = { ...(await jobOf(1, 10)), proxies: undefined, others: 2000 };
    reset(job);
    const stacks = [await floor(scratch(context), job), await lines(scratch(context), job)];
    for (const stack of stacks) await stack["apply, saving once"]();
    verify(job, job.edits);
    const runs = stacks.map(() => []);
    for (let round = 0; round < ROUNDS; round++)
      for (const [index, stack] of stacks.entries()) runs[index].push(await stack.preview());
    row("no-change preview", ...beside(...runs.map(medians)));
  },

  async growth() {
    heading("The provider's CPU for each resource on one file (ms)", "step", "of 100", "of 1,000", "ratio");
    const [few, many] = [await costEach(100), await costEach(1000)];
    for (const name in few) row(name, fixed(few[name]), fixed(many[name]), fixed(many[name] / few[name]));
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
    const steps = await lines(files, {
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
  await cleanUp();
}
