// What an edit is told of the text that the others have added.
import type { Added } from "../../content/added";
import type { Layout } from "../layout/layout";
import { isBlankText, isLive, isMade, isUsedBy, opensSection, type Place, spanAt } from "../layout/place";
import { flip } from "../layout/regroup";
import { isFlatHeading } from "../record/outline";
import { headingAbove, isGlobal, lastHeadingIn } from "./last-heading";

/** They open and close a section that has an end of its own. */
const [OPENING, CLOSING] = [/\{\s*$|^\s*<\w.*>\s*$/, /^\s*(?:\}|<\/\w.*>\s*$|COMMIT$)/];

/** The added text that holds a line, unless `isOwn`. */
export function addedAt(layout: Layout, index: number, isOwn: (place: Place) => boolean): Added | undefined {
  const place = spanAt(layout.places, index);
  if (!place || !isMade(place) || isOwn(place)) return undefined;
  const { lines } = layout;
  const [start, end] = [place.at, place.at + place.length];
  const isPadding = (at: number) =>
    layout.places.some(
      (one) => one.at === at && isMade(one) && isBlankText(lines, one) && isUsedBy(one, new Set(place.uses.keys())),
    );
  return {
    start,
    end,
    padded: { start: start - Number(isPadding(start - 1)), end: end + Number(isPadding(end)) },
    isAmidSection: () => isAmidSection(layout, place),
    changesSection(from, to) {
      const text = lines.slice(from, to - from);
      const heading = lastHeadingIn(text, lines);
      const isOther = heading !== undefined && !(isGlobal(heading) && isGlobal(headingAbove(lines, from)?.text));
      return isOther || !isBalanced(text);
    },
  };
}

/** Whether some lines close each section that they open, and no other. */
function isBalanced(text: readonly string[]): boolean {
  let depth = 0;
  for (const line of text.filter(isLive)) {
    if (CLOSING.test(line) && --depth < 0) return false;
    if (OPENING.test(line)) depth++;
  }
  return depth === 0;
}

/** Whether a setting follows in the original, and the last heading that the stack has put above it would not stay for it. */
export function isAmidSection({ lines, places, original }: Layout, place: Place): boolean {
  const spans = flip(places).slice(places.indexOf(place));
  let next = spans[0]?.at ?? original.length;
  while (next < original.length && !isLive(original.at(next))) next++;
  if (next === original.length || isFlatHeading(original.at(next))) return false;
  const last = spans.findLast(
    ({ at, place: one }) => at <= next && isMade(one) && lines.slice(one.at, one.length).some(isFlatHeading),
  )?.place;
  return !last || !(opensSection(last) || [...last.uses.values()].some(({ apart }) => apart));
}
