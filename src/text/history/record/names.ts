// Sections with one heading are alike down to a line's neighbours, and people make more by copying one. What tells them
// apart is a few lines, such as a server's name or a peer's key, which may be far from ours.
import { hashLine } from "../../content/hash";
import type { Lines } from "../../content/lines";
import { isBlank, isLive } from "../layout/place";
import { lineOf, textOf } from "./mark";
import { type Body, indentOf, Nesting } from "./nesting";
import { EDGE, isHeading, Outline } from "./outline";
import type { Context, Mark } from "./record";

const NAMES = 4;
const KEYS = 8;
/** How far below a heading names are looked for. */
const REACH = 24;

/** A section that a mark was in. */
export interface Home {
  heading: number;
  names: number[];
}

/** Innermost first. */
export function homesOf({ names = [] }: Context): Home[] {
  return names.map(([heading = EDGE, ...names]) => ({ heading, names }));
}

/** How many stanzas have come since a mark was made, less those that have gone. Undefined if it has not counted them. */
export function newStanzas({ stanzas }: Mark, lines: Lines): number | undefined {
  return stanzas && Nesting.of(lines).stanzas - stanzas;
}

/** Notes in each mark the names of the sections around it. */
export function nameSections(marks: readonly Mark[], original: Lines): void {
  const homes = marks.filter(isInner).map((mark) => {
    const around = bodiesAround(mark, original);
    return { mark, around, keyed: around[0]?.shape === "indented" ? keyedAround(mark, original) : [] };
  });
  const linesOf = ({ start, end }: Body) => original.slice(start + 1, Math.min(end - start - 1, REACH)).filter(isLive);
  const all = new Set(homes.flatMap(({ around, keyed }) => [...around, ...keyed]));
  const bodies = new Map([...all].map((body) => [body, linesOf(body)]));
  if (bodies.size === 0) return;
  const copies = Outline.of(original).index([...bodies.values()].flat().map(hashLine));
  const isOnly = (line: string) => copies.get(hashLine(line))?.length === 1;
  const unique = new Map([...bodies].map(([body, lines]) => [body, lines.filter(isOnly)]));
  for (const { mark, around, keyed } of homes) {
    const namesOf = (body: Body) =>
      firstOfEachKey((unique.get(body) ?? []).filter((line) => !mark.old.includes(line)))
        .slice(0, NAMES)
        .map(hashLine);
    const named = around.map((body) => [body.heading, ...namesOf(body)]);
    if (around.some(({ shape }) => shape !== "flat") || named.some(({ length }) => length > 1)) mark.names = named;
    if (keyed.length > 0) mark.keys = keyed.map(({ heading }) => heading).reverse();
    const keyNames = keyed.map((body) => [body.depth, ...namesOf(body)]).find(({ length }) => length > 1);
    if (keyNames) mark.keyNames = keyNames;
    const [own] = around;
    const stock =
      own?.shape === "indented" ? (bodies.get(own) ?? []).filter((line) => !isOnly(line)).map(hashLine) : [];
    const repeated = new Set([...mark.above, ...mark.below].filter((hash) => stock.includes(hash)));
    if (repeated.size > 1) mark.stanzas = Nesting.of(original).stanzas;
  }
}

/** A blank line, or a text with a heading, may belong to the sections on either side. */
function isInner(mark: Mark): boolean {
  const text = [...mark.old, ...textOf(mark)];
  return (mark.section !== undefined || indentOf(lineOf(mark)) > 0) && !isBlank(text) && !text.some(isHeading);
}

/** The line that ends a section is not in it. */
function bodiesAround(mark: Mark, original: Lines): Body[] {
  const bodies = Nesting.of(original).telling(mark.at);
  const [own] = bodies;
  return own && (own.shape === "flat" || mark.at < own.end || indentOf(lineOf(mark)) > own.indent) ? bodies : [];
}

/** The stanzas of the YAML keys that hold a mark's line, innermost first. */
function keyedAround(mark: Mark, original: Lines): Body[] {
  const holds = ({ depth, indent }: Body) => depth > 0 && indent < indentOf(lineOf(mark));
  return Nesting.of(original).around(mark.at, KEYS).filter(holds);
}

/** A run of one key says no more than its first line. */
function firstOfEachKey(lines: readonly string[]): string[] {
  const keys = lines.map((line) => /[^\s=]+/.exec(line)?.[0]);
  return lines.filter((_, nth) => keys.indexOf(keys[nth]) === nth);
}
