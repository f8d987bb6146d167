import type { Lines } from "../../content/lines";
import { areEqual, indexesOf, NO_TEXT, type Span, textAt } from "../layout/place";
import { EDGE, Outline } from "../record/outline";
import { claimOf, isInMadeSection } from "./claims";
import { continuationOf } from "./continued";
import { deal, type Share } from "./deal";
import type { Draft, Find } from "./draft";
import type { Site } from "./site";
import { Ground, type Sighting } from "./ground";
import { groupsIn } from "./groups";
import { readList } from "./lists";
import { belowAdditions, besideMadeText, contextOf, returnsWithHeading, runsOf, withoutFollowers } from "./runs";
import { isFormerSection, isSuperseded } from "./superseded";
import { Survey } from "./survey";

type Look = (survey: Survey, site: Site, expected: number) => Sighting | undefined;

/**
 * Finds sites in a file that others have edited. It goes in rounds, surest first, because each site that is put back
 * is a neighbour by which the next can be recognised.
 */
export class Search {
  /** A round that finds nothing leaves its survey good for the next. */
  private latest: { version: number; survey: Survey } | undefined;

  constructor(
    private readonly draft: Draft,
    private readonly file: Lines,
    /** In the order of the original. */
    private pending: readonly Site[],
  ) {}

  /** Finds the lines that their settings point out, where neighbours could mislead. It goes by the file, so it must come first. */
  findClaimed(): void {
    const used = new Set<number>();
    const finds = this.pending.flatMap((site) => {
      const isOwnSection = isInMadeSection(site);
      const span = isOwnSection || this.survey().hasEquals(site) ? claimOf(site, this.file, this.pending) : undefined;
      const isHome = span && (isOwnSection || this.survey().isHome(site, span));
      if (!isHome || continuationOf(this.file, site, span) || !claim(used, span)) return [];
      const isKnown = site.texts.some((text) => text.length === 1 && this.file.holds(text, span.at));
      return [{ site, ...span, ...(isKnown ? { old: site.old } : readList(site, this.file.slice(span.at, 1))) }];
    });
    this.take(finds);
  }

  /** Finds all that stand where they were. */
  findSure(mayOverlap: boolean): void {
    const ours: Look = (survey, site, at) => survey.standing(site, site.texts, at, mayOverlap);
    // A block hides the neighbours of the line above it, which an equal line in a sibling section would then have.
    const hasSiblings = this.pending.some(({ mark }) => mark.namesakes);
    const block: Look = (survey, site, at) =>
      site.isMade && !site.isPadding && site.author.entry.kind === "block" ? ours(survey, site, at) : undefined;
    const arrived: Look = (survey, site, at) => survey.arrived(site, at);
    const covered: Look = (survey, site, at) => survey.covered(site, at);
    const spared: Look = (survey, site, at) => survey.spared(site, at);
    const original =
      (overlaps: boolean): Look =>
      (survey, site, at) => {
        const seen = site.isMade ? undefined : survey.standing(site, [site.old.lines], at, overlaps);
        if (!seen || (overlaps && this.draft.isOwn(site, seen.at))) return undefined;
        return survey.beside(site, seen) ?? seen;
      };
    const byGap: Look = (survey, site, at) =>
      site.mayBeEmpty && (site.wasSeen || site.hasRest)
        ? survey.beside(site, survey.gap(site, site.mark, at))
        : undefined;
    // An edit that has come to have a line of the original no longer has the one that it had added.
    const uncovered = this.pending.filter((site) => site.isUncovered);
    const heirs = new Set(
      uncovered.flatMap(({ witnesses }) =>
        witnesses.filter(({ member }) => member.edit?.addition).map(({ member }) => member.key),
      ),
    );
    const isDue = ({ writers }: Site) => writers.some((key) => !heirs.has(key));
    // Where an edit only built on another, the original text is likelier than what it once saw.
    const first: Look = (survey, site, at) => {
      const old = site.writers.length === 0 || !site.mark.alone ? original(false)(survey, site, at) : undefined;
      const own = !old?.isPerfect && (!site.isMade || isDue(site)) ? ours(survey, site, at) : undefined;
      const isBetter = own && old && ((own.count > old.count && own.score > old.score) || isWithin(old, own));
      return old && !isBetter ? old : own;
    };
    const parted: Look = (survey, site, at) =>
      site.mayBeEmpty || (site.isMade && !isDue(site) && site.writers.length > 0)
        ? undefined
        : survey.moved(site, at, true);
    while (this.pending.length > 0) {
      if (!(
        (hasSiblings && this.sight(block)) ||
        this.findGroups() ||
        this.sight(arrived) ||
        this.sight(spared) ||
        this.sight(first) ||
        this.sight(parted) ||
        this.sight(original(true)) ||
        this.sight(ours) ||
        this.sight(covered) ||
        this.sight(byGap) ||
        this.findChanged() ||
        this.fillGaps()
      ))
        return;
    }
  }

