import { hashLine } from "../../content/hash";
import { areEqual, isBlank, type Span } from "../layout/place";
import { isWork, looksOf, textOf } from "../record/mark";
import { EDGE, isFlatHeading, signatureHash, signatureOf } from "../record/outline";
import type { Context, Mark } from "../record/record";
import type { Ground, Sighting } from "./ground";
import { best, type Fit, isTelling } from "./likeness";
import { doublesBlank, paddedBy } from "./padding";
import type { Site } from "./site";
import { isInOtherStanza } from "./stanzas";
import { besideOurs, replaced, underHeading, versionInPlace } from "./versions";

/** Answers where single sites are. In doubt, the answer is nowhere. */
export class Survey {
  constructor(readonly ground: Ground) {}

  /** One of `texts`, standing among the site's neighbours. With `mayOverlap`, also in what other sites have put back. */
  standing(site: Site, texts: Site["texts"], expected: number, mayOverlap: boolean): Sighting | undefined {
    const { mark } = site;
    if (this.mayBeAboveGap(site)) return undefined;
    const sure = texts.find(
      (text) =>
        this.ground.text.holds(text, expected) &&
        !this.ground.mayBeRemade(site, text) &&
        this.ground.likeness.isPerfect(mark, { at: expected, length: text.length }),
    );
    const span = { at: expected, length: sure?.length ?? 0 };
    if (
      sure &&
      this.ground.isFree(span) &&
      this.ground.isInScope(site, span) &&
      this.ground.section(site, span) === "own"
    )
      return { ...this.ground.likeness.fit(mark, span), isKnown: true };

    const found = best(this.ownPadding(site, this.ground.sightings(site, texts, expected, mayOverlap)), expected);
    if (!found) return undefined;
    if (site.isMade && isBlank(texts.flat())) {
      // A blank line that no record has seen may be anyone's, unless it follows our text and nothing strange follows it.
      const { vacated } = this.ground;
      const isEnclosed = vacated.has(found.at) && (vacated.has(found.at + 1) || found.isBetween);
      if (!site.wasSeen && !found.isPerfect && !isEnclosed) return undefined;
    }
    if (!(found.isProved || site.main.record.isLayered || this.ground.needsNoProof(mark))) return undefined;
    const gap = this.gap(site, mark, expected);
    // Where someone has added lines beside the original, a gap among those may fit better by a little.
    const isSole = !mark.twins && !site.mayBeEmpty && areEqual(texts.flat(), site.old.lines);
    if (isSole && found.isBeside && found.count >= (gap?.count ?? 0)) return found;
    // An equal line of the original fits as well as the gap beside it does.
    return found.score > (gap?.score ?? 0) + 1e-9 ? found : undefined;
  }

  hasEquals({ isMade, texts: [text] }: Site): boolean {
    return isMade && text !== undefined && this.ground.likeness.all(signatureHash(text)).length > 1;
  }

  /** Whether a spot is in the site's section, with one of its neighbours. */
  isHome(site: Site, span: Span): boolean {
    return this.ground.section(site, span) === "own" && this.ground.likeness.fit(site.mark, span).isProved;
  }

  /** A line that its edit has moved here. Moved lines are in the original too, so only the others tell where it stands. */
  arrived(site: Site, expected: number): Sighting | undefined {
    const { arrivals, travelling, likeness } = this.ground;
    if (!arrivals.has(site)) return undefined;
    const isStill = (hash: number | undefined) => !travelling.has(hash ?? 0);
    const context = { ...site.mark, above: site.mark.above.filter(isStill), below: site.mark.below.filter(isStill) };
    const fits = this.ground.sightings(site, site.texts, expected, false).map(({ at, length }) => {
      let [start, end] = [at, at + length];
      while (!isStill(likeness.outline.hash(start - 1))) start--;
      while (!isStill(likeness.outline.hash(end))) end++;
      return { ...likeness.fit(context, { at: start, length: end - start }), at, length, isKnown: true };
    });
    const found = best(fits, expected);
    return found?.isProved && found.count >= (this.gap(site, context, expected)?.count ?? 0) ? found : undefined;
  }

