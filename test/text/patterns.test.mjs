import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { LineInFileError, lineInFile, replaceInFile } from "pulumi-lineinfile/text";
import { Pattern } from "../../dist/text/patterns/pattern.js";
import { readCases } from "../support/cases.mjs";

describe("Python's re.search", () => {
  for (const row of readCases("python-regex")) {
    test(`${JSON.stringify(row.pattern)} in ${JSON.stringify(row.subject)}`, () => {
      if (row.error) return assert.throws(() => new Pattern(row.pattern, "regexp"), LineInFileError);
      let found;
      try {
        found = search(row.pattern, row.subject);
      } catch (error) {
        if (row.rare && error.code === "UNSUPPORTED_PATTERN") return;
        throw error;
      }
      assert.deepEqual(found, { span: row.span, groups: row.groups.map((group) => group ?? "") });
    });
  }
});

function search(source, subject) {
  const pattern = new Pattern(source, "regexp");
  const numbers = Array.from({ length: pattern.translation.groupCount }, (_, index) => index + 1);
  for (const number of [0, ...numbers]) pattern.relyOn(number);
  const match = pattern.find(subject);
  if (!match) return { span: null, groups: [] };
  const codePoints = (end) => [...subject.slice(0, end)].length;
  assert.ok(match[0].includes(pattern.translation.literal), "a search would pass over this match");
  return {
    span: [codePoints(match.index), codePoints(match.index + match[0].length)],
    groups: numbers.map((number) => pattern.group(match, number)),
  };
}

test("a RegExp is JavaScript: it sees the bare line and has $ templates", () => {
  const edit = (regexp, line) => lineInFile("k=1\r\n", { regexp, line, backrefs: true }).content;
  assert.equal(edit(/^(?<key>K)=1$/giy, "$<key>=$12 $$ \\1 $3"), "k=k2 $ \\1 $3\r\n");
  assert.equal(edit(/\s$/, "never"), "k=1\r\n");
  assert.equal(replaceInFile("a\nb\na\n", { regexp: /^a$/, replace: "[$&]" }).content, "[a]\nb\n[a]\n");
});

test("a runaway pattern is stopped and named", () => {
  assert.throws(() => lineInFile(`${"a".repeat(60)}!\n`, { regexp: "^(a+)+$", line: "x" }), {
    code: "PATTERN_TIMEOUT",
    message: /regexp “\^\(a\+\)\+\$” was stopped/,
  });
  assert.equal(lineInFile("a\n", { regexp: "^a", line: "ab" }).content, "ab\n");
});