  /** Finds those that someone has moved, and gives up on the rest. */
  findRest(): void {
    this.findSure(true);
    const moved: Look = (survey, site, at) => (this.isSuperseded(site) ? undefined : survey.moved(site, at, false));
    // Among many blocks, a blank line's neighbours are far off. It is known by the block that it was made for.
    const padding: Look = (survey, site) => {
      const seen = survey.padding(site);
      const isKnown = site.writers.length > 0 || site.wasSeen || site.main.entry.syntax !== undefined;
      return seen && (isKnown || survey.precedesPutBack(site, seen)) ? seen : undefined;
    };
    // A line goes to the site that had written it, before one that would have it if a neighbour had left, unless that has.
    const hasHeir = ({ author }: Site) =>
      this.pending.some((one) => one.isUncovered && one.witnesses.some(({ entry }) => entry === author.entry));
    const written: Look = (survey, site, at) => {
      const seen = moved(survey, site, at);
      return seen && site.hasWritten(this.draft.text.slice(seen.at, seen.length)) && !hasHeir(site) ? seen : undefined;
    };
    while (this.pending.length > 0 && [written, moved, padding].some((look) => this.sight(look))) this.findSure(true);
    if (this.pending.length === 0) return;

    const survey = this.survey();
    const used = new Set<number>();
    const finds = this.pending.flatMap((site): Find[] => {
      if (site.isLeftover) return [];
      const { at } = site.mark;
      const gap = survey.gap(site, site.mark, at);
      const hasHeir = this.isSuperseded(site);
      const mayBeTheirs = !hasHeir && !site.isPadding;
      const theirs = mayBeTheirs ? survey.anyVersion(site, gap) : undefined;
      if (!hasHeir && survey.hasStrayed(site, gap))
        this.draft.losses.push({ ids: site.mark.ids, keys: site.writers, at, old: [], isBlank: true });
      // A blank line comes and goes with its neighbours, so a missing one is no drift.
      if (!theirs && (!mayBeTheirs || (site.isMade && site.writers.length === 0)))
        return gap && !this.draft.isInsideDrift(gap.at) ? [{ site, at: gap.at, length: 0, old: NO_TEXT }] : [];
      const mayHaveTwin = site.main.entry.matches > site.main.entry.marks.length;
      // Someone has put the original back, though elsewhere in its section.
      const copy = theirs || site.isMade || mayHaveTwin ? undefined : survey.returned(site, gap?.at ?? at, used);
      if (copy && survey.ground.section(site, copy) !== "other" && claim(used, copy))
        return [{ site, ...copy, old: site.old }];
      const span = theirs && claim(used, theirs) ? theirs : gap && { at: gap.at, length: 0 };
      if (span) return [{ site, at: span.at, length: span.length, ...site.readChanged(textAt(this.draft.text, span)) }];
      this.draft.losses.push(...site.lossOf(site.writers));
      return [];
    });
    this.draft.add(
      finds.filter(
        ({ at, length }) => length > 0 || !finds.some((other) => other.at < at && at < other.at + other.length),
      ),
    );
  }

  private isSuperseded(site: Site): boolean {
    return isSuperseded(site, this.draft, this.file);
  }

  private survey(): Survey {
    const { draft, file, pending } = this;
    if (this.latest?.version !== draft.version)
      this.latest = { version: draft.version, survey: new Survey(new Ground(draft, file, pending)) };
    return this.latest.survey;
  }

  private sight(look: Look): boolean {
    const survey = this.survey();
    const { taken } = this.draft;
    let shift = 0;
    const sightings = this.pending.flatMap((site) => {
      const seen = isFormerSection(site, this.draft, this.file) ? undefined : look(survey, site, site.mark.at + shift);
      const length = seen?.length ?? (site.mayBeEmpty ? 0 : (site.texts[0]?.length ?? 0));
      shift = (seen ? seen.at - site.mark.at : shift) + length - site.old.lines.length;
      const isTheirs = seen && site.isLeftover && !taken.has(seen.at);
      // A blank line that a record has seen goes before one that an edit only would make.
      const isUnseen = site.isUnseenPadding;
      return seen && !isTheirs ? [{ isUnseen, score: seen.score, find: this.read(site, seen, taken) }] : [];
    });
    // A record that only leans on a made heading may be of an earlier one in the same spot.
    const idle = ({ site }: Find) => Number(Boolean(site.mark.opens) && site.writers.length === 0);
    const used = new Set<number>();
    const finds = sightings
      .sort((a, b) => Number(a.isUnseen) - Number(b.isUnseen) || b.score - a.score || idle(a.find) - idle(b.find))
      .map(({ find }) => find)
      .filter((find) => claim(used, find));
    return this.take(finds);
  }

