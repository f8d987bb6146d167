import assert from "node:assert/strict";
import { test } from "node:test";
import * as pulumi from "@pulumi/pulumi";
import { checkInputs } from "../../dist/provider/inputs/check-inputs.js";
import { Deployment } from "../support/deployment.mjs";

const GOOD = { connection: "local", path: "/f", line: "x" };
const messages = (inputs, kind = "line") => checkInputs(kind, inputs).map(({ message }) => message);

for (const [bad, expected] of [
  [{ connection: undefined }, /connection is required/],
  [{ connection: "web1" }, /must be "local" or an object/],
  [{ connection: { host: "" } }, /connection\.host must be/],
  [{ connection: { host: "admin@web1" } }, /no user or port/],
  [{ connection: { host: "h", username: "u" } }, /Did you mean connection\.user\?/],
  [{ connection: { host: "h", proxy: { port: 22 } } }, /connection\.proxy\.host is required/],
  [{ connection: { host: "h", hostKey: "abc" } }, /hostKey must be a public key/],
  [{ connection: { host: "h", privateKey: "k", privateKeyPath: "p" } }, /not both/],
  [{ connection: { host: "h", ssh: "h" } }, /only one of connection\.host, ssh and command/],
  [{ connection: { ssh: "h", user: "u" } }, /options here are ssh, args/],
  [{ connection: { ssh: "h", args: ["-v", "other"] } }, /only options.*Word 2/],
  [{ connection: { ssh: "h", args: ["-vl"] } }, /ends with -l, which needs a value/],
  [{ connection: { ssh: "h", args: ["-4S", "socket"] } }, /cannot have -S/],
  [{ connection: { command: "docker exec -i app" } }, /must be an array of words/],
  [{ connection: { command: [] } }, /must start with a program/],
  [{ become: "yes" }, /true, false or an object/],
  [{ become: { password: "pw\n" } }, /one line/],
  [{ path: "~bob/f" }, /only ~\/ is expanded/],
  [{ regex: "a" }, /Did you mean regexp\?/],
  [{ search_string: "a" }, /Did you mean searchString\?/],
  [{ regexp: {} }, /pulumi\.output\(\) empties it/],
  [{ within: { from: "a" } }, /options here are after, before/],
  [{ validate: "visudo -c" }, /holds %s/],
  [{ validate: "cat %s | lint" }, /For pipes, use sh -c/],
  [{ attributes: "+q" }, /letters of chattr/],
  [{ backup: { keep: 0 } }, /backup\.keep must be/],
  [{ timeout: 0 }, /seconds/],
  [{ fallbackLine: "y" }, /needs backrefs/],
]) {
  test(`${JSON.stringify(bad)} is refused`, () => {
    const found = messages({ ...GOOD, ...bad });
    assert.equal(found.length, 1, found.join("\n"));
    assert.match(found[0], expected);
  });
}

test("unknown values are let through, and known ones beside them are still checked", () => {
  const unknown = pulumi.runtime.unknownValue;
  assert.deepEqual(
    messages({
      connection: { host: unknown, port: unknown },
      path: unknown,
      state: unknown,
      mode: unknown,
      within: unknown,
    }),
    [],
  );
  assert.deepEqual(messages({ ...GOOD, line: unknown, insertAfter: "a", insertBefore: "b" }), [
    "Give insertAfter or insertBefore, not both.",
  ]);
});

test("the problems of an EditsInFile name their edits", () => {
  const edits = {
    a: { kind: "lines" },
    b: { line: "x", validate: "true %s" },
    c: { kind: "item", key: "K" },
    1: { line: "x" },
  };
  const found = messages({ connection: "local", path: "/f", edits }, "edits").join("\n");
  assert.match(
    found,
    /named 1 to the front.*\nedits\.a: kind must be.*\nedits\.b: validate is for the whole file.*\nedits\.c: item is required/,
  );
});

test("no name inside secret edits is in a problem", async () => {
  const edits = { SECRET1: { SECRET2: 1, line: "x", within: { SECRET3: "a" } } };
  const program = { r: { kind: "edits", secret: true, connection: "local", path: "/f", edits } };
  const { message } = await new Deployment().preview(program).catch((error) => error);
  assert.equal(message.match(/Unknown option \[secret\]/g).length, 2);
  assert.doesNotMatch(message, /SECRET/);
});
