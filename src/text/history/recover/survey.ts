import { hashLine } from "../../content/hash";
import type { Lines, Range } from "../../content/lines";
import { Scope } from "../../edits/scope";
import { unlessRefused } from "../../error";
import { isBlank, type Span } from "../layout/place";
import { looksOf } from "../record/describe";
import { countIn, EDGE, signatureHash, signatureOf } from "../record/outline";
import type { Context, Entry, Mark } from "../record/record";
import type { Draft } from "./draft";
import { best, type Fit, isTelling, Likeness, nearest } from "./likeness";
import type { Site } from "./site";

/** A spot that may be a site. Unless it is `isKnown`, it is a list that someone has changed. */
export interface Sighting extends Fit {
  isKnown?: boolean;
}

/** Answers where single sites are in one state of the text. In doubt, the answer is nowhere. */
export class Survey {
  private readonly text: Lines;
  private readonly taken: ReadonlySet<number>;
  private readonly vacated: ReadonlySet<number>;
  private readonly likeness: Likeness;
  private readonly ranges = new Map<Entry, Range | undefined>();
  private readonly lists = new Map<unknown, number[]>();
  private readonly untaken = new Map<number, number[]>();
  /** The hashes of lines that may be missing only because their own sites are still to be found. */
  private readonly hidden: Set<number>;
  /** How many sites may show each line. */
  private readonly shown = new Map<number, number>();

  constructor(
    draft: Draft,
    private readonly file: Lines,
    sites: readonly Site[],
  ) {
    const { text } = draft;
    [this.text, this.taken, this.vacated] = [text, draft.taken, draft.vacated];
    const aliases = new Map<number, Set<number>>();
    const wanted = new Set<number>();
    for (const { mark, old, texts } of sites) {
      const hashes = [...mark.above, ...mark.below, ...(mark.section ?? []), looksOf(mark)];
      for (const hash of [...hashes, ...[old.lines, ...texts].map(signatureHash)]) wanted.add(hash);
      for (const hash of new Set(texts.map(signatureHash))) this.shown.set(hash, (this.shown.get(hash) ?? 0) + 1);
      for (const now of old.lines.length > 0 ? texts : []) {
        for (const end of [0, -1]) {
          const hash = hashLine(now.at(end) ?? "");
          aliases.set(hash, (aliases.get(hash) ?? new Set<number>()).add(hashLine(old.lines.at(end) ?? "")));
        }
      }
    }
    this.hidden = new Set(sites.filter((site) => site.mayBeEmpty).flatMap(({ old }) => old.lines.map(hashLine)));
    this.likeness = new Likeness(text, wanted, aliases, this.hidden);
  }

  /** One of `texts`, standing among the site's neighbours. With `mayOverlap`, also in what other sites have put back. */
  standing(site: Site, texts: Site["texts"], expected: number, mayOverlap: boolean): Sighting | undefined {
    const { mark } = site;
    const sure = texts.find(
      (text) => this.text.holds(text, expected) && this.likeness.isPerfect(mark, { at: expected, length: text.length }),
    );
    const span = { at: expected, length: sure?.length ?? 0 };
    if (sure && this.isFree(span) && this.isInScope(site, span) && this.section(site, span) === "own")
      return { ...this.likeness.fit(mark, span), isKnown: true };

    const found = best(this.sightings(site, texts, expected, mayOverlap), expected);
    if (!found) return undefined;
    if (site.isMade && isBlank(texts.flat())) {
      // Between two texts of ours, a blank line is ours. Anywhere else, one that no record has seen may be anyone's.
      if (!site.wasSeen && !found.isPerfect && !(this.vacated.has(found.at) && this.vacated.has(found.at + 1)))
        return undefined;
    }
    if (!(found.isProved || this.needsNoProof(mark))) return undefined;
    const gap = this.gap(site, mark, expected);
    // An equal line of the original fits as well as the gap beside it does.
    return found.score > (gap?.score ?? 0) + 1e-9 ? found : undefined;
  }

