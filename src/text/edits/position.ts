import { type Change, encloses, type Lines, type Range } from "../content/lines";
import { LineInFileError, lineNumbers } from "../error";
import { spotBeside } from "./anchor";
import type { Behaviour, Memory, Remark } from "./edit";
import type { LineOptions } from "./line-options";

/** Gives the function that puts a line's changes on the right side of its anchor, as `ifMisplaced` asks. */
export function compilePosition(options: LineOptions, given: Behaviour["anchor"]) {
  const { firstMatch, ifMisplaced = "keep" } = options;
  if (ifMisplaced === "keep" || !given) return undefined;
  const { pattern: anchor, isAbove } = given;

  return (lines: Lines, range: Range, changes: Change[], { place, addedAt }: Memory, remarks: Remark[]): Change[] => {
    const isOurs = (index: number) => changes.some(({ at, remove }) => index >= at && index < at + remove);
    const hit = anchor
      .search(lines, range)
      .filter((index) => !isOurs(index))
      .at(firstMatch ? 0 : -1);
    const message = `No line matches ${anchor.name}, so the line may be in the wrong place. Correct the pattern.`;
    if (hit === undefined && options.requireAnchor && changes.length > 0) remarks.push({ message, isStanding: true });
    if (hit === undefined) return changes;
    const wrong = changes.filter(({ at, insert }) => insert.length > 0 && at > hit === isAbove);
    const standing = wrong.filter(({ remove }) => remove > 0).map(({ at }) => at);
    if (ifMisplaced === "fail" && standing.length > 0) {
      throw new LineInFileError(
        "MISPLACED",
        `The line is on ${lineNumbers(standing)}, on the wrong side of ${lineNumbers([hit])}, which ${anchor.name} finds. Move it, or set ifMisplaced: "move".`,
      );
    }
    const left = changes.flatMap((change) =>
      !wrong.includes(change) ? change : change.remove > 0 ? { ...change, insert: [] } : [],
    );
    const side = isAbove ? { ...range, end: hit } : { ...range, start: hit + 1 };
    const hasPlace = place?.remove === 0 && encloses(side, place.at, 0);
    const spot = hasPlace ? place : spotBeside(hit, isAbove, range, addedAt);
    const moved = wrong
      .filter(({ insert }) => lines.find(insert, side).length === 0)
      .map(({ insert }) => ({ ...spot, insert }));
    if (moved.some(({ at }) => at > hit === isAbove)) {
      throw new LineInFileError(
        "CONFLICT",
        `${anchor.name} finds ${lineNumbers([hit])}, inside another edit's text. On the side of that which ifMisplaced asks for, the line would count in another section. Put the line into that edit, or choose another anchor.`,
      );
    }
    return [...left, ...moved].sort((a, b) => a.at - b.at || a.remove - b.remove);
  };
}
