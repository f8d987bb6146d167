// Records count all that looks like a heading, which costs nothing. Text stays in a file only for a real one.
import type { Lines } from "../../content/lines";
import type { Edit } from "../../edits/kinds";
import { isLive } from "../layout/place";
import { countBelow, isFlatHeading, Outline } from "../record/outline";

const SHELL_TEST = /^\s*\[+ +[-!"'$]/;
const TABLE = /^\s*\*(?:filter|nat|mangle|raw|security|broute)$/;

const bracketed = new WeakMap<Lines, boolean>();

/** The offset of the last heading in some text that is in `file`, or is meant for it. It is -1 for none. */
export function lastHeadingAt(text: readonly string[], file: Lines): number {
  return text.findLastIndex((line, offset) => {
    if (!isFlatHeading(line)) return false;
    if (/^\s*\*/.test(line)) return TABLE.test(line);
    // Under headings in brackets, Host and Match are keys.
    if (!/^\s*\[/.test(line)) return !text.some(isBracketed) && !hasBrackets(file);
    const isLastRow = /^\s*\]/.test(text.slice(offset + 1).find(isLive) ?? "");
    return isBracketed(line) && !isLastRow;
  });
}

/** The heading whose section a line at an index would be in. */
export function headingAbove(file: Lines, index: number): { at: number; text: string } | undefined {
  const { headings } = Outline.of(file);
  const at = headings
    .slice(0, countBelow(headings, index))
    .findLast((one) => lastHeadingAt([file.at(one)], file) === 0);
  return at === undefined ? undefined : { at, text: file.at(at) };
}

/** Whether the settings under a heading, or under none, count for everyone. */
export function isGlobal(heading: string | undefined): boolean {
  return heading === undefined || /^\s*match\s+all\s*$/i.test(heading);
}

export function lastHeadingIn(text: readonly string[], file: Lines): string | undefined {
  return text[lastHeadingAt(text, file)];
}

export function lastHeadingOf({ literal = [], removes }: Edit, file: Lines): string | undefined {
  return removes ? undefined : lastHeadingIn(literal, file);
}

/**
 * Whether two texts with equal last headings end in the same section. A heading in brackets may repeat, as `[Peer]` does,
 * so there their settings must agree too: the first, which often says whose section it is, and all others but one.
 */
export function endInOneSection(a: readonly string[], b: readonly string[], file: Lines): boolean {
  if (!isBracketed(lastHeadingIn(a, file) ?? "")) return true;
  const settingsOf = (text: readonly string[]) => text.slice(lastHeadingAt(text, file) + 1).filter(isLive);
  const [first, second] = [settingsOf(a), settingsOf(b)];
  const [fewer, more] = first.length <= second.length ? [first, second] : [second, first];
  const changed = fewer.filter((line) => !more.includes(line));
  return changed.length <= 1 && !changed.includes(fewer[0] ?? "");
}

function hasBrackets(file: Lines): boolean {
  const found = bracketed.get(file) ?? Outline.of(file).headings.some((at) => isBracketed(file.at(at)));
  bracketed.set(file, found);
  return found;
}

function isBracketed(line: string): boolean {
  return /^\s*\[/.test(line) && isFlatHeading(line) && !SHELL_TEST.test(line);
}