  /** Our text parted from its neighbours. It is ours only if it is one too many, and nothing else holds our place. */
  moved(site: Site, expected: number, mustBeNear: boolean): Sighting | undefined {
    const { mark } = site;
    const isBlock = site.main.entry.kind === "block" && !isBlank(site.texts.flat());
    const all = this.sightings(site, site.texts, expected, false, isBlock);
    const found = best(
      all.filter((one) => isBlock || this.section(site, one) === "own"),
      expected,
    );
    if (!found) return undefined;
    const gap = this.gap(site, mark, expected);
    if (mustBeNear || isBlank(this.text.slice(found.at, found.length))) {
      if (
        !(site.wasSeen || (this.vacated.has(found.at) && this.vacated.has(found.at + 1))) ||
        found.count < (gap?.count ?? Infinity)
      )
        return undefined;
    } else if (isBlock) return found;
    const isSpare = found.isKnown ? this.surplus(site, this.hashAt(found), found.at) > 0 : all.length === 1;
    // With no trace of the place, an equal line may be part of quite another file.
    const isSameFile = gap !== undefined || found.isProved || this.isWeakSign(mark, found);
    return isSameFile && isSpare && !this.changed(site, expected, found) ? found : undefined;
  }

  /** Where the neighbours meet. */
  gap(site: Site, context: Context, expected: number): Fit | undefined {
    const isSure = expected >= 0 && this.likeness.isPerfect(context, { at: expected, length: 0 });
    const isAllowed = (fit: Fit) => {
      const section = this.section(site, fit);
      if (section === "other" || (section === "new" && !(fit.isBetween && fit.isProved))) return false;
      return (fit.isProved || this.needsNoProof(context)) && this.isInScope(site, fit);
    };
    const among = (spots: number[]) =>
      best(spots.map((at) => this.likeness.fit(context, { at, length: 0 })).filter(isAllowed), expected);
    return (isSure ? among([expected]) : undefined) ?? among(this.likeness.gaps(context, expected));
  }

  /** A copy of a removed line that someone has put back somewhere else in its section. */
  returned(site: Site, gap: number, used: ReadonlySet<number>): Span | undefined {
    const { lines } = site.old;
    const hash = signatureHash(lines);
    if (isBlank(lines) || this.surplus(site, hash, gap) <= (this.shown.get(hash) ?? 0)) return undefined;
    const { start, end } = this.likeness.outline.sectionRange(gap);
    const copies = this.likeness.all(hash).filter((at) => at >= start && at < end);
    const spans = copies
      .slice(site.mark.twins ?? 0)
      .map((at) => ({ at: at - signatureOf(lines), length: lines.length }));
    return spans.find(
      (span) =>
        !used.has(span.at) && this.text.holds(lines, span.at) && this.isFree(span) && this.isInScope(site, span),
    );
  }

  /** Someone's version of our text, where ours was. */
  changed(site: Site, expected: number, except?: Span): Span | undefined {
    const { mark, main } = site;
    const gap = this.gap(site, mark, expected);
    const planned = this.planned(site).spans;
    const word = firstWord(site.texts[0]?.[0]);
    const beside = gap ? [gap.at - 1, gap.at].map((at) => ({ at, length: 1 })) : [];
    const isAlike = (span: Span) => {
      const line = this.text.at(span.at);
      if (site.witnesses.some(({ member }) => member.edit?.targets(line))) return true;
      return (
        except !== undefined && ((word !== "" && firstWord(line) === word) || this.likeness.fit(mark, span).isBetween)
      );
    };
    const spans = [...planned, ...beside.filter((span) => span.at >= 0 && span.at < this.text.length && isAlike(span))];
    const fits = spans
      .filter((span) => span.at !== except?.at && this.isFree(span) && this.section(site, span) !== "other")
      .map((span) => this.likeness.fit(mark, span));
    const found = best(fits, expected);
    if (found && main.entry.kind === "block" && !isBlank(site.texts.flat())) return found;
    return found && gap && found.score > gap.score + 1e-9 ? found : undefined;
  }

  /** A new match in the section, while ours has gone: someone has changed our line and moved it. */
  replaced(site: Site, gap: number): Span | undefined {
    const { spans, found } = this.planned(site);
    const { entry, member } = site.main;
    if (member.edit?.rewrites || member.edit?.list || found < Math.max(entry.matches, 1)) return undefined;
    const { start, end } = this.likeness.outline.sectionRange(gap);
    const isNeighbour = (span: Span) => [...site.mark.above, ...site.mark.below].includes(this.hashAt(span));
    return spans.find((span) => span.at >= start && span.at < end && this.isFree(span) && !isNeighbour(span));
  }

