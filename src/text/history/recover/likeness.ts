import { hashLine } from "../../content/hash";
import type { Lines, Range } from "../../content/lines";
import { isBlank, isLive, type Span } from "../layout/place";
import { homesOf } from "../record/names";
import { countBelow, countIn, isFew, EDGE, NEIGHBOURS, Outline, withinSection } from "../record/outline";
import type { Context } from "../record/record";

/** How well a place's surroundings fit at one spot. */
export interface Fit extends Span {
  score: number;
  /** How many of the neighbours are there, however far they have shifted. */
  count: number;
  /** A neighbour was found that is neither blank nor an edge of the file, and not by chance. */
  isProved: boolean;
  /** Both direct neighbours are there; one is; or all of them are, each at its distance. */
  isBetween: boolean;
  isBeside: boolean;
  isPerfect: boolean;
}

type Side = Pick<Fit, "score" | "count" | "isProved">;

const WEIGHTS = [6, 4, 3, 2];
/** How far off a neighbour is looked for, and what is left of its weight for each line that it has shifted. */
const WINDOW = 14;
const DECAY = Array.from({ length: WINDOW }, (_, shift) => 0.9 ** shift);
const WEAK = new Set([EDGE, hashLine(""), hashLine("#"), hashLine(" ")]);
/** Bounds the work on a file of many equal lines. */
const NEAREST = 8;

export function isTelling(hash: number): boolean {
  return !WEAK.has(hash);
}

/** The first line below a place that tells something, or the end of the file. */
export function firstBelow({ below }: Context): number | undefined {
  return below.find((hash) => hash === EDGE || isTelling(hash));
}

/** For the hash of a line that an edit may have written: those of the originals that it may stand for, and where. */
export type Aliases = Map<number, Map<number, Context[]>>;

/** Judges spots in a text that others have edited. */
export class Likeness {
  readonly outline: Outline;
  private readonly index: Map<number, number[]>;
  /** The hashes of the lines that an edit may have written over. */
  private readonly covered: ReadonlySet<number>;
  private readonly sides = new Map<Context, Map<number, Side>>();

  constructor(
    readonly lines: Lines,
    wanted: Iterable<number>,
    private readonly aliases: Aliases,
    /** The hashes of lines that may be missing only because they are still to be put back. */
    private readonly hidden: ReadonlySet<number>,
    /** Those of the lines that may be the stack's own. */
    private readonly made: ReadonlySet<number>,
  ) {
    this.outline = Outline.of(lines);
    this.index = this.outline.index(wanted);
    this.covered = new Set([...aliases.values()].flatMap((originals) => [...originals.keys()]));
  }

  all(hash: number): readonly number[] {
    return this.index.get(hash) ?? [];
  }

  near(hash: number, expected: number): number[] {
    return nearest(this.all(hash), expected);
  }

  /** The spots beside the neighbours, where a place with no text could be. */
  gaps({ above, below }: Context, expected: number): number[] {
    const spots = new Set([Math.min(Math.max(expected, 0), this.lines.length)]);
    const add = (hashes: number[], beside: (at: number, skipped: number) => number) =>
      hashes.forEach((hash, distance) => {
        for (const at of this.near(hash, expected)) for (let n = 0; n <= distance; n++) spots.add(beside(at, n));
      });
    add(above, (at, skipped) => at + 1 + skipped);
    add(below, (at, skipped) => at - skipped);
    return [...spots].filter((at) => at >= 0 && at <= this.lines.length);
  }

  isPerfect(context: Context, { at, length }: Span): boolean {
    const { above, below } = context;
    return (
      above.every((hash, distance) => this.is(at - 1 - distance, hash, context)) &&
      below.every((hash, distance) => this.is(at + length + distance, hash, context))
    );
  }

  fit(context: Context, { at, length }: Span): Fit {
    const [up, down] = [this.side(context, at - 1, -1), this.side(context, at + length, 1)];
    return {
      at,
      length,
      score: up.score + down.score,
      count: up.count + down.count,
      isProved: (up.isProved || down.isProved) && !this.isAdrift(context, { at, length }),
      isBetween: this.is(at - 1, context.above[0], context) && this.is(at + length, context.below[0], context),
      isBeside: this.is(at - 1, context.above[0], context) || this.is(at + length, context.below[0], context),
      isPerfect: this.isPerfect(context, { at, length }),
    };
  }