  /** Our text parted from its neighbours. It is ours only if it is one too many, and nothing else holds our place. */
  moved(site: Site, expected: number, mustBeNear: boolean): Sighting | undefined {
    const { mark } = site;
    if ((mark.opens && !this.hasExtraHeading(site)) || this.mayBeAboveGap(site)) return undefined;
    // A block and a heading say themselves whose they are, and so does what was made with that heading.
    const isBlock = mark.opens ?? (site.main.entry.kind === "block" && !isBlank(site.texts.flat()));
    const isByHeading = ({ at }: Span) => this.ground.vacated.has(at);
    const isInMadeSection =
      site.isMade && !mark.opens && !isBlank(site.texts.flat()) && site.main.entry.marks.some(({ opens }) => opens);
    const beside = isInMadeSection
      ? this.ground.sightings(site, site.texts, expected, false, true).find(isByHeading)
      : undefined;
    if (beside) return beside;
    const all = this.ownPadding(site, this.ground.sightings(site, site.texts, expected, false, isBlock));
    const found = best(
      all.filter((one) => isBlock || this.ground.section(site, one) === "own"),
      expected,
    );
    if (!found) return undefined;
    const gap = this.gap(site, mark, expected);
    if (!isBlock && gap && this.isInSibling(site, found, gap)) return undefined;
    if (mustBeNear || isBlank(this.ground.text.slice(found.at, found.length))) {
      const { vacated, text } = this.ground;
      const isLast = found.at + 1 === text.length && mark.below[0] === EDGE;
      const isEnclosed = vacated.has(found.at) && (vacated.has(found.at + 1) || isLast);
      if (!(site.wasSeen || site.isUncovered || isEnclosed) || found.count < (gap?.count ?? Infinity)) return undefined;
    } else if (isBlock) return found;
    const isSurplus = found.isKnown
      ? this.ground.surplus(site, this.ground.hashAt(found), found.at) > 0
      : all.length === 1;
    // With no trace of the place, an equal line may be part of quite another file.
    const hasGap = gap !== undefined && !this.ground.likeness.isLone(mark, gap);
    const isSameFile = hasGap || found.isProved || this.isWeakSign(site, found);
    const theirs = isSameFile && isSurplus ? this.changed(site, expected, found) : undefined;
    // While our text still stands in its gap, a strange line there is a new neighbour, and not a version of ours.
    const isNeighbour =
      theirs &&
      (this.ground.likeness.areInOneGap(mark, found, theirs) ||
        (found.isBeside && !site.isMade && this.ground.text.holds(site.old.lines, theirs.at)));
    return isSameFile && isSurplus && (!theirs || (isNeighbour && found.isKnown)) ? found : undefined;
  }

  /** Sections with one heading hold equal lines. If one has gone, and our neighbours meet elsewhere, that was ours. */
  private isInSibling({ mark }: Site, found: Fit, gap: Fit): boolean {
    const { likeness, shown } = this.ground;
    const { outline } = likeness;
    const isElsewhere = outline.sectionRange(found.at).start !== outline.sectionRange(gap.at).start;
    if (mark.namesakes === undefined || !isElsewhere || gap.score <= found.score + 1e-9) return false;
    const hash = this.ground.hashAt(found);
    const isKin = (at: number, span = { at, length: 1 }) =>
      outline.sectionOf(span)[1] === mark.section?.[1] && this.ground.isFree(span);
    return likeness.all(hash).filter((at) => isKin(at)).length < (mark.kin ?? Infinity) + (shown.get(hash) ?? 1);
  }

  /** Our text, directly beside a gap or a copy of the original that would otherwise pass for the site. */
  beside({ texts, old, mark, hasRest }: Site, spot: Span | undefined): Sighting | undefined {
    if (!spot) return undefined;
    // What is left of a stanza often begins as the next one does. The gap may also seem to be among its lines.
    const neighbours = [mark.above, mark.below].flatMap((side) => (hasRest ? side.slice(0, 1) : side));
    const across = (text: readonly string[]) => (hasRest ? text.map((_, offset) => spot.at - offset) : []);
    const isOurs = (text: readonly string[]) =>
      !isBlank(text) && !areEqual(text, old.lines) && !neighbours.includes(signatureHash(text));
    let [start, end] = [spot.at, spot.at + spot.length];
    // There may be several copies in a row.
    while (spot.length > 0 && this.ground.text.holds(old.lines, end)) end += spot.length;
    while (spot.length > 0 && this.ground.text.holds(old.lines, start - spot.length)) start -= spot.length;
    // Or text that the stack has added between the two.
    let [top, bottom] = [start, end];
    while (spot.length > 0 && this.ground.mayBeAdded(bottom)) bottom++;
    while (spot.length > 0 && this.ground.mayBeAdded(top - 1)) top--;
    const spansOf = (text: readonly string[]) =>
      [end, start - text.length, bottom, top - text.length, ...across(text)]
        .filter((at) => this.ground.text.holds(text, at))
        .map((at) => ({ at, length: text.length }));
    const span = texts
      .filter(isOurs)
      .flatMap(spansOf)
      .find((one) => this.ground.isFree(one));
    return span && { ...this.ground.likeness.fit(mark, span), isKnown: true };
  }

