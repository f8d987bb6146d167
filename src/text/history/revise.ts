import type { Document } from "../content/document";
import { Lines } from "../content/lines";
import type { Edit } from "../edits/kinds";
import { LineInFileError } from "../error";
import { applyEdit } from "./apply";
import { mergeFacts, restoreFinalNewline, successorFacts } from "./file-facts";
import { fight, refuseFight } from "./fights";
import { Holder, upset } from "./holders";
import { repair, type Result } from "./repair";
import type { Mode, Outcome } from "./revert";
import { layersOf, lostWarnings, withdraw } from "./take-back";
import { type FileFacts, isClaim, type Ledger, type Trace } from "./trace";
import { type Former, update } from "./update";

/** The edits of one resource, and what stands around them. */
export interface Request {
  /** By name, in order. A resource with only one edit names it "". */
  edits: ReadonlyMap<string, Edit>;
  create: boolean;
  /** Names an edit in messages. */
  label(name: string): string;
  /** The edits as they were last applied, and what to do with those that have been dropped since. */
  previous?: { edits: ReadonlyMap<string, Edit>; ledger: Ledger; onDrop: Mode | "keep" };
  /** The edits of other resources that must stay in force. */
  others: readonly Holder[];
  /** What other resources have done to the file as a whole, and which text they have just taken back. */
  facts: FileFacts;
  released: ReadonlySet<string>;
  stamp: () => number;
  afterEach?: () => void;
}

export interface Revision {
  document: Document;
  ledger: Ledger;
  holders: Holder[];
  released: Set<string>;
  found: number;
  warnings: string[];
}

/** Brings a file in line with a list of edits: a first apply, an update and a drift repair are all this. */
export function revise(start: Document, request: Request): Revision {
  if (!start.exists && !request.create && [...request.edits.values()].some((edit) => !edit.removes)) {
    throw new LineInFileError(
      "FILE_MISSING",
      "The file does not exist. Correct the path, or set create: true to make it.",
    );
  }
  // A file that has gone has taken its original with it.
  return new Reviser(start, start.exists ? request : { ...request, previous: undefined, facts: {} }).run();
}

class Reviser {
  private document: Document;
  private facts: FileFacts;
  private readonly holders: Holder[] = [];
  private readonly released: Set<string>;
  private readonly warnings: string[] = [];
  private readonly leftovers: Trace[] = [];

  constructor(
    private readonly start: Document,
    private readonly request: Request,
  ) {
    this.document = start;
    this.facts = mergeFacts(request.facts, request.previous?.ledger.facts ?? {});
    this.released = new Set(request.released);
  }

  run(): Revision {
    const { edits, others, previous } = this.request;
    const formers = this.dropFormers();
    let found = 0;
    for (const [name, edit] of edits) {
      const result = naming(name, () => this.apply(edit, formers.get(name)));
      found += result.found;
      this.request.afterEach?.();
      this.holders.push(new Holder(this.request.label(name), edit, result.trace));
    }
    const earlier = previous?.ledger.entries.filter(({ name }) => name === undefined) ?? [];
    for (const { trace } of earlier) this.drop(trace, "restore", [...others, ...this.holders]);
    this.settle();

    const names = [...edits.keys()];
    const entries = this.holders.map(({ trace }, index) => ({ name: names[index], trace }));
    const emptied = this.facts.created && this.document.lines.length === 0 && this.start.lines.length > 0;
    const document = emptied ? this.document.removed() : this.document;
    const hasWritten = document !== this.start || entries.some(({ trace }) => !trace.hunks.every(isClaim));
    const ledger: Ledger = {
      ...(document.encoding !== undefined && { encoding: document.encoding }),
      entries: [...entries, ...this.leftovers.map((trace) => ({ trace }))],
      facts: mergeFacts(
        hasWritten ? this.facts : (previous?.ledger.facts ?? {}),
        document.exists && !this.start.exists ? { created: true } : {},
      ),
    };
    return { document, ledger, holders: this.holders, released: this.released, found, warnings: this.warnings };
  }