  /** Whether a spot is in the place's own section, even if renamed; in one that has been put in since; or elsewhere. */
  section(context: Context, span: Span, isNamed: boolean): "own" | "new" | "other" {
    const { section, namesakes = 0, under = [] } = context;
    const [previous, own, next] = section ?? [EDGE, EDGE, EDGE];
    const found = this.outline.sectionOf(span);
    if (under.includes(found[1]) && found[1] !== own) return "own";
    if (under.includes(found[2]) && next !== found[2] && span.length === 0) return "other";
    // If one of several sections with that heading has gone, it may be ours.
    if (found[1] === own)
      return isNamed || this.outline.countHeadings(own) >= namesakes || this.hasOwnNeighbours(context, span)
        ? "own"
        : "other";
    if (own !== EDGE && this.all(own).length === 0) {
      const isRenamed = found[0] === previous && found[2] === next && ![previous, next, EDGE].includes(found[1]);
      // Our own text shows that it is the same section. A removed line must not return under a heading that it never had.
      return isRenamed && span.length > 0 && this.isUntouched(context, span) ? "own" : "other";
    }
    const heading = own === EDGE ? -1 : this.all(own).findLast((at) => at < span.at);
    if (heading === undefined) return "other";
    const isBeyondNext = next !== EDGE && this.all(next).some((at) => at > heading && at < span.at);
    // Under someone's new heading, an equal line alone proves nothing.
    const isText = !isBlank(this.lines.slice(span.at, span.length));
    const isStranger = isText && !this.made.has(found[1]) && !this.hasCompany(context, span);
    return isBeyondNext || isStranger || this.isCopy(context, heading, span) ? "other" : "new";
  }

  /** Whether a spot's section holds one of the neighbours that the place had in its own. Undefined if it had none. */
  hasCompany(context: Context, { at }: Span): boolean | undefined {
    const company = this.company(context, at);
    return company.length > 0 ? company.includes(true) : undefined;
  }

  /** For each telling neighbour that the place had in its section: whether it is near an index, in the section of that. */
  private company(context: Context, at: number): boolean[] {
    const { start, end } = this.outline.sectionRange(at);
    const all = Object.values(withinSection(context)).flat();
    const due = all.filter((hash) => isTelling(hash) && !this.hidden.has(hash));
    const near = Array.from({ length: 2 * WINDOW }, (_, step) => at - WINDOW + step);
    return due.map((hash) => near.some((one) => one >= start && one < end - 1 && this.is(one, hash, context)));
  }

  /** Whether a spot has all the neighbours that the place had in its section, and no new one but comments. Sections are often alike. */
  private isUntouched(context: Context, { at, length }: Span): boolean {
    const { start, end } = this.outline.sectionRange(at);
    const { above, below } = withinSection(context);
    const hasStranger = (hashes: number[], first: number, direction: number) => {
      // For each neighbour that is still to be put back, a line from beyond them has come into reach.
      const beyond = hashes.length < NEIGHBOURS.length ? 0 : hashes.filter((hash) => this.hidden.has(hash)).length;
      return NEIGHBOURS.slice(beyond)
        .map((_, step) => first + direction * step)
        .filter((index) => index >= start && index < end - 1 && isLive(this.lines.at(index)))
        .some((index) => !this.made.has(this.lines.hash(index)) && !hashes.some((one) => this.is(index, one, context)));
    };
    return (
      !hasStranger(above, at - 1, -1) && !hasStranger(below, at + length, 1) && this.company(context, at).every(Boolean)
    );
  }

  /** Whether a spot lacks many of a place's neighbours, and has at most one. Any two files of a kind share that much. */
  isLone({ above, below }: Context, { at, length }: Span): boolean {
    const others = [...above, ...below].filter((hash) => this.isOthers(hash));
    const range = { start: at - WINDOW, end: at + length + WINDOW };
    const near = others.filter((hash) => countIn(this.all(hash), range) > 0);
    return isFew(near.length, others.length - near.length);
  }

  /** Whether a spot is lone, and even that one neighbour is further off than it was. A removal only brings it nearer. */
  private isAdrift(context: Context, span: Span): boolean {
    const isHeld = (hashes: number[], first: number, direction: number) =>
      hashes.some((_, step) => {
        const hash = this.outline.hash(first + direction * step);
        return hash !== undefined && hashes.includes(hash, step) && this.isOthers(hash);
      });
    const { above, below } = context;
    return !isHeld(above, span.at - 1, -1) && !isHeld(below, span.at + span.length, 1) && this.isLone(context, span);
  }