  private read(site: Site, seen: Sighting, taken: ReadonlySet<number>): Find {
    const { text } = this.draft;
    const { at, length, isKnown } = seen;
    const rest = continuationOf(text, site, seen);
    const isOurs = (index: number) =>
      taken.has(index) || this.pending.some((other) => other !== site && other.texts.flat().includes(text.at(index)));
    if (rest && ![...indexesOf([rest])].some((index) => text.at(index).trim() !== "" && isOurs(index))) {
      const whole = { at, length: length + rest.length };
      const theirs = textAt(text, whole);
      return { site, ...whole, ...(site.syntax ? readList(site, theirs.lines) : site.readChanged(theirs)) };
    }
    const isRehoused = site.isMade && Outline.of(text).sectionOf(seen)[1] !== (site.mark.section?.[1] ?? EDGE);
    return { site, at, length, isRehoused, ...(isKnown ? { old: site.old } : readList(site, text.slice(at, length))) };
  }

  private findGroups(): boolean {
    const { text } = this.draft;
    const [used, dealt] = [new Set<number>(), new Set<Site>()];
    let taken: ReadonlySet<number> | undefined;
    const findOf = ({ site, seen }: Share): Find =>
      seen.isKnown
        ? this.read(site, seen, (taken ??= this.draft.taken))
        : { site, at: seen.at, length: seen.length, ...site.readChanged(textAt(text, seen)) };
    const finds = groupsIn(this.pending).flatMap((group) => {
      // Edits that share a site take turns.
      const shares = group.some(({ site }) => dealt.has(site)) ? [] : deal(group, this.survey().ground);
      for (const { site } of shares.length > 0 ? group : []) dealt.add(site);
      return shares.map(findOf).filter((find) => claim(used, find));
    });
    return this.take(finds);
  }

  /** Finds someone's version of our text, which tells the removed lines beside it where they belong. */
  private findChanged(): boolean {
    const survey = this.survey();
    const used = new Set<number>();
    // An uncovered line goes first, for it has taken over from the one that its edit had added.
    const uncovered = this.pending.filter((site) => site.isUncovered);
    const written = this.pending.filter((site) => site.wasSeen && site.writers.length > 0 && !this.isSuperseded(site));
    const finds = [...uncovered, ...written].flatMap((site) => {
      const span = survey.changed(site, site.mark.at);
      const theirs = span && textAt(this.draft.text, span);
      const isKnown = [site.old.lines, ...site.texts].some((text) => areEqual(text, theirs?.lines ?? text));
      return span && theirs && !isKnown && claim(used, span)
        ? [{ site, at: span.at, length: span.length, ...site.readChanged(theirs) }]
        : [];
    });
    return this.take(finds);
  }

  /** Puts removed lines back. Only one run goes into a gap in a round, so that the next knows its side. */
  private fillGaps(): boolean {
    if (!this.pending.some((site) => site.mayBeEmpty)) return false;
    const survey = this.survey();
    const showsRest = (site: Site) =>
      site.hasRest && survey.ground.sightings(site, site.texts, site.mark.at, false).length > 0;
    const runs = runsOf(this.pending.filter((site) => site.mayBeEmpty && !showsRest(site)));
    let shift = 0;
    const gaps = runs.flatMap((run) => {
      const { first, sites } = run;
      const gap = survey.gap(first, contextOf(run), first.mark.at + shift, first.main.record.isLayered);
      shift = (gap ? gap.at - first.mark.at : shift) - sites.reduce((sum, { old }) => sum + old.lines.length, 0);
      if (!gap) return [];
      const at = belowAdditions(run, survey.ground, besideMadeText(run, this.draft, gap.at));
      return [{ ...run, gap: { ...gap, at } }];
    });
    const [filled, copies] = [new Set<number>(), new Set<number>()];
    // A run that has lost both direct neighbours waits, for another run may bring one back.
    const beside = gaps.filter(({ gap }) => gap.isBeside);
    const finds = withoutFollowers((beside.length > 0 ? beside : gaps).sort((a, b) => b.gap.score - a.gap.score))
      .filter(({ gap }) => claim(filled, { at: gap.at, length: 1 }))
      .flatMap((run) =>
        run.sites.flatMap((site): Find[] => {
          const { at } = run.gap;
          const copy = returnsWithHeading(run, site) ? undefined : survey.returned(site, at, copies);
          if (!copy || !claim(copies, copy)) return [{ site, at, length: 0, old: site.old }];
          const { first, second } = site.readPutBack(textAt(this.draft.text, copy));
          return [...(first ? [{ site, at, length: 0, ...first }] : []), { site, ...copy, ...second }];
        }),
      );
    return this.take(finds);
  }

  private take(finds: readonly Find[]): boolean {
    if (finds.length === 0) return false;
    const done = new Set(finds.map(({ site }) => site));
    this.draft.add(finds);
    this.pending = this.pending.filter((site) => !done.has(site));
    return true;
  }
}

function isWithin(inner: Span, outer: Span): boolean {
  return outer.at < inner.at && inner.at + inner.length < outer.at + outer.length;
}

function claim(used: Set<number>, { at, length }: Span): boolean {
  const indexes = Array.from({ length }, (_, offset) => at + offset);
  if (indexes.some((index) => used.has(index))) return false;
  for (const index of indexes) used.add(index);
  return true;
}
