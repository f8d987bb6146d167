import type { Lines } from "../content/lines";
import { hashLine } from "./context";
import type { FileFacts, Hunk } from "./trace";

const MAX_LAST_LINES = 16;

/** What an edit did to the end of a file that had no final newline. */
export function endFacts(before: Lines, after: Lines, stamp: number): FileFacts {
  if (!before.open || before === after) return {};
  return { ...(!after.open && { addedFinalNewline: stamp }), lastLines: [hashLine(before.at(before.length - 1))] };
}

/** A line that replaces a former last line may end the file in its turn. */
export function successorFacts({ lastLines = [] }: FileFacts, hunks: readonly Hunk[]): FileFacts {
  const successors = hunks.filter(({ old }) => old.slice(-1).some((line) => lastLines.includes(hashLine(line))));
  return { lastLines: successors.flatMap((hunk) => hunk.new.slice(-1).map(hashLine)) };
}

export function mergeFacts(...all: FileFacts[]): FileFacts {
  const stamps = all.flatMap((facts) => facts.addedFinalNewline ?? []);
  const lastLines = [...new Set(all.flatMap((facts) => facts.lastLines ?? []))].slice(0, MAX_LAST_LINES);
  return {
    ...(all.some((facts) => facts.created) && { created: true }),
    ...(stamps.length > 0 && { addedFinalNewline: Math.min(...stamps) }),
    ...(lastLines.length > 0 && { lastLines }),
  };
}

/** Takes an added final newline off again, if the file ends as it did then and `undone` had not taken it off first. */
export function restoreFinalNewline(lines: Lines, facts: FileFacts, undone: readonly Hunk[]): Lines {
  const { addedFinalNewline: added, lastLines = [] } = facts;
  if (added === undefined || undone.some(({ wasOpen, stamp }) => wasOpen === false && stamp < added)) return lines;
  return lines.length > 0 && lastLines.includes(hashLine(lines.at(lines.length - 1))) ? lines.splice([], true) : lines;
}
