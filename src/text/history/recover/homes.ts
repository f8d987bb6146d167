import { hashLine } from "../../content/hash";
import type { Lines } from "../../content/lines";
import { unlessRefused } from "../../error";
import { areEqual, isBlank, isLive, isScoped, type Span } from "../layout/place";
import { looksOf, textOf } from "../record/mark";
import { countIn, EDGE, isHeading, signatureHash, signatureOf } from "../record/outline";
import type { Mark } from "../record/record";
import type { Draft } from "./draft";
import { firstBelow, type Likeness } from "./likeness";
import type { Site } from "./site";

/** Tells a site's section from one that someone has since given the same heading. Its neighbours may fit that one better. */
export class Homes {
  private readonly text: Lines;
  /** The marks of the headings that the stack has changed or removed, and that are still to be put back. */
  private readonly due: Mark[];
  /** The hashes of the headings that the stack has made where the file had none, and that are still to be found. */
  private readonly made: number[];

  constructor(
    private readonly draft: Draft,
    private readonly likeness: Likeness,
    private readonly taken: ReadonlySet<number>,
    pending: readonly Site[],
  ) {
    this.text = draft.text;
    const isAway = (site: Site) => (site.mayBeEmpty && site.writers.length > 0) || this.copiesOf(site).length > 0;
    this.due = pending.filter((site) => site.old.lines.some(isHeading) && isAway(site)).map(({ mark }) => mark);
    const isMade = ({ mark, writers }: Site) => mark.opens && !mark.twins && writers.length > 0;
    this.made = pending.filter(isMade).map(({ mark }) => looksOf(mark));
  }

  /** Whether a removed line's section has gone, and an edit has made its heading anew. That will go too, so it is no home. */
  isRemade({ isMade, mark }: Site, span: Span): boolean {
    const own = mark.section?.[1] ?? EDGE;
    return !isMade && span.length === 0 && this.made.includes(own) && !this.likeness.hasCompany(mark, span);
  }

  /** Whether a site's own heading is still to be put back. Until then, any like it is someone else's. */
  awaitsHeading({ mark }: Site): boolean {
    const isKnown = (mark.section?.[1] ?? EDGE) !== EDGE && !mark.namesakes;
    return isKnown && this.due.some((other) => other !== mark && opensSectionOf(other, mark));
  }

  /** Whether some text stands under the made heading that the site had, which has just been taken out of the draft. */
  wasUnderMade({ mark: { under } }: Site, { at, length }: Span): boolean {
    if (!under || length === 0) return false;
    const { start } = this.likeness.outline.sectionRange(at);
    const hadHeading = (one: Mark) => textOf(one).some((line) => under.includes(hashLine(line)));
    return this.draft.takenOut.some((one) => start <= one.at && one.at <= at && hadHeading(one.mark));
  }

  /** Whether the site's section, which an edit had removed, has been put back below a spot, as it is below all additions. */
  hasReturnedBelow(site: Site, span: Span): boolean {
    const { mark } = site;
    const next = this.likeness.outline.sectionRange(span.at + span.length).end - 1;
    const isOwn = (other: Mark) => other.removes === true && opensSectionOf(other, mark);
    return mark.section !== undefined && (this.draft.marksAt(next).some(isOwn) || this.hadReturnedBelow(site, span));
  }

  /** Likewise in an earlier run, of which no record tells. The edit means the section above, or its text still ends that one. */
  private hadReturnedBelow(site: Site, { at, length }: Span): boolean {
    const { outline } = this.likeness;
    const { edit } = site.author.member;
    const [previous, own, next] = site.mark.section ?? [];
    const { start, end } = outline.sectionRange(at + length);
    if (!edit || previous === own || outline.hash(start - 1) !== previous) return false;
    if (this.copiesAtHome(site).length > 0) return false;
    if (!isScoped(edit)) {
      const wasLast = firstBelow(site.mark) === next;
      const isLast = !this.text.slice(at + length, end - 1 - at - length).some(isLive);
      return wasLast && isLast && outline.hash(end - 1) === own;
    }
    const isConfined = edit.syntax !== undefined || (edit.scope.range(this.text)?.end ?? end) < end;
    return isConfined && unlessRefused(() => edit.heading?.(this.text)) === start - 1;
  }

  /** Whether a spot, which is under a heading like the site's own, is in someone else's section all the same. */
  isNamesake(site: Site, { at }: Span): boolean {
    const { mark } = site;
    const own = mark.section?.[1] ?? EDGE;
    const { outline } = this.likeness;
    if (own === EDGE || outline.countHeadings(own) <= (mark.namesakes ?? 1)) return false;

    const range = outline.sectionRange(at);
    const [previous, , next] = mark.section ?? [];
    const follows = (index: number) => outline.sectionOf({ at: index, length: 0 })[0] === previous;
    const precedes = (index: number) => outline.sectionOf({ at: index, length: 0 })[2] === next;
    const ours = this.copiesAtHome(site);
    // The heading has always repeated, so only the one before it tells the sections apart.
    if (mark.namesakes) return countIn(ours, range) === 0 && !follows(at) && ours.some(follows);

    const isPutBack = (heading: number) => this.draft.marksAt(heading).some((other) => opensSectionOf(other, mark));
    const putBack = this.likeness.all(own).filter(isPutBack);
    if (putBack.length > 0) return !putBack.includes(range.start - 1);
    if (ours.length > 0) return countIn(ours, range) === 0;
    // A removal leaves no text to go by, but its section still stands between the same two.
    if (!site.mayBeEmpty || follows(at)) return false;
    const homes = this.likeness.all(own).flatMap((heading) => (follows(heading + 1) ? heading + 1 : []));
    if (!precedes(at) && homes.some(precedes)) return true;
    // Or it follows the same one, and still lacks the line.
    const hasLine = (index: number) =>
      countIn(this.likeness.all(signatureHash(site.old.lines)), outline.sectionRange(index)) > (mark.twins ?? 0);
    return !site.old.lines.some(isHeading) && hasLine(at) && !homes.every(hasLine);
  }

  /** Where the site's text stands under a heading like its own. */
  private copiesAtHome(site: Site): number[] {
    const own = site.mark.section?.[1];
    return this.copiesOf(site).filter((at) => this.likeness.outline.sectionOf({ at, length: 0 })[1] === own);
  }

  /** Where the site's text stands, in order. */
  private copiesOf({ texts, old }: Site): number[] {
    const startsOf = (text: readonly string[]) =>
      this.likeness
        .all(signatureHash(text))
        .map((at) => at - signatureOf(text))
        .filter((at) => !this.taken.has(at) && this.text.holds(text, at));
    return texts
      .flatMap((text) => (isBlank(text) || areEqual(text, old.lines) ? [] : startsOf(text)))
      .sort((a, b) => a - b);
  }
}

/** Whether one mark has the heading above another, and not a later one that looks the same. */
function opensSectionOf(heading: Mark, { section }: Mark): boolean {
  const headings = [heading.section?.[1] ?? EDGE, ...heading.old.filter(isHeading).map(hashLine)];
  return !heading.byRepair && headings.at(-1) === section?.[1] && headings.at(-2) === section?.[0];
}
