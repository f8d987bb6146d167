import { type AddedAt, splitBy } from "../content/added";
import { type Change, encloses, type Lines, type Range } from "../content/lines";
import { LineInFileError } from "../error";
import { pattern, type Problem, problemsIf, type Rules } from "../options/rules";
import type { AnchorOptions, PatternOption, ScopeOptions } from "../options/types";
import { Pattern } from "../patterns/pattern";
import type { Behaviour, Memory } from "./edit";
import { endOf } from "./scope";

export const anchorRules: Rules<AnchorOptions> = { insertAfter: pattern, insertBefore: pattern };

export function anchorClashes({ insertAfter, insertBefore }: AnchorOptions): Problem[] {
  return problemsIf([insertAfter && insertBefore, "Give insertAfter or insertBefore, not both."]);
}

/** The anchor's pattern, unless it is a keyword. As in Ansible, insertBefore: "EOF" is a pattern: it finds the end of a here-document. */
export function anchorSource({ insertAfter, insertBefore }: AnchorOptions): PatternOption | undefined {
  const source = insertBefore ?? (insertAfter === "EOF" ? undefined : insertAfter);
  return source === "BOF" ? undefined : source;
}

interface Options extends AnchorOptions, ScopeOptions {
  firstMatch?: boolean;
  requireAnchor?: boolean;
}

type Search = (anchor: Pattern, lines: Lines, range: Range) => number[];

/** Above or below an anchor. One within another edit's text stands for all of that, and the section counts before the side. */
export function spotBeside(hit: number, isAbove: boolean, range: Range, addedAt?: AddedAt): Omit<Change, "insert"> {
  const at = Math.min(isAbove ? hit : hit + 1, range.end);
  const added = splitBy(at, addedAt);
  if (!added) return { at, remove: 0, clings: !isAbove };
  const { start, end } = encloses(range, added.padded.start, added.padded.end - added.padded.start)
    ? added.padded
    : added;
  const [own, other] = isAbove ? [start, end] : [end, start];
  const sides = [own, other].filter((side) => encloses(range, side, 0));
  const home = sides.find((side) => !added.changesSection(Math.min(side, at), Math.max(side, at)));
  // Above the text, a line that is meant for one of its sections would count for everyone.
  const isForSection = !added.changesSection(hit, hit + 1) && sides.includes(end);
  const spot = home ?? (isForSection ? end : sides[0]) ?? at;
  const displacedFrom = home === undefined ? "section" : home === other ? "side" : undefined;
  return { at: spot, remove: 0, clings: spot === end, ...(displacedFrom && { displacedFrom }) };
}

export function anchorOf(options: AnchorOptions): Behaviour["anchor"] {
  const [source, isAbove] = [anchorSource(options), options.insertBefore !== undefined];
  return source === undefined
    ? undefined
    : { pattern: new Pattern(source, isAbove ? "insertBefore" : "insertAfter"), isAbove };
}

/** Gives the function that decides where new text goes. `search` finds the candidate lines. */
export function compileAnchor(
  options: Options,
  given?: Behaviour["anchor"],
  search: Search = (anchor, lines, range) => anchor.search(lines, range),
) {
  const { pattern: anchor, isAbove: above = false } = given ?? {};

  return (lines: Lines, range: Range, { place, isGuess, addedAt }: Memory): Omit<Change, "insert"> => {
    if (place && encloses(range, place.at, place.remove)) {
      const hits = isGuess && anchor ? search(anchor, lines, range) : [];
      if (hits.length === 0 || hits.some((hit) => hit >= place.at === above)) return place;
    }
    if ((options.insertBefore ?? options.insertAfter) === "BOF") return { at: range.start, remove: 0, clings: true };
    const hit = anchor && search(anchor, lines, range).at(options.firstMatch ? 0 : -1);
    if (hit !== undefined) return spotBeside(hit, above, range, addedAt);
    if (anchor && options.requireAnchor) {
      throw new LineInFileError(
        "ANCHOR_MISSING",
        `No line matches ${anchor.name}. Correct the pattern, or drop requireAnchor to add the line at the end.`,
      );
    }
    // A range may end inside another edit's text.
    const end = endOf(lines, range, options);
    const added = splitBy(end, addedAt);
    const at = (added && [added.padded.start, added.start].find((start) => start >= range.start)) ?? end;
    return { at, remove: 0, ...(anchor && { isAstray: true }) };
  };
}
