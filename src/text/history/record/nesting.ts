import type { Lines, Range } from "../../content/lines";
import { isLive } from "../layout/place";
import { countBelow, isFlatHeading, isHeading, Outline } from "./outline";

/** A section with all that is nested in it, from its heading on. */
export interface Body extends Range {
  heading: number;
  indent: number;
  /** A flat one takes in whatever follows, a closed one has a brace or a tag, and the rest only an indent. */
  shape: "flat" | "closed" | "indented";
  /** For one that has only an indent: how many such are around it. Otherwise 0. */
  depth: number;
  outer: Body | undefined;
  /** The sections that it holds directly, by heading. */
  inner: Map<number, Body[]>;
}

const CLOSER = /^\s*(?:\}|<\/)/;

/** A key with no value on its line, or the first key of a list item. It opens a section even if that has been emptied. */
const YAML_OPENER = /^\s*(?:- [^\s#:]+:\s|[^\s#][^#:]*:\s*(?:[&!]\S+\s*)?(?:#.*)?$)/;

const nestings = new WeakMap<Lines, Nesting>();

/**
 * Which sections enclose a spot. Each ends at a heading or a closer that is indented no further than it is. Outside those,
 * any line holds the ones that are indented below it, as haproxy's `backend` and logrotate's paths do. In such a
 * stanza, so does a YAML key.
 */
export class Nesting {
  /** How many outermost sections have only an indent. */
  readonly stanzas: number;
  private readonly starts: number[] = [];
  private readonly bodies: Body[] = [];

  private constructor(lines: Lines) {
    const headings = new Set(Outline.of(lines).headings);
    let open: Body | undefined;
    let last = -1;
    for (let index = 0; index < lines.length; index++) {
      const line = lines.at(index);
      if (!isLive(line) || line.trim() === "{") continue;
      const [indent, opens] = [indentOf(line), headings.has(index)];
      const isFirstInner = !open && last >= 0 && last !== this.starts.at(-1) && indent > indentOf(lines.at(last));
      if (isFirstInner) open = this.add(lines, last, undefined);
      const ends = (body: Body) =>
        indent <= body.indent && (opens || body.shape === "indented" || (body.shape === "closed" && CLOSER.test(line)));
      for (; open && ends(open); open = open.outer) open.end = index;
      if (opens || (open?.shape === "indented" && YAML_OPENER.test(line))) open = this.add(lines, index, open);
      last = index;
    }
    this.stanzas = this.bodies.filter(({ shape, depth }) => shape === "indented" && depth === 0).length;
  }

  private add(lines: Lines, start: number, outer: Body | undefined): Body {
    const [line, heading] = [lines.at(start), lines.hash(start)];
    const shape = isFlatHeading(line) ? "flat" : isHeading(line) ? "closed" : "indented";
    const depth = shape === "indented" && outer ? outer.depth + 1 : 0;
    const body: Body = {
      start,
      end: lines.length,
      heading,
      indent: indentOf(line),
      shape,
      depth,
      outer,
      inner: new Map(),
    };
    if (!outer?.inner.get(heading)?.push(body)) outer?.inner.set(heading, [body]);
    this.starts.push(start);
    this.bodies.push(body);
    return body;
  }

  static of(lines: Lines): Nesting {
    const nesting = nestings.get(lines) ?? new Nesting(lines);
    nestings.set(lines, nesting);
    return nesting;
  }

  /** Those around the gap above a line, innermost first, with YAML keys down to some depth. */
  around(at: number, depth = 0): Body[] {
    const all: Body[] = [];
    for (let body = this.bodies[countBelow(this.starts, at) - 1]; body; body = body.outer)
      if (at <= body.end && body.depth <= depth) all.push(body);
    return all;
  }

  /** Those that pin a spot's section down: that one, and the one around it if that has no other with its heading. */
  telling(at: number): Body[] {
    const [own] = this.around(at);
    if (!own) return [];
    return own.outer && isOnlyChild(own) ? [own, own.outer] : [own];
  }
}

export function isOnlyChild({ outer, heading }: Body): boolean {
  return outer?.inner.get(heading)?.length === 1;
}

export function indentOf(line: string): number {
  return line.search(/\S/);
}
