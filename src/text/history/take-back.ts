import type { Document } from "../content/document";
import type { Lines } from "../content/lines";
import { lineNumbers } from "../error";
import { groupBy } from "./context";
import { mergeFacts, restoreFinalNewline } from "./file-facts";
import { type Holder, upset } from "./holders";
import { type Mode, type Outcome, revert } from "./revert";
import { type Hunk, isClaim, type Ledger, type Trace } from "./trace";

/** One resource's edits, to be taken back. */
export interface Withdrawal {
  ledger: Ledger;
  mode: Mode;
}

/**
 * Takes back the edits of several resources, newest first, so that each meets the file as it left it. Gives the
 * warnings for each withdrawal.
 */
export function takeBack(
  start: Document,
  withdrawals: readonly Withdrawal[],
  holders: readonly Holder[],
  afterEach?: () => void,
) {
  const warnings = new Map(withdrawals.map((withdrawal) => [withdrawal, [] as string[]]));
  if (!start.exists) return { document: start, warnings };

  const layers = withdrawals.flatMap((withdrawal) =>
    withdrawal.ledger.entries.flatMap((entry) =>
      layersOf(entry.trace).map((hunks) => ({ withdrawal, ...entry, hunks })),
    ),
  );
  const facts = mergeFacts(...withdrawals.map(({ ledger }) => ledger.facts));
  const undone = layers.flatMap(({ hunks }) => hunks);
  const ended = (lines: Lines) => {
    const restored = restoreFinalNewline(lines, facts, undone);
    return upset(holders, lines, restored).length === 0 ? restored : lines;
  };
  let document = start;
  for (const { withdrawal, name, trace, hunks } of layers.sort((a, b) => stampOf(b.hunks) - stampOf(a.hunks))) {
    document = document.as(withdrawal.ledger.encoding);
    const { lines, outcomes, notes } = withdraw(document.lines, trace, hunks, withdrawal.mode, holders);
    document = document.with(stampOf(hunks) === facts.addedFinalNewline ? ended(lines) : lines);
    if (name !== undefined) warnings.get(withdrawal)?.push(...notes, ...warningsFor(outcomes));
    afterEach?.();
  }

  document = document.with(ended(document.lines));
  return { document: facts.created && document.lines.length === 0 ? document.removed() : document, warnings };
}

/** Takes hunks back for good: not at all, if that would leave a holder with work to do. */
export function withdraw(lines: Lines, trace: Trace, hunks: readonly Hunk[], mode: Mode, holders: readonly Holder[]) {
  if (mode === "remove" && trace.kind === "replace") {
    const notes = [
      'A replacement owns no whole line, so onDestroy: "remove" left it in place. "restore" takes it back.',
    ];
    return { lines, outcomes: [], notes };
  }
  const reverted = revert(lines, trace, hunks, mode, holders);
  const [to] = upset(holders, lines, reverted.lines);
  if (!to) return { lines: reverted.lines, outcomes: reverted.outcomes, notes: [] };
  const standing = hunks.filter((hunk) => mode === "remove" || !isClaim(hunk));
  return { lines, outcomes: standing.map((hunk): Outcome => ({ hunk, yielded: { to, rest: hunk } })), notes: [] };
}

/** A trace's hunks in the groups in which they were written, newest first. */
export function layersOf(trace: Trace): Hunk[][] {
  return [...groupBy(trace.hunks, (hunk) => hunk.stamp).values()].sort((a, b) => stampOf(b) - stampOf(a));
}

export function lostWarnings(outcomes: readonly Outcome[]): string[] {
  const lost = outcomes.filter((outcome) => outcome.lost).map(({ hunk }) => hunk.at);
  if (lost.length === 0) return [];
  return [
    `Someone has changed or removed what the edit wrote (it was at ${lineNumbers(lost)}), so that is left alone.`,
  ];
}

function warningsFor(outcomes: readonly Outcome[]): string[] {
  const holders = new Set(outcomes.flatMap(({ yielded }) => yielded?.to.label ?? []));
  const yielded = [...holders].map(
    (label) =>
      `The text is now managed by ${label}, so it was not restored and the original is forgotten. ` +
      "To rename a resource and keep its original, use the aliases resource option.",
  );
  return [...lostWarnings(outcomes), ...yielded];
}

function stampOf(hunks: readonly Hunk[]): number {
  return hunks[0]?.stamp ?? 0;
}
