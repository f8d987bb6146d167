import { compare, size } from "../content/compare";
import type { Lines } from "../content/lines";
import type { Plan } from "../edits/edit";
import type { Edit } from "../edits/kinds";
import { LineInFileError } from "../error";
import { withTimeLimit } from "../patterns/time-limit";
import { stillStands } from "./locate";
import type { Trace } from "./trace";

/** An edit that is meant to stay in force, which others must not fight or undo. */
export class Holder {
  private readonly written: Set<string>;

  constructor(
    /** Names it in messages. */
    readonly label: string,
    readonly edit: Edit,
    readonly trace: Trace,
  ) {
    this.written = new Set(trace.hunks.flatMap((hunk) => hunk.new));
  }

  concerns(line: string): boolean {
    return this.written.has(line) || this.edit.concerns(line);
  }

  /** Gives undefined if the edit would be refused. */
  plan(lines: Lines): Plan | undefined {
    try {
      return this.edit.plan(lines, { isDone: () => stillStands(lines, this.trace) });
    } catch (error) {
      if (error instanceof LineInFileError && error.code !== "PATTERN_TIMEOUT") return undefined;
      throw error;
    }
  }

  isSettled(lines: Lines): boolean {
    const plan = this.plan(lines);
    if (!plan) return false;
    return plan.changes.every((change) => lines.isClaim(change)) && (plan.open ?? lines.open) === lines.open;
  }
}

/** The holders to which any of some lines could matter. It spares all the others a search of the file. */
export function concerned(holders: readonly Holder[], texts: readonly string[]): Holder[] {
  const search = () => holders.filter((holder) => texts.some((text) => holder.concerns(text)));
  // Many searches share one watchdog. A few are likely to need none.
  return holders.length * texts.length > 40 ? withTimeLimit("A pattern", search) : search();
}

/** The holders that were content with `before` and are not with `after`. */
export function upset(holders: readonly Holder[], before: Lines, after: Lines): Holder[] {
  if (holders.length === 0 || before === after) return [];
  const texts = compare(before, after).flatMap((difference) => {
    // With the neighbours, because a line put into a run of lines breaks that run.
    const start = Math.max(difference.after.start - 1, 0);
    const end = Math.min(difference.after.end + 1, after.length);
    return [...before.slice(difference.before.start, size(difference.before)), ...after.slice(start, end - start)];
  });
  const suspects = before.open === after.open ? concerned(holders, texts) : holders;
  return suspects.filter((holder) => !holder.isSettled(after) && holder.isSettled(before));
}
