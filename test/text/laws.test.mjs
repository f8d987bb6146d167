import assert from "node:assert/strict";
import { test } from "node:test";
import { diffArrays } from "diff";
import fc from "fast-check";
import { LineInFileError, undo } from "pulumi-lineinfile/text";
import { bytes, edit, RUNS, text } from "../support/arbitraries.mjs";
import { EDITS } from "../support/cases.mjs";

/** Applies an edit, and skips the run if it is refused. */
function apply(content, [kind, options]) {
  try {
    return EDITS[kind](content, { ...options, create: true });
  } catch (error) {
    if (!(error instanceof LineInFileError)) throw error;
    return fc.pre(false);
  }
}

const law = (name, ...property) => test(name, () => fc.assert(fc.property(...property), RUNS));
const saved = (record) => JSON.parse(JSON.stringify(record));
const file = fc.option(bytes, { freq: 10 });

law("law 1: a second apply changes nothing", file, edit, (content, [kind, options]) => {
  const once = apply(content, [kind, options]).content;
  const twice = EDITS[kind](once, { ...options, create: true });
  assert.deepEqual([twice.content, twice.changed], [once, false]);
});

law("law 2: every line that an edit does not own keeps its bytes and its order", text, edit, (content, chosen) => {
  const result = apply(content, chosen);
  const rawLines = (whole) => whole.match(/[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g) ?? [];
  const gone = diffArrays(rawLines(content), rawLines(result.content)).flatMap((part) =>
    part.removed ? part.value : [],
  );
  const owned = result.undo.entries[0].marks.flatMap((mark) => mark.old);
  const finalNewline = Number("open" in result.undo);
  assert.ok(gone.length <= owned.length + finalNewline, `${JSON.stringify(gone)} went`);
  assert.equal(result.changed, result.content !== content);
});

law("law 2: the encoding and the BOM stay", text, edit, (content, chosen) => {
  const expected = `\ufeff${apply(content, chosen).content}`;
  for (const encoding of ["utf8", "utf16le"]) {
    assert.deepEqual(apply(Buffer.from(`\ufeff${content}`, encoding), chosen).content, Buffer.from(expected, encoding));
  }
});

law("law 3: undo gives the original bytes", file, edit, (content, chosen) => {
  const result = apply(content, chosen);
  assert.deepEqual(undo(result.content, saved(result.undo)), { content, changed: result.changed, warnings: [] });
});

law("law 3: a sequence is undone last first", bytes, fc.array(edit, { maxLength: 5 }), (original, edits) => {
  let content = original;
  const records = edits.map((chosen) => {
    const result = apply(content, chosen);
    content = result.content;
    return result.undo;
  });
  for (const record of records.reverse()) content = undo(content, saved(record)).content;
  assert.deepEqual(content, original);
});

law("law 4: a line that someone adds survives the undo", text, edit, fc.nat(), (anyEndings, chosen, where) => {
  const content = `${anyEndings.replace(/\r\n?/g, "\n")}\nlast\n`;
  const result = apply(content, chosen);
  const lines = result.content.split("\n");
  const at = where % lines.length;
  let shift = 0;
  const splitsOurText = result.undo.entries[0].marks.some(({ role, old, alone, ...mark }) => {
    const [start, length] = [mark.at + shift, role ? 0 : alone.length];
    shift += length - old.length;
    return at > start && at < start + length;
  });
  fc.pre(!splitsOurText && result.content.endsWith("\n"));

  const undone = undo(lines.toSpliced(at, 0, "theirs").join("\n"), result.undo).content.split("\n");
  assert.deepEqual(undone.toSorted(), [...content.split("\n"), "theirs"].sort());
});

law("law 4: our line stays, with a warning, once someone has changed it", text, (content) => {
  const result = apply(content, ["line", { regexp: "^a=", line: "a=ours" }]);
  const theirs = result.content.replace("a=ours", "a=theirs");
  const { content: undone, warnings } = undo(theirs, result.undo);
  assert.deepEqual([undone, warnings.length], [theirs, 1]);
});
