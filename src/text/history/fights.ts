import type { Lines } from "../content/lines";
import { LineInFileError } from "../error";
import { type Holder, upset } from "./holders";
import { locate } from "./locate";

/**
 * Judges an edit that `holders` have left with work to do. That is a fight if they have overwritten its text, or if
 * it could get its way again only by undoing theirs.
 */
export function refuseFight(loser: Holder, holders: readonly Holder[], lines: Lines): void {
  const rivals = holders.filter((holder) => holder !== loser);
  const standing = ({ trace }: Holder, within: Lines) => locate(within, trace).places.size;
  const plan = standing(loser, lines) === loser.trace.hunks.length ? loser.plan(lines) : undefined;
  let rival: Holder | undefined;
  if (plan) {
    const after = lines.splice(plan.changes, plan.open);
    rival =
      upset(rivals, lines, after)[0] ?? rivals.find((holder) => standing(holder, after) < standing(holder, lines));
  } else {
    const touches = ({ trace }: Holder) =>
      trace.hunks.some((hunk) => hunk.old.concat(hunk.new).some((line) => loser.concerns(line)));
    rival = rivals.findLast(touches) ?? rivals.at(-1);
  }
  if (rival) throw fight(rival.label, loser.label);
}

export function fight(one: string, other: string): LineInFileError {
  return new LineInFileError(
    "CONFLICT",
    `${one} and ${other} fight over the same text: each would undo the other's work. ` +
      "Make them agree, narrow their patterns, give blocks their own markers, or drop one.",
  );
}