  private planned({ main: { member, entry } }: Site): { spans: Span[]; found: number } {
    const isSingle = entry.marks.length <= 8 && !member.edit?.list;
    const plan = isSingle ? unlessRefused(() => member.edit?.plan(this.text, { isDone: () => true })) : undefined;
    const changes = plan?.changes.filter(({ remove, insert }) => remove > 0 && insert.length > 0) ?? [];
    return { spans: changes.map(({ at, remove }) => ({ at, length: remove })), found: plan?.found ?? 0 };
  }

  private sightings(
    site: Site,
    texts: Site["texts"],
    expected: number,
    mayOverlap: boolean,
    isAnywhere = false,
  ): Sighting[] {
    const known = texts.flatMap((text) => {
      const starts = this.likeness.near(signatureHash(text), expected).map((at) => at - signatureOf(text));
      return starts.filter((at) => this.text.holds(text, at)).map((at) => ({ at, length: text.length, isKnown: true }));
    });
    const isWanted = site.syntax && texts === site.texts;
    const lists = isWanted
      ? nearest(this.listsOf(site), expected).filter((at) => !known.some((span) => span.at === at))
      : [];
    return [...known, ...lists.map((at) => ({ at, length: 1, isKnown: false }))]
      .filter((span) => (mayOverlap || this.isFree(span)) && (isAnywhere || this.section(site, span) !== "other"))
      .map((span) => ({ ...span, ...this.likeness.fit(site.mark, span) }))
      .filter((fit) => this.isInScope(site, fit));
  }

  private listsOf({ syntax }: Site): number[] {
    const key = JSON.stringify(syntax?.source);
    const found = this.lists.get(key) ?? syntax?.search(this.text, this.text.all) ?? [];
    this.lists.set(key, found);
    return found;
  }

  /** How many more untouched copies of a line a section has than it had. */
  private surplus({ mark, main }: Site, hash: number, at: number): number {
    const free = this.untaken.get(hash) ?? this.likeness.all(hash).filter((index) => !this.taken.has(index));
    this.untaken.set(hash, free);
    const range = main.record.isLayered
      ? (this.rangeOf(main.entry) ?? this.text.all)
      : this.likeness.outline.sectionRange(at);
    return countIn(free, range) - (mark.twins ?? 0);
  }

  private section({ mark, main }: Site, span: Span) {
    return main.record.isLayered ? "own" : this.likeness.section(mark, span);
  }

  /** Lines that are put back can move the bounds of `within`, so a spot between its own neighbours is inside too. */
  private isInScope({ main: { entry, mark } }: Site, { at, length, isBetween }: Span & Partial<Fit>): boolean {
    const range = this.rangeOf(entry);
    if (!range) return false;
    return mark.role !== undefined || isBetween === true || (at >= range.start && at + length <= range.end);
  }

  private rangeOf(entry: Entry): Range | undefined {
    if (!entry.within) return this.text.all;
    if (!this.ranges.has(entry)) {
      const scope = new Scope(entry.within);
      // The heading may be an edit's own, and have been taken back already.
      this.ranges.set(entry, scope.range(this.text) ?? (scope.range(this.file) && this.text.all));
    }
    return this.ranges.get(entry);
  }

  /** There were few neighbours to lose, or the text still has its index or its edge of the file. */
  private isWeakSign({ above, below, ...mark }: Mark, { at, length }: Span): boolean {
    const isAtEdge = (above[0] === EDGE && at === 0) || (below[0] === EDGE && at + length === this.text.length);
    return isAtEdge || at === mark.at || [...above, ...below].filter(isTelling).length <= 2;
  }

  /** In a tiny file, a place may have no neighbour to show. */
  private needsNoProof({ above, below }: Context): boolean {
    const all = [...above, ...below];
    const isTiny = (above.includes(EDGE) && below.includes(EDGE)) || this.text.length === 0;
    return all.every((hash) => !isTelling(hash) || (isTiny && this.hidden.has(hash)));
  }

  private isFree({ at, length }: Span): boolean {
    return Array.from({ length }).every((_, offset) => !this.taken.has(at + offset));
  }

  private hashAt({ at, length }: Span): number {
    return signatureHash(this.text.slice(at, length));
  }
}

function firstWord(line = ""): string {
  return /[^\s=#]+/.exec(line)?.[0] ?? "";
}
