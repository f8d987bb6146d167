// People change and reuse the values that were a section's names, as when a freed port goes to another site. So names
// decide only where they agree. Where two sections each have some, the range, the text and the neighbours do.
import type { Lines, Range } from "../../content/lines";
import { isWork, looksOf, textOf } from "../record/mark";
import { homesOf, newStanzas } from "../record/names";
import { type Body, isOnlyChild, Nesting } from "../record/nesting";
import { countIn, Outline } from "../record/outline";
import type { Mark } from "../record/record";
import { isTelling, nearest } from "./likeness";

/** A section with a mark's heading, and those of the mark's names that it has. */
interface Claim {
  body: Body;
  names: readonly number[];
}

/** The claim of the section around a spot, against the others. */
interface Contest extends Claim {
  /** How many names it could have. */
  due: number;
  /** The others that have some name that it lacks, and whether any has just the same. */
  rivals: Claim[];
  hasDouble: boolean;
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

  /** Another section has all of this one's names, and more. */
  isOthers(mark: Mark, at: number): boolean {
    const contest = this.contestAt(mark, at);
    // A heading that was single may have been repeated in mid-section.
    if (!contest || (contest.names.length === 0 && !mark.namesakes)) return false;
    const isProved = !mark.kin && this.showsWork(mark, contest.body);
    // The names of a single section may be stock lines, which a new one has too. The first ones are the least likely to be.
    const inOrder = (mark.names ?? []).toReversed().flatMap((level) => level.slice(1));
    const first = inOrder.find((hash) => !contest.names.includes(hash)) ?? 0;
    return bettersIn(contest).some(({ body, names }) => {
      const shows = this.showsWork(mark, body);
      const isSure = mark.namesakes !== undefined || names.includes(first) || (shows && textOf(mark).length > 0);
      return isSure && (shows || !isProved);
    });
  }

  /** Whether the mark's line was nested under a heading, and a spot is in another section. */
  isOutside(mark: Mark, at: number): boolean {
    const { heading, names = [] } = homesOf(mark)[0] ?? {};
    if (heading === undefined || this.bodyAt(at, heading)) return false;
    const around = Nesting.of(this.lines).around(at, mark.depth ?? 0);
    const spot = mark.depth ? around[0] : around.at(-1);
    const among = (hashes: number[], body: Body | undefined) =>
      hashes.filter((hash) => body && countIn(this.copiesOf(hash), body) > 0);
    const [copies, held] = [nearest(this.copiesOf(heading), at), among(names, spot).length];
    // If one of several alike has gone, and our heading too, only a name shows that ours was merely renamed.
    if (copies.length === 0) return (newStanzas(mark, this.lines) ?? 0) < 0 && this.isDue(heading) && held === 0;
    if (mark.depth && spot?.depth !== mark.depth) return true;
    // An indent may be no section, and a line with none may have parted it. So the spot must only repeat what is there.
    const near = among([...mark.above, ...mark.below].filter(isTelling), spot);
    const isRepeated = (home: Body) => near.length > 0 && 2 * among(near, home).length >= near.length;
    // Or the heading has passed to a new one.
    const isNew = (home: Body) => among(names, home).length < held;
    return copies
      .flatMap((index) => this.bodyAt(index + 1, heading) ?? [])
      .some((home) => home.shape === "closed" || (home.shape === "indented" && isRepeated(home) && !isNew(home)));
  }

  /** It has at least half of the names, and no other has the same, or any of the rest. */
  isOwn(mark: Mark, at: number): boolean {
    return leadOf(this.contestAt(mark, at)) >= 0.5;
  }

  /** It is the mark's own, and has lost one name at most. With more, it may be another that was made from a copy. */
  isRenamed(mark: Mark, at: number): boolean {
    const contest = this.contestAt(mark, at);
    return contest !== undefined && leadOf(contest) > 0 && contest.names.length + 1 >= contest.due;
  }

  /** Whether some section is the mark's own. */
  isKnown(mark: Mark): boolean {
    return this.claimsOf(mark, mark.at).some(({ body }) => this.isOwn(mark, body.start + 1));
  }

  /** Undefined where the names do not say: the section has just half of them, or it and a copy have all. */
  isGuess(mark: Mark, at: number): boolean | undefined {
    const contest = this.contestAt(mark, at);
    if (leadOf(contest) > 0.5) return false;
    return contest && leadOf(contest) < 0.5 && contest.names.length < contest.due ? true : undefined;
  }

