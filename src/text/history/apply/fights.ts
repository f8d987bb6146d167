import { compare, size } from "../../content/compare";
import type { Lines } from "../../content/lines";
import { LineInFileError } from "../../error";
import { withTimeLimit } from "../../patterns/time-limit";
import type { Layout } from "../layout/layout";
import { isBlank, isBlankText, isMade, type Member } from "../layout/place";
import { redo } from "./redo";
import { memoryOf } from "./spots";
import { type Active, isSettled, outcome, type Step } from "./step";

/** The members to which any of some lines could matter. It spares all the others a search of the file. */
export function concerned(members: readonly Active[], texts: readonly string[]): Active[] {
  const search = () => members.filter(({ edit }) => texts.some((text) => edit.concerns(text)));
  // Many searches share one watchdog. A few are likely to need none.
  return members.length * texts.length > 400 ? withTimeLimit("A pattern", search) : search();
}

/** The members that were content with `before` and are not with `after`. */
export function upset(members: readonly Active[], before: Lines, after: Lines, step: Step): Active[] {
  if (members.length === 0 || before === after) return [];
  const texts = compare(before, after).flatMap((difference) => {
    // With the neighbours, because a line put into a run of lines breaks that run.
    const start = Math.max(difference.after.start - 1, 0);
    const end = Math.min(difference.after.end + 1, after.length);
    return [...before.slice(difference.before.start, size(difference.before)), ...after.slice(start, end - start)];
  });
  const suspects = before.open === after.open ? concerned(members, [...new Set(texts)]) : members;
  return suspects.filter((member) => !isSettled(after, member, step) && isSettled(before, member, step));
}

/**
 * Lets each of `losers` do the work that later edits have given it, such as the blank line below a block. It is a
 * fight if they have overwritten its text, or if it could get its way only by undoing theirs.
 */
export function appease(start: Layout, losers: readonly Active[], rivals: readonly Active[], step: Step): Layout {
  let layout = start;
  for (const loser of losers) {
    const { lines, places } = layout;
    const others = rivals.filter(({ key }) => key !== loser.key);
    const after = outcome(lines, loser, step, memoryOf(layout, loser, step).addedAt);
    const own = places.filter(({ uses }) => uses.get(loser.key)?.role === "wrote");
    // A made blank line that both want is no quarrel.
    const texts = own.filter((place) => !(isMade(place) && isBlankText(lines, place)));
    const sharer = others.findLast(
      (one) => !losers.includes(one) && texts.some(({ uses }) => uses.get(one.key)?.role === "wrote"),
    );
    const added = after && compare(lines, after).filter(({ before }) => size(before) === 0);
    const addsAgain = added?.some((one) => after && !isBlank(after.slice(one.after.start, size(one.after))));
    const rival = after
      ? (upset(others, lines, after, step)[0] ?? (addsAgain ? sharer : undefined))
      : (sharer ?? others.at(-1));
    if (rival) throw fight(rival, loser);
    layout = redo(layout, loser, { addsAgain: addsAgain === true, losers }, step);
  }
  return layout;
}

export function fight(one: Pick<Member, "label">, other: Pick<Member, "label">): LineInFileError {
  return new LineInFileError(
    "CONFLICT",
    `${one.label} and ${other.label} fight over the same text: each would undo the other's work. ` +
      "Make them agree, narrow their patterns, give blocks their own markers, or drop one.",
  );
}

export function eviction(one: Member, other: Member): LineInFileError {
  return new LineInFileError(
    "CONFLICT",
    `${one.label} takes away the heading that ${other.label} needs, whose line would then count in another section. ` +
      "Declare them the other way round, or drop one.",
  );
}
