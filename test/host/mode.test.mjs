import assert from "node:assert/strict";
import { chmodSync, statSync } from "node:fs";
import { test } from "node:test";
import { modeProblem, resolveMode } from "../../dist/host/files/mode.js";
import { scratch, sh } from "../support/scratch.mjs";

test("symbolic modes give what chmod gives", (t) => {
  const path = scratch(t).write("f", "");
  for (const mode of [
    "u=rw,g=r,o=",
    "go-rwx",
    "a+X",
    "g=u",
    "u+s,g+s",
    "+x",
    "=r",
    "ug+w-x",
    "o=g,u-w",
    "0640",
    "755",
  ]) {
    for (const current of [0o644, 0o750, 0o4711]) {
      chmodSync(path, current);
      sh('umask 027; chmod "$1" "$2"', mode, path);
      assert.equal(
        resolveMode(mode, current, 0o027),
        statSync(path).mode & 0o7777,
        `${mode} on ${current.toString(8)}`,
      );
    }
  }
});

test("a number that is forgotten octal is refused, and a real mode is not", () => {
  for (const mode of [644, 600, 640, 755, 777, 400, 440, 444, 500, 604, 660, 2755])
    assert.match(modeProblem(mode), /looks like octal/);
  for (const mode of [0o644, 0o600, 0o640, 0o755, 0o777, 0o400, 0o440, 0o444, 0o664, 0o2750, 0o4755, 0])
    assert.equal(modeProblem(mode), undefined);
  for (const mode of ["0999", "rw", "u+q", "", -1, 1.5, true]) assert.match(modeProblem(mode), /must be octal/);
});