  /** Whether a neighbour tells something, and no edit of ours can have hidden it. */
  isOthers(hash: number): boolean {
    return isTelling(hash) && !this.hidden.has(hash) && !this.covered.has(hash);
  }

  /** A heading that was put into a section parts its lines. One that repeats those of them that it has is a copy's. */
  private isCopy(context: Context, heading: number, { at }: Span): boolean {
    const [own, other] = [heading + 1, at].map((index) => this.outline.sectionRange(index)) as [Range, Range];
    const isIn = (range: Range) => (hash: number) => countIn(this.all(hash), range) > 0;
    const isDue = (hash: number) => isTelling(hash) && !this.hidden.has(hash);
    const shared = Object.values(withinSection(context)).flat().filter(isDue).filter(isIn(other));
    // So is one that repeats the line which the place had followed.
    const [above = EDGE, ...higher] = context.above;
    const repeatsAbove = shared.includes(above) && !higher.includes(above) && isIn(own)(above);
    return this.outline.opensFlat(other.start - 1) && shared.length > 0 && (repeatsAbove || shared.every(isIn(own)));
  }

  /** Whether a spot has, line for line, the neighbours that the place had in its own section. */
  private hasOwnNeighbours(context: Context, { at, length }: Span): boolean {
    const { above, below } = withinSection(context);
    // The blank line that ends a section often goes with the next one.
    const mayLackBlank = above.some((hash) => this.isOthers(hash));
    const isThere = (hashes: number[], start: number, direction: number) =>
      hashes
        .filter((hash) => !this.hidden.has(hash) && !(mayLackBlank && direction > 0 && !isTelling(hash)))
        .every((hash) => [0, 1, 2, 3].some((step) => this.is(start + direction * step, hash, context)));
    return isThere(above, at - 1, -1) && isThere(below, at + length, 1);
  }

  /** Whether the line that followed the place stands above a spot in its section, and not below it. */
  hasPassed(context: Context, at: number, top = -1): boolean {
    const [next] = context.below;
    const isNear = (start: number, direction: number, reach = WINDOW) =>
      DECAY.some((_, step) => step < reach && this.is(start + direction * step, next, context));
    return (
      next !== undefined &&
      isTelling(next) &&
      !context.above.includes(next) &&
      !this.hidden.has(next) &&
      isNear(at - 1, -1, at - Math.max(this.outline.sectionRange(at).start - 1, top)) &&
      !isNear(at, 1)
    );
  }

  /** Whether someone has added a section with the place's heading, and a spot lacks neighbours that another such has. */
  isCutOff(context: Context, at: number): boolean {
    const own = context.section?.[1] ?? EDGE;
    const isNamesake = ({ start }: Range) => this.outline.hash(start - 1) === own;
    const inside = this.outline.sectionRange(at);
    const isNew = this.outline.countHeadings(own) > (context.namesakes ?? 1) && isNamesake(inside);
    if (!isNew || context.under?.includes(own)) return false;
    const { above, below } = withinSection(context);
    const company = [...above, ...below].filter((hash) => this.isOthers(hash));
    const isIn = (range: Range) => (hash: number) => countIn(this.all(hash), range) > 0;
    const present = company.filter(isIn(inside));
    // The line that the place had followed is enough, if only the heading parts the spot from it.
    const isBetter = (range: Range, hash: number) =>
      present.every(isIn(range)) || (hash === above[0] && range.end === inside.start);
    const isElsewhere = (hash: number) =>
      this.near(hash, at)
        .map((index) => this.outline.sectionRange(index))
        .some((range) => isNamesake(range) && isBetter(range, hash));
    return company.some((hash) => !present.includes(hash) && isElsewhere(hash));
  }

  /** Whether a spot is directly beside another, or has its neighbours and only new lines lie between the two. */
  areInOneGap(context: Context, own: Fit, other: Span): boolean {
    const [start, end] = own.at < other.at ? [own.at + own.length, other.at] : [other.at + other.length, own.at];
    const neighbours = [...context.above, ...context.below].filter(isTelling);
    for (let index = start; index < end; index++)
      if (neighbours.some((hash) => this.is(index, hash, context))) return false;
    return start === end || own.count > 0;
  }

  /** Each round of a search asks about the same few spots. */
  private side(context: Context, start: number, direction: 1 | -1): Side {
    const known = this.sides.get(context) ?? new Map<number, Side>();
    const key = 2 * start + Math.max(direction, 0);
    const side = known.get(key) ?? this.aligned(context, start, direction);
    this.sides.set(context, known.set(key, side));
    return side;
  }

