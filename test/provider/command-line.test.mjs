import assert from "node:assert/strict";
import { test } from "node:test";
import { wholeOperationIn } from "../../dist/provider/run/command-line.js";

test("an operation is whole only if every flag is known to spare nothing", () => {
  for (const [line, stack] of [
    ["destroy", undefined],
    ["destroy -y -p 1 -s prod", "prod"],
    ["up --parallel=1 --stack=org/p/dev --yes", "org/p/dev"],
  ])
    assert.deepEqual(wholeOperationIn(line.split(" ")), { isDestroy: line.startsWith("destroy"), stack }, line);
  for (const line of [
    "destroy --target=urn",
    "destroy -t urn",
    "destroy -yt urn",
    "destroy -turn",
    "destroy --exclude-protected",
    "up --continue-on-error",
    "up --plan file",
    "up --a-later-flag",
    "preview",
  ])
    assert.equal(wholeOperationIn(line.split(" ")), undefined, line);
});