  /** A section that one edit would remove whole, and that another has changed instead. Its heading tells, with a line if need be. */
  spared(site: Site, expected: number): Sighting | undefined {
    const [heading = "", ...body] = site.old.lines;
    const mayStand = site.mark.role === "would" || (site.mayBeEmpty && site.removedCount < site.old.lines.length);
    if (!mayStand || body.length === 0 || !isFlatHeading(heading)) return undefined;
    const isOnly = this.ground.likeness.outline.countHeadings(hashLine(heading)) === 1;
    const isWhole = ({ at, length }: Span) => (isOnly || length > 1) && this.ground.text.holds([heading], at);
    return best(this.ground.sightings(site, site.texts, expected, false).filter(isWhole), expected);
  }

  /** Text that a dropped edit of format 1 had added, in what a later edit has taken out. Its neighbours may be long gone. */
  covered(site: Site, expected: number): Sighting | undefined {
    if (!site.main.record.isLayered || site.mark.role !== "leans" || !site.isMade || site.isPadding) return undefined;
    const all = this.ground.sightings(site, site.texts, expected, true).filter((one) => !this.ground.isFree(one));
    return best(all, expected);
  }

  /** A blank line directly beside one of the spots where the site's block was. */
  padding(site: Site): Sighting | undefined {
    if (!site.isPadding) return undefined;
    const isAbove = paddedBy(site)?.offset === 1;
    const span = this.ground
      .madeBy(site)
      .map(({ at, length }) => ({ at: isAbove ? at - 1 : at + length, length: 1 }))
      .find((one) => this.ground.text.holds([""], one.at) && this.ground.isFree(one));
    // One that was made for a neighbour's sake may have gone with that neighbour, and this one be the file's own.
    const mayHaveGone = site.writers.length === 0 || doublesBlank(site);
    if (span && (this.wasAboveLine(site, span.at) || (mayHaveGone && !this.hasExtraBlank(site, span.at))))
      return undefined;
    return span && { ...this.ground.likeness.fit(site.mark, span), isKnown: true };
  }

  /** Whether a spot is directly above the line that a site had followed, and that has been put back since. */
  precedesPutBack({ mark }: Site, { at, length }: Span): boolean {
    const next = { at: at + length, length: 1 };
    return !this.ground.isFree(next) && this.ground.hashAt(next) === mark.above[0];
  }

  /** For a site that has not been found: whether it is a blank line, and its section has one too many. */
  hasStrayed(site: Site, gap: Span | undefined): boolean {
    const isDue = site.isPadding && site.writers.length > 0 && !site.main.record.isLayered;
    return isDue && gap !== undefined && this.hasExtraBlank(site, gap.at);
  }

  /** Where the neighbours meet. */
  gap(site: Site, context: Context, expected: number, isCoarse = false): Fit | undefined {
    const isSure = expected >= 0 && this.ground.likeness.isPerfect(context, { at: expected, length: 0 });
    const isAllowed = (fit: Fit) => {
      const section = this.ground.section(site, fit);
      if (this.ground.isAstray(site, context, fit.at)) return false;
      if (site.mayBeEmpty && this.ground.isInsideText(fit.at, site)) return false;
      // A line that is still to be put back may have a twin under someone's new heading.
      const mayBeParted = fit.isBetween && fit.isProved && !this.ground.followsPending(site);
      if (section === "other" || (section === "new" && !mayBeParted)) return false;
      return (
        (fit.isProved || (site.main.record.isLayered && fit.count > 1) || this.ground.needsNoProof(context)) &&
        this.ground.isInScope(site, fit)
      );
    };
    // The neighbours of a hunk of format 1 go stale with every update beside it, so there the index decides more.
    const fitAt = (at: number) => {
      const fit = this.ground.likeness.fit(context, { at, length: 0 });
      return isCoarse ? { ...fit, score: fit.count + (fit.isBeside ? 0.5 : fit.score / 100) } : fit;
    };
    const among = (spots: number[]) => best(spots.map(fitAt).filter(isAllowed), expected);
    return (isSure ? among([expected]) : undefined) ?? among(this.ground.likeness.gaps(context, expected));
  }

  /** A copy of a removed line that someone has put back somewhere else in its section. */
  returned(site: Site, gap: number, used: ReadonlySet<number>): Span | undefined {
    const { lines } = site.old;
    const hash = signatureHash(lines);
    if (isBlank(lines) || this.ground.surplus(site, hash, gap) <= (this.ground.shown.get(hash) ?? 0)) return undefined;
    const { outline } = this.ground.likeness;
    const { start, end } = outline.sectionRange(gap);
    // A heading that is further down is no use to the lines that stood under ours.
    const copies = this.ground.likeness.all(hash).filter((at) => at >= start && at < end && !outline.opensFlat(at));
    const spans = copies
      .slice(site.mark.twins ?? 0)
      .map((at) => ({ at: at - signatureOf(lines), length: lines.length }));
    return spans.find(
      (span) =>
        !used.has(span.at) &&
        !isInOtherStanza(this.ground.signs, site.mark, gap, span.at) &&
        this.ground.text.holds(lines, span.at) &&
        this.ground.isFree(span) &&
        this.ground.isInScope(site, span),
    );
  }

