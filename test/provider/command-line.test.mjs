import assert from "node:assert/strict";
import { test } from "node:test";
import { flagsIn, operationIn, selectionIn } from "../../dist/provider/run/command-line.js";

test("an operation is whole only if every flag is known to spare nothing", () => {
  for (const [line, stack] of [
    ["destroy", undefined],
    ["destroy -y -p 1 -s prod", "prod"],
    ["up --parallel=1 --stack=org/p/dev --yes", "org/p/dev"],
  ])
    assert.deepEqual(
      operationIn(line.split(" ")),
      { isDestroy: line.startsWith("destroy"), isWhole: true, stack },
      line,
    );
  for (const line of [
    "destroy --target=urn",
    "destroy -t urn",
    "destroy -yt urn",
    "destroy -turn",
    "destroy --exclude-protected",
    "up --continue-on-error",
    "up --plan file",
    "up --a-later-flag",
  ])
    assert.equal(operationIn(line.split(" ")).isWhole, false, line);
  assert.equal(operationIn(["preview"]), undefined);
});

test("knows the resources that --exclude names, by URN or by wildcard", () => {
  const urn = "urn:pulumi:dev::app::pulumi-nodejs:dynamic/lineinfile:LineInFile::root.login";
  for (const [flags, isExcluded] of [
    [`--exclude ${urn}`, true],
    [`--exclude other --exclude=${urn}`, true],
    ["-x **::root.*", true],
    ["--exclude urn:pulumi:*::app::**", true],
    ["--exclude *::root.login", false],
    [`--exclude ${urn.replace("root.", "root-")}`, false],
    [`--exclude ${urn.slice(0, -1)}`, false],
    [`--replace ${urn}`, false],
  ])
    assert.equal(selectionIn(`up ${flags}`.split(" ")).excludes(urn), isExcluded, flags);
});

test("knows a command that may spare resources without naming them", () => {
  for (const [flags, maySpareAny] of [
    ["--target urn", true],
    ["-t=urn", true],
    ["-yt urn", true],
    ["--target-replace=urn", true],
    ["--exclude urn --exclude-dependents", true],
    ["--tracing x --exclude urn", false],
  ])
    assert.equal(selectionIn(`preview ${flags}`.split(" ")).maySpareAny, maySpareAny, flags);
});

test("reads the flags that the environment gives", () => {
  const env = { PULUMI_OPTION_EXCLUDE: "a,b", PULUMI_OPTION_EXCLUDE_DEPENDENTS: "false", PULUMI_HOME: "c" };
  assert.deepEqual(flagsIn(env), ["--exclude=a", "--exclude=b"]);
  assert.equal(selectionIn(flagsIn({ PULUMI_OPTION_EXCLUDE_DEPENDENTS: "true" })).maySpareAny, true);
});
