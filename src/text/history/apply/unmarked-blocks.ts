// Without its markers, a block's text counts as someone's, and outlives the edit.
import type { Lines } from "../../content/lines";
import { lineNumbers } from "../../error";
import type { Layout } from "../layout/layout";
import { indexesOf, isBlank, isLive, isMade, type Span, spanAt, textDue } from "../layout/place";
import { startsWithSetting } from "../record/outline";
import type { FileRecord } from "../record/record";
import { type Gap, gapsOf } from "./gaps";
import { bodyBelow } from "./headings";
import { endInOneSection, headingAbove, lastHeadingIn } from "./last-heading";
import type { Active } from "./step";
import type { Warning } from "./warnings";

/** For a block that is written again: whether some of its lines are still in its place, without their markers. */
export function unmarkedBlock(before: Layout, member: Active, saved: FileRecord | undefined): Warning[] {
  if (member.edit.marker === undefined) return [];
  const gaps = gapsOf(before, member, saved);
  const { literal = [] } = member.edit;
  // With no trace of its spot, only a block that is a section itself can be told.
  const isLost = gaps.length === 0 && !startsWithSetting(literal) && before.hasLost(member);
  const starts = isLost
    ? bareCopiesOf(before, literal).map(({ at }) => at)
    : gaps.flatMap((gap) => remnantsIn(before, gap));
  const message = `The block's markers have gone, so it is written again. Its former text, from ${lineNumbers(starts.slice(0, 1))}, counts as someone's and will stay. Check that, and take it out.`;
  return starts.length > 0 ? [{ message }] : [];
}

/** Where a block's lines stand at its spot: first as a whole, and then one by one. */
function remnantsIn(layout: Layout, gap: Gap): number[] {
  const { lines, places } = layout;
  const [wholes, singles] = [bareCopiesOf(layout, gap.ours), singlesIn(lines, gap)];
  if (wholes.length + singles.length === 0) return [];

  // Several blocks may have lost their markers, and then each one's spot is anywhere among their lines.
  const made = places.filter(isMade);
  const bare = indexesOf(made.flatMap((place) => bareCopiesOf(layout, textDue(lines, place))));
  const isNeighbour = (at: number) => gap.known.includes(lines.hash(at)) && !bare.has(at) && !spanAt(made, at);
  const isInGap = ({ at }: Span) =>
    ![...indexesOf([{ at: Math.min(at, gap.at), length: Math.abs(at - gap.at) }])].some(isNeighbour);
  return [...wholes.filter(isInGap).map(({ at }) => at), ...singles.filter((at) => !bare.has(at))];
}

/** The new lines that are like one of a block's, unless they are in a section of someone's own. */
function singlesIn(lines: Lines, { ours, strangers }: Gap): number[] {
  const live = ours
    .slice(1, -1)
    .filter(isLive)
    .map((line) => line.trim());
  const isForeign = (index: number) => {
    const heading = headingAbove(lines, index + 1);
    if (!heading || !strangers.includes(heading.at)) return false;
    const section = lines.slice(heading.at, 1 + bodyBelow(lines, { at: heading.at, length: 1 }).length);
    const isLast = lastHeadingIn(ours, lines) === heading.text;
    return (
      !live.includes(heading.text.trim()) ||
      (isLast && !endInOneSection(ours.map(squeezed), section.map(squeezed), lines))
    );
  };
  return strangers.filter((index) => live.includes(lines.at(index).trim()) && !isForeign(index));
}

/** Where the original has all the lines that a block has between its markers. */
function bareCopiesOf({ lines, places }: Layout, block: readonly string[]): Span[] {
  const body = block.slice(1, -1);
  const starts = isBlank(body) ? [] : lines.find(body, lines.all);
  return starts.filter((at) => !spanAt(places, at)).map((at) => ({ at, length: body.length }));
}

/** A program that rewrites a file may space it anew. */
function squeezed(line: string): string {
  return line.replace(/\s/g, "");
}