  /** Someone's version of our text, where ours was. */
  changed(site: Site, expected: number, except?: Span): Span | undefined {
    return versionInPlace(this.ground, site, this.gap(site, site.mark, expected), expected, except);
  }

  /** Likewise, once our text is known to be nowhere, so that weaker signs will do. */
  anyVersion(site: Site, gap: Fit | undefined): Span | undefined {
    const { ground } = this;
    return (
      versionInPlace(ground, site, gap, site.mark.at) ??
      underHeading(ground, site) ??
      besideOurs(ground, site) ??
      (gap && replaced(ground, site, gap.at))
    );
  }

  /** Blank lines that were made for one spot differ only by the text that each stands beside, or stood. */
  private ownPadding(site: Site, sightings: Sighting[]): Sighting[] {
    const padded = paddedBy(site);
    if (!padded) return site.mark.opens ? this.ownHeading(site, sightings) : sightings;
    const all = sightings.filter(
      ({ at }) => !this.wasAboveLine(site, at) && (!doublesBlank(site) || this.hasExtraBlank(site, at)),
    );
    const spots = this.ground.vacatedBy(site);
    const own = all.filter(
      ({ at }) =>
        this.ground.text.holds([padded.line], at + padded.offset) || spots.includes(at + Math.max(padded.offset, 0)),
    );
    if (own.length > 0) return own;
    // Sections are often alike, but a blank line that was made below its neighbours is not above them.
    const [upper] = site.mark.above;
    const isTooHigh = (at: number) =>
      padded.offset === 1 &&
      upper !== undefined &&
      isTelling(upper) &&
      this.ground.likeness.all(upper).some((index) => at < index && index < (spots[0] ?? 0));
    const near = all.filter(({ at }) => !isTooHigh(at) && !this.ground.isSpokenFor(at));
    return site.main.entry.syntax ? near.filter(({ at }) => !this.ground.hadOthersHeading(site, at + 1)) : near;
  }

  /** Of equal headings, ours is the one above our lines, or above where they were, or above nothing. */
  private ownHeading({ witnesses }: Site, sightings: Sighting[]): Sighting[] {
    const { text, vacated, likeness } = this.ground;
    const ours = witnesses.flatMap(({ entry }) =>
      entry.marks.flatMap((mark) => (mark.opens || mark.old.length > 0 ? [] : textOf(mark))),
    );
    const isAbove = (at: number) =>
      vacated.has(at + 1) || (at + 1 < text.length && !isBlank([text.at(at + 1)]) && ours.includes(text.at(at + 1)));
    const [first] = sightings;
    const all = first ? likeness.all(hashLine(text.at(first.at))) : [];
    const isEmpty = (at: number) => likeness.outline.isEmptySection(at);
    const isOwn = [isAbove, isEmpty].find((test) => all.some(test));
    return isOwn ? sightings.filter(({ at }) => isOwn(at)) : sightings;
  }

  /** Where an edit only would make a blank line below removed text, the one that stands may be the file's own, from above that. */
  private mayBeAboveGap(site: Site): boolean {
    return site.isUnseenPadding && this.ground.followsHidden(site);
  }

  /** A setting may make its heading above its line, and not where its record expects. The file's blank line there then does. */
  private wasAboveLine({ isUnseenPadding, main: { entry, mark } }: Site, at: number): boolean {
    const followsBlank = (line: Mark) =>
      isWork(line) && line.old.length === 0 && line.at !== mark.at && line.above[0] === hashLine("");
    const { text, vacated } = this.ground;
    const isLone = vacated.has(at + 1) && !text.holds([""], at - 1);
    return isUnseenPadding && entry.syntax !== undefined && isLone && entry.marks.some(followsBlank);
  }

  private hasExtraHeading({ mark }: Site): boolean {
    return !mark.twins || this.ground.likeness.outline.countHeadings(looksOf(mark)) > mark.twins;
  }

  /** Whether a spot's section has more blank lines than the file's own. */
  private hasExtraBlank(site: Site, at: number): boolean {
    return this.ground.surplus(site, hashLine(""), at) > 0;
  }

  /** The text still has its index or its edge of the file, and had few neighbours to lose. Appended text may have both instead. */
  private isWeakSign({ isMade, mark: { above, below, ...mark } }: Site, { at, length }: Span): boolean {
    const isLast = below[0] === EDGE && at + length === this.ground.text.length;
    if (isMade && isLast && at === mark.at) return true;
    const isAtEdge = isLast || (above[0] === EDGE && at === 0);
    return (isAtEdge || at === mark.at) && [...above, ...below].filter(isTelling).length <= 2;
  }
}
