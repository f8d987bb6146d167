import type { Lines, Range } from "../../content/lines";
import { isLive } from "../layout/place";
import { countBelow, Outline } from "./outline";

/** A section with all that is nested in it, from its heading on. */
export interface Body extends Range {
  heading: number;
  outer: Body | undefined;
  /** The sections that it holds directly, by heading. */
  inner: Map<number, Body[]>;
}

const nestings = new WeakMap<Lines, Nesting>();

/** Which sections enclose a spot. A brace or a tag holds the lines that are indented further than it is. */
export class Nesting {
  private readonly starts: readonly number[];
  private readonly bodies: Body[] = [];

  private constructor(lines: Lines) {
    const outline = Outline.of(lines);
    const indentAt = (index: number) => lines.at(index).search(/\S/);
    this.starts = outline.headings;
    let open: Body | undefined;
    for (let index = this.starts[0] ?? lines.length; index < lines.length; index++) {
      const isHeading = index === this.starts[this.bodies.length];
      const ends = ({ start }: Body) =>
        outline.opensFlat(start) ? isHeading : isLive(lines.at(index)) && indentAt(index) <= indentAt(start);
      for (; open && ends(open); open = open.outer) open.end = index;
      if (!isHeading) continue;
      const heading = lines.hash(index);
      const body: Body = { start: index, end: lines.length, heading, outer: open, inner: new Map() };
      if (!open?.inner.get(heading)?.push(body)) open?.inner.set(heading, [body]);
      this.bodies.push(body);
      open = body;
    }
  }

  static of(lines: Lines): Nesting {
    const nesting = nestings.get(lines) ?? new Nesting(lines);
    nestings.set(lines, nesting);
    return nesting;
  }

  /** Those around the gap above a line, innermost first. */
  around(at: number): Body[] {
    const all: Body[] = [];
    for (let body = this.bodies[countBelow(this.starts, at) - 1]; body; body = body.outer)
      if (at <= body.end) all.push(body);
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
