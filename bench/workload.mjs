// The same job for every tool: in a file of 200 lines on each host, half of the edits replace a line and half add one.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";

const linesOf = (length = 200) => Array.from({ length }, (_, n) => `setting${n}=old`);

export function editsOf(count) {
  const names = Array.from({ length: count }, (_, n) => (n % 2 === 0 ? `setting${n}` : `extra${n}`));
  return names.map((name) => ({ name, regexp: `^${name}=`, line: `${name}=new` }));
}

export function reset({ hosts, lines }) {
  for (const { path } of hosts) writeFileSync(path, `${linesOf(lines).join("\n")}\n`);
}

/** Fails unless every file holds exactly these edits. */
export function verify({ hosts, lines }, edits) {
  const replaced = linesOf(lines).map((line) => edits.find(({ name }) => line.startsWith(`${name}=`))?.line ?? line);
  const added = edits.map(({ line }) => line).filter((line) => !replaced.includes(line));
  for (const { path } of hosts)
    assert.equal(readFileSync(path, "utf8"), `${[...replaced, ...added].join("\n")}\n`, path);
}
