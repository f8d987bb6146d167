import assert from "node:assert/strict";
import { test } from "node:test";
import { operationIn } from "../../dist/provider/run/command-line.js";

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
