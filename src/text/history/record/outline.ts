import { createHash } from "node:crypto";
import { hashLine } from "../../content/hash";
import type { Lines, Range } from "../../content/lines";
import { isBlank, isLive, type Span } from "../layout/place";
import type { Context } from "./record";

/** Stands for the top or the end of the file among a place's neighbours, and for no heading. */
export const EDGE = 0;
export const NEIGHBOURS = [0, 1, 2, 3];
/** What opens a section in ini files, ssh's, iptables-save's, Apache's, and those with braces. */
const HEADING =
  /^\s*(?:\[[^\]]+\]+\s*(?:[#;].*)?$|(?:[Mm]atch|Host)\s+[^\s=]|\*[a-z]+$|<[A-Z]\w* .*>\s*$|[^\s#].*\{\s*$)/;

/** Every heading has one. It spares most lines a closer look. */
const HEADING_SIGN = /[[*<{]|atch|Host/g;

const outlines = new WeakMap<Lines, Outline>();

/** A text as hashes and headings, by which places are described and found again. */
export class Outline {
  private readonly hashes: Uint32Array;
  private found: number[] | undefined;
  private counts: Map<number | undefined, number> | undefined;
  private sum: string | undefined;

  private constructor(private readonly lines: Lines) {
    this.hashes = new Uint32Array(lines.length);
  }

  static of(lines: Lines): Outline {
    const outline = outlines.get(lines) ?? new Outline(lines);
    outlines.set(lines, outline);
    return outline;
  }

  /** The number of lines and a checksum, less the final newline, which is judged apart. */
  get fingerprint(): string {
    const { text, length } = this.lines;
    const body = () => text.slice(0, text.length - this.lines.ending(length - 1).length);
    return (this.sum ??= `${length}:${createHash("sha256").update(body()).digest("base64url").slice(0, 12)}`);
  }

  get headings(): readonly number[] {
    if (this.found) return this.found;
    this.found = [];
    for (const { index: offset } of this.lines.text.matchAll(HEADING_SIGN)) {
      const index = this.lines.indexAt(offset);
      const line = this.lines.at(index);
      if (index !== this.found.at(-1) && isHeading(line)) this.found.push(index);
    }
    return this.found;
  }

  hash(index: number): number | undefined {
    if (index === -1 || index === this.lines.length) return EDGE;
    if (index < 0 || index > this.lines.length) return undefined;
    return (this.hashes[index] ||= this.lines.hash(index));
  }

  around(span: Span): Context {
    const section = this.sectionOf(span);
    const namesakes = this.countHeadings(section[1]);
    return {
      above: NEIGHBOURS.map((distance) => this.hash(span.at - 1 - distance)).filter((hash) => hash !== undefined),
      below: NEIGHBOURS.map((distance) => this.hash(span.at + span.length + distance)).filter(
        (hash) => hash !== undefined,
      ),
      ...(section.some(Boolean) && { section }),
      ...(namesakes > 1 && { namesakes }),
    };
  }

  sectionOf({ at, length }: Span): NonNullable<Context["section"]> {
    const heading = (nth: number) => this.hash(this.headings[nth] ?? -1) ?? EDGE;
    const above = countBelow(this.headings, at);
    return [heading(above - 2), heading(above - 1), heading(countBelow(this.headings, at + length))];
  }

  countHeadings(hash: number): number {
    if (!this.counts) {
      this.counts = new Map();
      for (const one of this.headings.map((at) => this.hash(at))) this.counts.set(one, (this.counts.get(one) ?? 0) + 1);
    }
    return this.counts.get(hash) ?? 0;
  }

  /** Whether a line opens a section that only the next heading ends, as no brace or tag does. */
  opensFlat(at: number): boolean {
    return this.headings[countBelow(this.headings, at)] === at && isFlatHeading(this.lines.at(at));
  }

  /** From the heading above an index down to the next, which is included. */
  sectionRange(at: number): Range {
    const above = countBelow(this.headings, at);
    return { start: (this.headings[above - 1] ?? -1) + 1, end: (this.headings[above] ?? this.lines.length) + 1 };
  }

  /** Whether a heading has only blank lines below it. */
  isEmptySection(heading: number): boolean {
    return isBlank(this.lines.slice(heading + 1, this.sectionRange(heading + 1).end - 2 - heading));
  }

  /** Where the lines with each of `wanted` hashes stand. */
  index(wanted: Iterable<number>): Map<number, number[]> {
    const places = new Map([...wanted].map((hash) => [hash, [] as number[]]));
    // A sieve turns most lines away sooner than the map would.
    const sieve = new Uint8Array(2 ** Math.ceil(Math.log2(Math.min(places.size * 16, this.lines.length) + 1)));
    const mask = sieve.length - 1;
    for (const hash of places.keys()) sieve[hash & mask] = 1;
    for (let index = -1; index <= this.lines.length; index++) {
      const hash = this.hash(index) ?? EDGE;
      if (sieve[hash & mask]) places.get(hash)?.push(index);
    }
    return places;
  }
}

export function isHeading(line: string): boolean {
  return line.length < 300 && HEADING.test(line);
}

export function isFlatHeading(line: string): boolean {
  return isHeading(line) && !/[{>]\s*$/.test(line);
}

/** Whether some lines have a setting that counts in the section above them. */
export function startsWithSetting(text: readonly string[]): boolean {
  const first = text.find(isLive);
  return first !== undefined && !isFlatHeading(first);
}

/** How many of some ascending numbers are less than `target`. */
export function countBelow(sorted: readonly number[], target: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] ?? 0) < target) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function countIn(sorted: readonly number[], { start, end }: Range): number {
  return countBelow(sorted, end) - countBelow(sorted, start);
}

/** The offset of the line by which a text is looked for. */
export function signatureOf(text: readonly string[]): number {
  return Math.max(
    text.findIndex((line) => line.trim() !== ""),
    0,
  );
}

export function signatureHash(text: readonly string[]): number {
  return hashLine(text[signatureOf(text)] ?? "");
}

/** Whether so few of a place's neighbours are left, and so many lost, that they no longer prove it. */
export function isFew(left: number, lost: number): boolean {
  return left < 2 && lost > 3;
}

/** The neighbours that are in the place's own section. */
export function withinSection({ above, below, section }: Context): Pick<Context, "above" | "below"> {
  const upTo = (hashes: number[], heading = EDGE) => hashes.slice(0, hashes.concat(heading).indexOf(heading));
  return { above: upTo(above, section?.[1]), below: upTo(below, section?.[2]) };
}
