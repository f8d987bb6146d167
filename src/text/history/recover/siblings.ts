import type { Lines, Range } from "../../content/lines";
import { type Body, Nesting } from "../record/nesting";
import { Outline } from "../record/outline";
import type { Mark } from "../record/record";
import { nearest } from "./likeness";

/** How one of the sections around a spot compares with those that have its heading. */
interface Vote {
  body: Body;
  /** How many of the mark's names it has, how many the best of the others has, and how many could be there. */
  own: number;
  rival: number;
  due: number;
}

/** Tells by a mark's names which of the sections with one heading is its own. */
export class Siblings {
  private found: Map<number, number[]> | undefined;

  constructor(
    private readonly lines: Lines,
    private readonly marks: readonly Mark[],
    /** Whether a name must show: no edit of the stack has covered it. */
    private readonly isDue: (hash: number) => boolean = () => true,
  ) {}

  /** Another section has more of the names. A heading that was single may instead have been repeated in mid-section. */
  isOthers(mark: Mark, at: number): boolean {
    return this.votes(mark, at).some(({ own, rival }) => own < rival && (own > 0 || mark.namesakes !== undefined));
  }

  isOwn(mark: Mark, at: number): boolean {
    return this.leadOf(mark, at) >= 0.5;
  }

  /** Undefined where the names do not say: the section has just half of them, or it and a copy have all. */
  isGuess(mark: Mark, at: number): boolean | undefined {
    const lead = this.leadOf(mark, at);
    if (lead > 0.5) return false;
    return lead < 0.5 && this.votes(mark, at).some(({ own, due }) => own < due) ? true : undefined;
  }

  /** Whether some section is the mark's own. */
  isKnown(mark: Mark): boolean {
    const names = (mark.names ?? []).flatMap((level) => level.slice(1));
    return names.flatMap((hash) => this.copiesOf(hash, mark.at)).some((at) => this.isOwn(mark, at + 1));
  }

  /** Whether a range has gone to another section, while the one around a spot is named as well as any. */
  isForsaken(mark: Mark, at: number, { start, end }: Range): boolean {
    return this.unbeaten(mark, at).some(({ own, body }) => own > 0 && (end <= body.start || body.end < start));
  }

  /** The part of the names that a spot's section has. It is 0 unless that is more than any other has. */
  private leadOf(mark: Mark, at: number): number {
    const votes = this.unbeaten(mark, at).filter(({ own, rival }) => own > rival);
    return Math.max(0, ...votes.map(({ own, due }) => own / due));
  }

  private unbeaten(mark: Mark, at: number): Vote[] {
    const votes = this.votes(mark, at);
    return votes.every(({ own, rival }) => own >= rival) ? votes : [];
  }

  private copiesOf(hash: number, expected: number): number[] {
    this.found ??= Outline.of(this.lines).index(this.marks.flatMap(({ names = [] }) => names.flat()));
    return nearest(this.found.get(hash) ?? [], expected);
  }

  private votes({ names }: Mark, at: number): Vote[] {
    if (!names) return [];
    const nesting = Nesting.of(this.lines);
    const bodies = nesting.telling(at);
    return names.flatMap(([heading, ...all]) => {
      const isAlike = (body: Body) => body.heading === heading;
      const body = bodies.find(isAlike);
      if (!body) return [];
      const due = all.filter(this.isDue);
      const holdersOf = (hash: number) =>
        new Set(this.copiesOf(hash, at).map((index) => nesting.around(index + 1).find(isAlike)));
      const holders = due.flatMap((hash) => [...holdersOf(hash)]);
      const count = (one: Body | undefined) => holders.filter((holder) => holder === one).length;
      const rivals = holders.filter((one) => one && one !== body);
      return [{ body, own: count(body), rival: Math.max(0, ...rivals.map(count)), due: due.length }];
    });
  }
}
