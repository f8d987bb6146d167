// Installs the package into projects outside the checkout, as the README says to, and runs a stack in each.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { test } from "node:test";
import { promisify } from "node:util";
import { ROOT, scratchSettings } from "../../tools/scratch-stack.mjs";
import { needs } from "../support/needs.mjs";
import { scratch, sh } from "../support/scratch.mjs";
import { startServer } from "../support/servers.mjs";

const PULUMI = "@pulumi/pulumi@3.248.0";
const BODY = `
  const { settings, args } = JSON.parse(process.env.JOB);
  const program = async () => void new LineInFile("r", args);
  LocalWorkspace.createOrSelectStack({ stackName: "dev", projectName: "scratch", program }, settings).then(async (stack) => {
    const seen = { engine: lineInFile("", { line: "x" }).content, previewed: (await stack.preview()).stdout.includes("+added") };
    for (const operation of ["up", "destroy"]) seen[operation] = await stack[operation]().then(() => readFileSync(args.path, "utf8"));
    console.log(JSON.stringify(seen));
  });`;
const IMPORTS = {
  LocalWorkspace: "@pulumi/pulumi/automation/index.js",
  LineInFile: "pulumi-lineinfile",
  lineInFile: "pulumi-lineinfile/text",
  readFileSync: "node:fs",
};
const header = (line) =>
  Object.entries(IMPORTS)
    .map(([name, from]) => line(name, from))
    .join("\n");
const PROGRAMS = {
  "main.cjs": header((name, from) => `const { ${name} } = require("${from}");`) + BODY,
  "main.mjs": header((name, from) => `import { ${name} } from "${from}";`) + BODY,
};

// npm passes its own project's settings down in the environment.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_(local_prefix|user_agent))/.test(name),
  ),
);
const run = (cwd, file, args, more) =>
  promisify(execFile)(file, args, { cwd, env: { ...env, PATH: process.env.PATH, ...more } });

test("the installed package", needs("git"), async (t) => {
  const [{ connection }, sources] = [await startServer(t), scratch(t)];
  const copy = 'cd "$1" && git ls-files -z --cached --others --exclude-standard | xargs -0 cp --parents -t "$2"';
  const commit =
    'cd "$2" && git init -q && git add -A && git -c user.name=test -c user.email=test@example.test commit -qm test';
  sh(`mkdir "$2" && ${copy} && ${commit}`, ROOT, sources.path("repository"));
  const tarball = sh('cd "$1" && npm pack --silent --pack-destination "$2"', ROOT, sources.root).trim();

  await t.test("the tarball holds only what users need", () => {
    const top = new Set(sh('tar -tzf "$1"', sources.path(tarball)).match(/(?<=^package\/)[^/\n]+/gm));
    assert.deepEqual([...top].sort(), ["LICENSE", "README.md", "dist", "docs", "package.json"]);
  });

  const git = `git+file://${sources.path("repository")}`;
  const allowed = `pulumi-lineinfile@${git}#${sh('git -C "$1" rev-parse HEAD', sources.path("repository")).trim()}`;
  const managers = { npm: ["npm", "install"], pnpm: [`${ROOT}node_modules/.bin/pnpm`, "add"] };
  for (const [manager, [file, verb]] of Object.entries(managers)) {
    for (const [form, source] of Object.entries({
      tarball: sources.path(tarball),
      git,
    })) {
      await t.test(`from a ${form}, with ${manager}, for CommonJS and ES modules`, async (inner) => {
        const project = scratch(inner);
        project.write(
          "package.json",
          JSON.stringify({ name: "user", private: true, pnpm: { onlyBuiltDependencies: [allowed] } }),
        );
        await run(project.root, file, [verb, PULUMI, source]);
        for (const [name, text] of Object.entries(PROGRAMS)) {
          const settings = await scratchSettings(scratch(inner).root, project.root);
          const JOB = JSON.stringify({
            settings,
            args: { connection, path: project.write("f", "old\n"), line: "added" },
          });
          const { stdout } = await run(project.root, process.execPath, [project.write(name, text)], { JOB });
          assert.deepEqual(JSON.parse(stdout), {
            engine: "x\n",
            previewed: true,
            up: "old\nadded\n",
            destroy: "old\n",
          });
        }
      });
    }
  }
});
