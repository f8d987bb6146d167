import { hashLine } from "../../content/hash";
import type { Edit } from "../../edits/kinds";
import type { Layout } from "../layout/layout";
import { isMade, type Place, textDue } from "../layout/place";
import { flip } from "../layout/regroup";
import { countBelow, EDGE, Outline } from "../record/outline";
import { endInOneSection, headingAbove, isGlobal, lastHeadingAt } from "./last-heading";

/** The section that a place is in, once the texts that someone has deleted are back. */
export class Section {
  /** From its heading down to the place. It is empty where settings count for everyone. */
  private readonly text: readonly string[];
  /** From the heading on, the text of the stack that has brought that. */
  private readonly added: readonly string[];
  /** The place of that text. */
  readonly holder: Place | undefined;

  constructor(
    private readonly layout: Layout,
    private readonly place: Place,
  ) {
    const { lines, places } = layout;
    const start = headingAbove(lines, place.at)?.at;
    const holder = places.slice(0, places.indexOf(place)).findLast((one) => {
      const isNear = start === undefined || one.at + one.length > start;
      return isNear && isMade(one) && lastHeadingAt(textDue(lines, one), lines) >= 0;
    });
    const all = holder ? textDue(lines, holder) : [];
    const rest = holder ? holder.at + holder.length : (start ?? place.at);
    const added = all.slice(lastHeadingAt(all, lines));
    const text = [...added, ...lines.slice(rest, place.at - rest)];
    [this.added, this.text] = isGlobal(text[0]) ? [[], []] : [added, text];
    this.holder = this.isAdded ? holder : undefined;
  }

  get heading(): string | undefined {
    return this.text[0];
  }

  /** Its heading, less a comment. */
  get name(): string | undefined {
    return this.heading?.replace(/(?<=\])\s+[#;].*$/, "");
  }

  /** The place's lines. */
  get own(): readonly string[] {
    return textDue(this.layout.lines, this.place);
  }

  /** Whether the stack has brought its heading. */
  get isAdded(): boolean {
    return this.added.length > 0;
  }

  /** How many headings stand above the place. */
  get number(): number {
    return countBelow(Outline.of(this.layout.lines).headings, this.place.at);
  }

  get isUnique(): boolean {
    return this.countOf(hashLine(this.heading ?? "")) < 2;
  }

  /** How many headings of its file have a hash. The top counts as one. */
  countOf(hash: number): number {
    const { lines, places } = this.layout;
    const isDue = (place: Place) =>
      place.vacancy !== undefined && textDue(lines, place).some((line) => hashLine(line) === hash);
    return hash === EDGE ? 1 : Outline.of(lines).countHeadings(hash) + places.filter(isDue).length;
  }

  /** Those by which a record may know its heading. A record counts all that looks like one. */
  get hashes(): number[] {
    if (this.isAdded) return this.added.map(hashLine);
    const { lines, places, original } = this.layout;
    const span = flip(places)[places.indexOf(this.place)] ?? this.place;
    const hashes = [Outline.of(original).sectionOf(span)[1], Outline.of(lines).sectionOf(this.place)[1]];
    return [...hashes, this.name === undefined ? EDGE : hashLine(this.name)];
  }

  /** Headings may repeat, so the settings must agree too. */
  isLike(other: Section): boolean {
    return this.name === other.name && endInOneSection(this.text, other.text, other.layout.lines);
  }

  hasAnchorOf(edit: Edit): boolean {
    return holdsAnchor(this.text, edit);
  }

  /** Whether the text that an edit is anchored in has brought the heading. */
  isBroughtBy(edit: Edit): boolean {
    return holdsAnchor(this.added, edit);
  }

  /** Whether it is a section of the original, with an edit's anchor. Text that goes above a heading ends the section before that. */
  isHomeOf({ anchor }: Edit): boolean {
    if (!anchor || this.isAdded) return false;
    const [{ lines }, { at, length }] = [this.layout, this.place];
    const range = anchor.isAbove
      ? { start: at + length, end: Math.min(Outline.of(lines).sectionRange(at + length).end, lines.length) }
      : { start: headingAbove(lines, at)?.at ?? 0, end: at };
    return anchor.pattern.search(lines, range).length > 0;
  }
}

/** Text that goes above a heading is not meant for that one's section. */
function holdsAnchor(section: readonly string[], { anchor }: Edit): boolean {
  return section.slice(anchor?.isAbove ? 1 : 0).some((line) => anchor?.pattern.testLine(line));
}
