import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { LineInFileError, undo } from "pulumi-lineinfile/text";
import { EDITS, readCases } from "../support/cases.mjs";

const FILES = {
  "ansible-line": "line",
  "ansible-block": "block",
  "ansible-replace": "replace",
  edits: null,
  corners: null,
  settings: null,
};

for (const [file, kind] of Object.entries(FILES)) {
  describe(file, () => {
    for (const row of readCases(file)) test(row.name, () => run(EDITS[kind ?? row.edit], row));
  });
}

function run(edit, row) {
  const content = (text) => (row.bytes && text !== null ? Uint8Array.from(Buffer.from(text, "latin1")) : text);
  if (row.error) {
    const isExpected = (error) => error instanceof LineInFileError && [true, error.code].includes(row.error);
    assert.throws(() => edit(content(row.before), row.options), isExpected);
    return;
  }
  const result = edit(content(row.before), row.options);
  assert.deepEqual(result.content, content(row.after));
  assert.equal(result.changed, row.before !== row.after);
  if ("says" in row) assert.match(result.warnings?.join() ?? "", new RegExp(row.says));
  if ("found" in row) assert.equal(result.found, row.found);
  if (!row.once) assert.equal(edit(result.content, row.options).changed, false);

  const record = JSON.parse(JSON.stringify(result.undo));
  assert.deepEqual(undo(result.content, record), {
    content: content(row.before),
    changed: result.changed,
    warnings: [],
  });
  if ("meanwhile" in row) {
    const undone = undo(content(row.meanwhile), record);
    assert.deepEqual(undone.content, content(row.undone));
    if ("warns" in row) assert.equal(undone.warnings.length > 0, row.warns);
  }
}