  /** Whether another section has names that this one lacks, and shows the mark's work as well. */
  isContested(mark: Mark, at: number): boolean {
    return this.contestAt(mark, at)?.rivals.some(({ body }) => this.showsWork(mark, body)) ?? false;
  }

  /** Whether a range lies outside a spot's section, though that has names, and no other has those and more. */
  isForsaken(mark: Mark, at: number, range: Range): boolean {
    const contest = this.contestAt(mark, at);
    const { start, end } = contest?.body ?? range;
    const isApart = range.end <= start || end < range.start;
    return contest !== undefined && isApart && contest.names.length > 0 && bettersIn(contest).length === 0;
  }

  /** How many sections with the mark's heading begin in a range. */
  countIn({ names }: Mark, range: Range): number {
    return countIn(this.copiesOf(names?.[0]?.[0] ?? 0), range);
  }

  /** Whether some lines have the mark's text or, for a removal, lack its original. */
  showsWork(mark: Mark, range: Range): boolean {
    const count = countIn(this.copiesOf(looksOf(mark)), range) - (mark.twins ?? 0);
    return isWork(mark) && count > 0 === textOf(mark).length > 0;
  }

  /** The section with the mark's heading that a spot is in. */
  bodyOf({ names }: Mark, at: number): Body | undefined {
    return names && this.bodyAt(at, names[0]?.[0]);
  }

  private contestAt(mark: Mark, at: number): Contest | undefined {
    const body = this.bodyOf(mark, at);
    if (!body) return undefined;
    const { names, due } = this.namesIn(mark, body);
    const others = this.claimsOf(mark, at).filter((claim) => claim.body !== body);
    return {
      body,
      names,
      due,
      rivals: others.filter((claim) => !hasAll(names, claim.names)),
      hasDouble: others.some((claim) => hasAll(claim.names, names)),
    };
  }

  /** Those of the sections near an index that have any name. */
  private claimsOf(mark: Mark, at: number): Claim[] {
    const [[heading, ...inner] = [], [outerHeading, ...outer] = []] = mark.names ?? [];
    const holdersOf = (hash: number, level: number | undefined) =>
      nearest(this.copiesOf(hash), at).flatMap((index) => this.bodyAt(index + 1, level) ?? []);
    const bodies = [
      ...inner.flatMap((hash) => holdersOf(hash, heading)),
      ...outer
        .flatMap((hash) => holdersOf(hash, outerHeading))
        .flatMap((body) => body.inner.get(heading ?? 0)?.[0] ?? []),
    ];
    return [...new Set(bodies)].map((body) => ({ body, names: this.namesIn(mark, body).names }));
  }

  /** The names of the section around it count only while it is the one such section there. */
  private namesIn({ names: levels = [] }: Mark, body: Body) {
    const bodies = isOnlyChild(body) && body.outer?.heading === levels[1]?.[0] ? [body, body.outer] : [body];
    const dueAt = (level: number) => levels[level]?.slice(1).filter(this.isDue) ?? [];
    const names = bodies.flatMap((one, level) =>
      dueAt(level).filter((hash) => one && countIn(this.copiesOf(hash), one) > 0),
    );
    return { names: [...new Set(names)], due: new Set(bodies.flatMap((_, level) => dueAt(level))).size };
  }

  private bodyAt(at: number, heading: number | undefined): Body | undefined {
    return Nesting.of(this.lines)
      .around(at)
      .find((body) => body.heading === heading);
  }

  private copiesOf(hash: number): readonly number[] {
    this.found ??= Outline.of(this.lines).index(
      this.marks.flatMap((mark) =>
        mark.names ? [looksOf(mark), ...mark.names.flat(), ...mark.above, ...mark.below] : [],
      ),
    );
    return this.found.get(hash) ?? [];
  }
}

/** The part of the names that a section has. It is 0 if another has the same, or any of the rest. */
function leadOf(contest: Contest | undefined): number {
  return contest?.rivals.length === 0 && !contest.hasDouble ? contest.names.length / Math.max(contest.due, 1) : 0;
}

function bettersIn({ names, rivals }: Contest): Claim[] {
  return rivals.filter((rival) => hasAll(rival.names, names));
}

function hasAll(names: readonly number[], wanted: readonly number[]): boolean {
  return wanted.every((hash) => names.includes(hash));
}
