// Drives one file's History as the provider does, with no host and no Pulumi. Records are saved as JSON, and only
// when Pulumi would save them.
import { Document } from "../../dist/text/content/document.js";
import { compileEdit } from "../../dist/text/edits/kinds.js";
import { History } from "../../dist/text/history/history.js";

/** A program is an object of resources by name, each with its arguments and optionally `kind` and `isRetained`. */
export class PureStack {
  state = new Map();
  /** What the last operation warned of, what else it said, and the resources that it changed. */
  warnings = [];
  notes = [];
  changes = [];
  /** The resources that an `up` deletes first, and then makes anew. */
  replacing = [];
  #clock = 0;

  constructor(content) {
    this.content = content;
  }

  /** How many places the saved records hold. */
  get marks() {
    return [...this.state.values()].flatMap(({ record }) => JSON.parse(record).entries.flatMap(({ marks }) => marks))
      .length;
  }

  /** Gives the file as `up` would leave it. */
  preview(program) {
    return this.#deploy(program).content;
  }

  /** A refused edit throws, and here leaves everything as it was. `arrange` orders the deletes. */
  up(program, arrange) {
    return Object.assign(this, this.#deploy(program, arrange)).content;
  }

  /** Without a program, the records arrive one at a time. */
  destroy(arrange = (names) => names) {
    let history = History.of(Document.read(this.content));
    let losses = new Map();
    [this.warnings, this.notes] = [[], []];
    for (const name of arrange(this.#deletable())) {
      const removed = history.learn([this.#saved(name)]).remove([name]);
      ({ history, losses } = removed);
      this.#hear(removed.warnings);
    }
    this.warnings.push(...[...losses.values()].flat());
    this.state = new Map();
    return (this.content = history.document.toText());
  }

  #hear(remarks) {
    for (const remark of remarks) (remark.isNote ? this.notes : this.warnings).push(remark);
  }

  #deletable() {
    return [...this.state.keys()].filter((name) => !this.state.get(name).args.isRetained);
  }

  #saved(name) {
    const { args, record } = this.state.get(name);
    return { ...resourceOf(name, args), record: JSON.parse(record) };
  }

  #deploy(program, arrange = (names) => names) {
    [this.warnings, this.notes, this.changes] = [[], [], []];
    const state = new Map();
    const saved = [...this.state.keys()].map((name) => this.#saved(name));
    let history = History.of(Document.read(this.content), saved);
    for (const [name, args] of Object.entries(program)) {
      const isReplaced = this.replacing.includes(name);
      if (isReplaced) history = this.#remove(history, name);
      const id = isReplaced ? `new ${name}` : name;
      const applied = history.apply({ ...resourceOf(name, args), id }, (this.#clock += 1000));
      const isSame = !isReplaced && JSON.stringify(args) === JSON.stringify(this.state.get(name)?.args);
      if (isSame && !applied.isOutdated && applied.history.document.equals(history.document)) {
        history = history.pass(name);
        this.#hear(applied.warnings.filter(({ isStanding }) => isStanding));
        state.set(name, this.state.get(name));
        continue;
      }
      history = applied.history;
      state.set(name, { args, record: JSON.stringify(applied.record) });
      this.changes.push(name);
      this.#hear(applied.warnings);
    }
    for (const name of arrange(this.#deletable().filter((one) => !state.has(one)))) {
      history = this.#remove(history, name);
      this.changes.push(name);
    }
    return { content: history.document.toText(), state };
  }

  #remove(before, name) {
    const { history, warnings, losses } = before.remove([name]);
    this.#hear([...warnings, ...(losses.get(name) ?? [])]);
    return history;
  }
}

const compiled = new Map();

function resourceOf(id, { edits, onDestroy, isRetained, ...args }) {
  const compile = (name, { kind = "line", ...options }) => {
    const all = { marker: `# {mark} pulumi: ${id}${name && `/${name}`}`, ...options };
    const key = JSON.stringify([kind, all]);
    if (compiled.size > 5000) compiled.clear();
    if (!compiled.has(key)) compiled.set(key, compileEdit(kind, all));
    return [name, compiled.get(key)];
  };
  const named = edits ? Object.entries(edits) : [["", args]];
  return {
    id,
    edits: new Map(named.map((edit) => compile(...edit))),
    label: (name) => name || id,
    create: true,
    onDrop: onDestroy,
    isRetained,
  };
}
