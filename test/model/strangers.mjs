// Other people's edits. Each is made to the file and to the original that destroy must give.
import assert from "node:assert/strict";
import { compileEdit } from "../../dist/text/edits/kinds.js";

export const THEIRS = /^# theirs \d+/;
export const linesOf = (content) => content.match(/.*\r?\n|.+/g) ?? [];
const bare = (line) => line.replace(/\r?\n$/, "");
const editsOf = new WeakMap();

export class Strangers {
  #count = 0;
  /** Any more, and a place could lose all its neighbours. It is then left alone, with a warning. */
  #removals = 2;
  /** Someone's line stands where the original's last one is hidden. It may as well be below, which gives that a newline. */
  #isEndInDoubt = false;

  constructor(random, file, original) {
    Object.assign(this, { random, file, original, eol: original.includes("\r") ? "\r\n" : "\n" });
    const versions = () => file.slots.flatMap((slot) => slot.versions);
    if (!editsOf.has(file))
      editsOf.set(
        file,
        versions().map(({ kind = "line", ...options }) => compileEdit(kind, options)),
      );
    this.edits = editsOf.get(file);
  }

  /** Whether no edit has any business with a line. */
  #isInert(line) {
    const matters = (edit) => (["replace", "setting"].includes(edit.kind) ? edit.targets(line) : edit.concerns(line));
    return line.trim() !== "" && !this.edits.some(matters);
  }

  /** Adds a line beside one that is nobody's, or changes or deletes that one. */
  edit(content) {
    const isUnique = (text, line) => linesOf(text).filter((other) => other === line).length === 1;
    const isFit = (line) =>
      line.endsWith("\n") && isUnique(content, line) && isUnique(this.original, line) && this.#isInert(bare(line));
    const anchor = this.random.pick(linesOf(this.original).filter((line) => !/^[*[]/.test(line) && isFit(line)));
    if (!anchor) return undefined;
    const theirs = `# theirs ${this.#count++}${this.eol}`;
    const text = this.random.pick([anchor + theirs, theirs + anchor, ...(this.#removals > 0 ? [theirs, ""] : [])]);
    if (!text.includes(anchor)) this.#removals--;
    const change = (whole) =>
      linesOf(whole)
        .map((line) => (line === anchor ? text : line))
        .join("");
    this.original = change(this.original);
    const shown = new Set(linesOf(change(content)).map(bare));
    this.#isEndInDoubt ||= THEIRS.test(linesOf(this.original).findLast((line) => shown.has(bare(line))));
    return change(content);
  }

  deleteSection(content) {
    const heading = this.random.pick(linesOf(this.original).filter((line) => this.file.heading?.test(line)));
    const without = (whole) => {
      const lines = linesOf(whole);
      const start = lines.findIndex((line) => bare(line) === bare(heading));
      const length = lines.slice(start + 1).findIndex((line) => /^(\[|Match |# BEGIN)/.test(line));
      return lines.toSpliced(start, length < 0 ? Infinity : length + 1).join("");
    };
    // Above a block or a section of ours, nobody can tell whose the blank lines and the final newline are.
    if (!heading || content.includes("# BEGIN")) return undefined;
    const headings = content.match(/^(\[|Match ).*/gm) ?? [];
    const next = headings[headings.indexOf(bare(heading)) + 1];
    if (next && !this.original.includes(next)) return undefined;
    this.original = without(this.original);
    return without(content);
  }

  /** A file that has nothing in common with the old one. */
  replaceFile() {
    const lines = [1, 2, 3, 4, 5].map(() => `Vendor${this.#count++} default${this.eol}`);
    return (this.original = lines.join(""));
  }

  checkUntouched(content) {
    const inert = new Set(
      linesOf(this.original)
        .map(bare)
        .filter((line) => this.#isInert(line)),
    );
    const among = (whole) =>
      linesOf(whole)
        .map(bare)
        .filter((line) => inert.has(line));
    assert.deepEqual(among(content), among(this.original), "someone's line was lost, doubled or moved");
  }

  /** Nobody can tell on which side of a hidden line someone added theirs, so those are compared apart. */
  checkRestored(content) {
    const without = (whole) =>
      linesOf(whole)
        .filter((line) => !THEIRS.test(line))
        .join("");
    const ending = this.#isEndInDoubt && content.endsWith("\n") && !this.original.endsWith("\n") ? this.eol : "";
    assert.equal(without(content), without(this.original + ending), "the original did not come back");
    this.checkUntouched(content);
  }
}
