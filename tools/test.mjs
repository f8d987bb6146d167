// `npm test`: builds, then runs every check. With a name, it runs one of the slow suites instead.
import { spawn } from "node:child_process";
import { readdirSync } from "node:fs";
import { pulumiPath } from "./pulumi-cli.mjs";

function run(title, command, ...args) {
  console.log(`\n# ${title}`);
  return new Promise((resolve) =>
    spawn(command, args, { stdio: "inherit" }).on("close", (code) => resolve(code === 0 ? [] : [title])),
  );
}

function tests(title, ...folders) {
  const files = folders.flatMap((folder) =>
    readdirSync(`test/${folder}`)
      .filter((name) => name.endsWith(".test.mjs"))
      .map((name) => `test/${folder}/${name}`),
  );
  return [
    title,
    process.execPath,
    "--test",
    // The quick tests often wait for a server or a timer.
    `--test-concurrency=${folders.length > 1 ? 3 : 2}`,
    "--test-timeout=1800000",
    "--test-reporter=spec",
    ...files,
  ];
}

const QUICK = [
  ["format", "prettier", "--check", "."],
  ["lint", "eslint", "."],
  ["types of the examples", "tsc", "-p", "examples"],
  ["types as users see them", "tsc", "-p", "test"],
  ["docs/reference.md is up to date", process.execPath, "tools/reference.mjs"],
  ["package layout", "publint", "--strict", "--pack", "npm"],
  ["package types", "attw", "--pack", "."],
  tests("quick tests", "text", "model", "host", "provider", "resources", "docs"),
];

const SUITES = {
  all: { steps: QUICK, withCli: tests("stack tests", "stack") },
  package: { steps: [], withCli: tests("install tests", "package") },
  long: { steps: [], withCli: tests("long stack tests", "long") },
  sweep: { steps: [tests("kill sweep", "sweep")] },
};
const { steps, withCli } = SUITES[process.argv[2] ?? "all"];

// A cold build of the Pulumi CLI takes minutes, so it runs beside the checks that do not need it.
const cli =
  withCli &&
  pulumiPath().then(
    () => [],
    (error) => (console.error(error.message), ["Pulumi CLI"]),
  );
const failed = await run("build and type check", process.execPath, "tools/build.mjs");
if (failed.length === 0) {
  for (const step of steps) failed.push(...(await run(...step)));
  if (withCli) {
    const missing = await cli;
    failed.push(...(missing.length > 0 ? missing : await run(...withCli)));
  }
}
console.log(failed.length > 0 ? `\nFailed: ${failed.join(", ")}` : "\nAll checks passed.");
process.exitCode = failed.length > 0 ? 1 : 0;
