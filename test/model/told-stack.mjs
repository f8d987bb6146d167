import { LineInFileError } from "pulumi-lineinfile/text";
import { PureStack } from "../support/pure-stack.mjs";

/** A stack that can tell its life as a story, for the families that judge only the end. */
export class ToldStack {
  #steps = [];
  #warnings = [];
  #stack;
  #random;
  #file;

  constructor(file, random) {
    [this.#stack, this.#random, this.#file] = [new PureStack(file), random, file];
  }

  get content() {
    return this.#stack.content;
  }

  get steps() {
    return this.#steps;
  }

  /** The warnings so far that tell of text which was not put back. */
  get said() {
    return this.#warnings.filter(({ text }) => text).map(({ message }) => message);
  }

  /** Gives the resources that changed, or undefined if the program was refused. */
  up(program) {
    try {
      this.#stack.up(program, this.#random.shuffle);
    } catch (error) {
      if (error instanceof LineInFileError) return undefined;
      throw error;
    }
    this.#steps.push({ up: program });
    this.#warnings.push(...this.#stack.warnings);
    return this.#stack.changes;
  }

  someoneWrites(content) {
    this.#steps.push({ someone: (this.#stack.content = content) });
  }

  destroy() {
    const end = this.#stack.destroy(this.#random.shuffle);
    this.#warnings.push(...this.#stack.warnings);
    return end;
  }

  story(seed) {
    return `Life ${seed}: ${JSON.stringify({ file: this.#file, steps: [...this.#steps, "destroy"] })}`;
  }
}