  /** Aligns neighbours with the lines from `start` on. Either may have gaps: lines are removed, and lines are added. */
  private aligned(context: Context, start: number, direction: number): Side {
    const hashes = direction < 0 ? context.above : context.below;
    // Beyond a heading that was not among them, equal lines are another section's.
    const isBound = (hash: number | undefined) => hash && context.section?.includes(hash) && !hashes.includes(hash);
    const window = DECAY.map((_, step) => this.outline.hash(start + direction * step));
    // One that the stack had put above the place may have stayed, and look like the place's own.
    const made = direction < 0 ? window.findIndex((hash) => context.under?.includes(hash ?? EDGE)) : -1;
    const bound = window.findIndex((hash, step) => step !== made && isBound(hash));
    const reach = bound < 0 ? window : window.slice(0, bound);
    // Nor is a neighbour from below its own heading found above that.
    const wall = (direction < 0 ? (context.keys?.at(-1) ?? homesOf(context)[0]?.heading) : undefined) ?? -1;
    const [was, is] = [[...hashes, wall].indexOf(wall), [...reach, wall].indexOf(wall)];
    const isWalled = (distance: number, step: number) => distance < was && step > is && is !== made;
    const matches = hashes.map((hash, distance) =>
      reach.map((found, step) => !isWalled(distance, step) && this.standsFor(found, hash, context)),
    );
    if (!matches.some((row) => row.includes(true))) return { score: 0, count: 0, isProved: false };
    // With each neighbour at its own distance, no other alignment is better.
    if (matches.every((row, distance) => row[distance])) {
      const score = hashes.reduce((sum, hash, distance) => sum + weightOf(hash, distance), 0);
      return { score, count: hashes.length, isProved: hashes.some(isTelling) };
    }
    const align = (worth: (distance: number, step: number) => number) => {
      const best = new Float64Array(WINDOW + 1);
      for (const [distance, row] of matches.entries()) {
        for (let [step, diagonal] = [0, 0]; step < WINDOW; step++) {
          const matched = row[step] ? diagonal + worth(distance, step) : 0;
          diagonal = best[step + 1] ?? 0;
          best[step + 1] = Math.max(diagonal, best[step] ?? 0, matched);
        }
      }
      return best[WINDOW] ?? 0;
    };
    const weights = hashes.map(weightOf);
    const isMissing = (hash: number, distance: number) => this.hidden.has(hash) && !matches[distance]?.[distance];
    const steps = hashes.map((_, distance) => distance - hashes.slice(0, distance).filter(isMissing).length);
    return {
      score: align(
        (distance, step) => (weights[distance] ?? 0) * (DECAY[Math.abs(step - (steps[distance] ?? 0))] ?? 0),
      ),
      count: align(() => 1),
      isProved: hashes.some((hash, distance) => isTelling(hash) && matches[distance]?.includes(true)),
    };
  }

  /** Whether a neighbour stands at an index, as it was or as an edit has left it. */
  is(index: number, hash: number | undefined, context: Context): boolean {
    return this.standsFor(this.outline.hash(index), hash, context);
  }

  /** A place's own text is never its neighbour. */
  private standsFor(found: number | undefined, hash: number | undefined, { above }: Context): boolean {
    if (found === undefined || hash === undefined) return false;
    return (
      found === hash ||
      (this.aliases
        .get(found)
        ?.get(hash)
        ?.some((other) => other.above !== above) ??
        false)
    );
  }
}

function weightOf(hash: number, distance: number): number {
  return (WEIGHTS[distance] ?? 0) * (isTelling(hash) ? 1 : 0.4);
}

export function nearest(sorted: readonly number[], target: number): number[] {
  const middle = countBelow(sorted, target);
  return sorted.slice(Math.max(middle - NEAREST, 0), middle + NEAREST);
}

/** The best fit, and of equal ones the nearest. */
export function best<F extends Fit>(fits: readonly F[], expected: number): F | undefined {
  const distance = ({ at }: Fit) => Math.abs(at - expected);
  const isBetter = (a: F, b: F) => (Math.abs(a.score - b.score) > 1e-9 ? a.score > b.score : distance(a) < distance(b));
  return fits.reduce<F | undefined>((chosen, fit) => (!chosen || isBetter(fit, chosen) ? fit : chosen), undefined);
}
