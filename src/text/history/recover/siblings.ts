// People change and reuse the values that were a section's names, as when a freed port goes to another site. So names
// decide only where they agree. Where two sections each have some, the range, the text and the neighbours do.
import type { Range } from "../../content/lines";
import { textOf } from "../record/mark";
import { homesOf } from "../record/names";
import { type Body, isOnlyChild } from "../record/nesting";
import type { Mark } from "../record/record";
import type { Signs } from "./signs";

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
  private readonly contests = new Map<Mark, Map<Body, Contest>>();

  constructor(private readonly signs: Signs) {}

  /** Another section has all of this one's names, and more. */
  isOthers(mark: Mark, at: number): boolean {
    const contest = this.contestAt(mark, at);
    // A heading that was single may have been repeated in mid-section.
    if (!contest || (contest.names.length === 0 && !mark.namesakes)) return false;
    const isProved = !mark.kin && this.signs.provesWork(mark, contest.body);
    // The names of a single section may be stock lines, which a new one has too. The first ones are the least likely to be.
    const inOrder = homesOf(mark)
      .toReversed()
      .flatMap(({ names }) => names);
    const first = inOrder.find((hash) => !contest.names.includes(hash)) ?? 0;
    return bettersIn(contest).some(({ body, names }) => {
      const shows = this.signs.provesWork(mark, body);
      const isSure = mark.namesakes !== undefined || names.includes(first) || (shows && textOf(mark).length > 0);
      return isSure && (shows || !isProved);
    });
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
    return this.contestAt(mark, at)?.rivals.some(({ body }) => this.signs.provesWork(mark, body)) ?? false;
  }

  /** Whether a range lies outside a spot's section, though that has names, and no other has those and more. */
  isForsaken(mark: Mark, at: number, range: Range): boolean {
    const contest = this.contestAt(mark, at);
    const { start, end } = contest?.body ?? range;
    const isApart = range.end <= start || end < range.start;
    return contest !== undefined && isApart && contest.names.length > 0 && bettersIn(contest).length === 0;
  }

  private contestAt(mark: Mark, at: number): Contest | undefined {
    const body = this.signs.homeAt(mark, at);
    if (!body) return undefined;
    const known = this.contests.get(mark) ?? new Map<Body, Contest>();
    const contest = known.get(body) ?? this.contestFor(mark, body);
    this.contests.set(mark, known.set(body, contest));
    return contest;
  }

  private contestFor(mark: Mark, body: Body): Contest {
    const { names, due } = this.namesIn(mark, body);
    const others = this.claimsOf(mark, body.start).filter((claim) => claim.body !== body);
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
    const { signs } = this;
    const homes = homesOf(mark);
    const [inner = [], outer = []] = homes.map(({ names }, level) =>
      names.flatMap((hash) => signs.near(hash, at)).flatMap((index) => signs.homeAt(mark, index + 1, level) ?? []),
    );
    const children = outer.flatMap((body) => body.inner.get(homes[0]?.heading ?? 0)?.[0] ?? []);
    return [...new Set([...inner, ...children])].map((body) => ({ body, names: this.namesIn(mark, body).names }));
  }

  /** The names of the section around it count only while it is the one such section there. */
  private namesIn(mark: Mark, body: Body) {
    const homes = homesOf(mark);
    const bodies = isOnlyChild(body) && body.outer?.heading === homes[1]?.heading ? [body, body.outer] : [body];
    const dueAt = (level: number) => homes[level]?.names.filter(this.signs.isDue) ?? [];
    const names = bodies.flatMap((one, level) => this.signs.among(dueAt(level), one));
    return { names: [...new Set(names)], due: new Set(bodies.flatMap((_, level) => dueAt(level))).size };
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