  /** Takes back the edits that are no longer wanted, and gives the others by their present names. */
  private dropFormers(): Map<string, Former> {
    const { edits, others, previous } = this.request;
    const kept = new Map<string, Former>();
    if (!previous) return kept;
    const sameEncoding = previous.ledger.encoding === this.start.encoding;
    const newNames = new Map(
      [...edits].filter(([name]) => !previous.edits.has(name)).map(([name, { key }]) => [key, name]),
    );
    const dropped: Trace[] = [];
    for (const { name, trace } of previous.ledger.entries) {
      if (name === undefined) continue;
      const edit = previous.edits.get(name);
      const successor = edits.has(name) ? name : newNames.get(edit?.key ?? "");
      // ASCII reads the same under either encoding. Other text must be taken back as it was written.
      const isReadable = sameEncoding || !/\P{ASCII}|\\u/u.test(JSON.stringify(trace));
      if (edit && successor !== undefined && !kept.has(successor) && isReadable) kept.set(successor, { edit, trace });
      else if (previous.onDrop !== "keep" || successor !== undefined) dropped.push(trace);
    }
    if (dropped.length === 0) return kept;

    const unchanged = [...kept].filter(([name, { edit }]) => edits.get(name)?.key === edit.key);
    const holders = [...others, ...unchanged.map(([name, { edit, trace }]) => new Holder(name, edit, trace))];
    const mode = previous.onDrop === "remove" && sameEncoding ? "remove" : "restore";
    this.document = this.document.as(previous.ledger.encoding);
    for (const trace of dropped.reverse()) this.warnings.push(...this.drop(trace, mode, holders));
    this.document = this.document.as(this.start.encoding);
    return kept;
  }

  private drop(trace: Trace, mode: Mode, holders: readonly Holder[]): string[] {
    return layersOf(trace).flatMap((hunks) => {
      const { lines, outcomes, notes } = withdraw(this.document.lines, trace, hunks, mode, holders);
      if (lines !== this.document.lines)
        this.document = this.document.with(restoreFinalNewline(lines, this.facts, hunks));
      this.account(trace, mode === "restore" ? outcomes : outcomes.filter(({ spot }) => spot));
      return [...notes, ...lostWarnings(outcomes)];
    });
  }

  private apply(edit: Edit, former: Former | undefined): Result {
    const { lines } = this.document;
    const { others, stamp } = this.request;
    this.document.checkComparable(edit.key);
    let result: Result;
    if (!former) result = applyEdit(lines, edit, { isDone: () => false }, stamp());
    else if (former.edit.key === edit.key) result = repair(lines, edit, former.trace, stamp(), this.released);
    else {
      const holders = [...others, ...this.holders];
      const updated = update(lines, edit, former, { holders, facts: this.facts, released: this.released, stamp });
      this.account(former.trace, updated.outcomes);
      this.warnings.push(...lostWarnings(updated.outcomes));
      result = updated;
    }
    if (result.lines !== lines) this.accept(result);
    if (edit.makesFile && !this.document.exists) this.document = this.document.with(new Lines(""));
    return result;
  }

  private accept({ lines, trace, facts }: Result): void {
    this.facts = mergeFacts(this.facts, facts, successorFacts(this.facts, trace.hunks));
    for (const hunk of trace.hunks) for (const line of hunk.new) this.document.checkWritable(line);
    this.document = this.document.with(lines);
  }

  /** Notes what was taken back, and keeps what could not be for another try. */
  private account(trace: Trace, outcomes: readonly Outcome[]): void {
    for (const { hunk } of outcomes.filter(({ spot }) => spot)) {
      for (const text of trace.list?.wanted ?? hunk.new) this.released.add(text);
    }
    const hunks = outcomes.flatMap(({ hunk, lost, yielded }) => (lost ? hunk : (yielded?.rest ?? [])));
    if (hunks.length > 0) this.leftovers.push({ ...trace, hunks });
  }

  /** A later edit can give an earlier one harmless work, such as the blank line below a block. That is done now. */
  private settle(): void {
    if (this.document.lines === this.start.lines) return;
    for (const holder of upset(this.request.others, this.start.lines, this.document.lines))
      refuseFight(holder, this.holders, this.document.lines);
    const isUnsettled = (holder: Holder) => !holder.isSettled(this.document.lines);
    const unsettled = this.holders.slice(0, -1).filter(isUnsettled);
    for (const holder of unsettled) {
      refuseFight(holder, this.holders, this.document.lines);
      const { trace } = this.apply(holder.edit, holder);
      this.holders[this.holders.indexOf(holder)] = new Holder(holder.label, holder.edit, trace);
    }
    const restless = unsettled.length > 0 && this.holders.find(isUnsettled);
    if (restless) throw fight(restless.label, "a later edit");
  }
}

function naming<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (name === "" || !(error instanceof LineInFileError)) throw error;
    throw new LineInFileError(error.code, `edits.${name}: ${error.message}`);
  }
}
