import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";

const at = (path) => new URL(`../../${path}`, import.meta.url);
const read = (path) => readFileSync(at(path), "utf8");
const pages = readdirSync(at("docs")).map((name) => `docs/${name}`);

test("docs/errors.md lists exactly the error codes", () => {
  const codes = new Set((read("src/text/error.ts") + read("src/host/error.ts")).match(/(?<=\| ")[A-Z_]+/g));
  assert.deepEqual(
    read("docs/errors.md")
      .match(/(?<=^\| `)[A-Z_]+/gm)
      .sort(),
    [...codes].sort(),
  );
});

test("the README lists every page, and every link leads somewhere", () => {
  for (const page of pages) assert.ok(read("README.md").includes(`(${page})`), page);
  for (const page of ["README.md", ...pages]) {
    for (const [, target] of read(page)
      .replace(/```[^]*?```|`.*?`/g, "")
      .matchAll(/\]\((?!https?:|#)([^)#]+)/g)) {
      assert.ok(existsSync(new URL(target, at(page))), `${page} links to ${target}`);
    }
  }
});

test("the lock file holds no registry addresses", () => {
  assert.doesNotMatch(read("package-lock.json"), /"resolved":/);
});
