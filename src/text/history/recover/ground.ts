import { hashLine } from "../../content/hash";
import type { Lines } from "../../content/lines";
import { unlessRefused } from "../../error";
import { isBlank, type Span } from "../layout/place";
import { looksOf } from "../record/mark";
import { countIn, EDGE, isFlatHeading, signatureHash, signatureOf } from "../record/outline";
import type { Context, Entry } from "../record/record";
import type { Draft } from "./draft";
import { Homes } from "./homes";
import { type Aliases, type Fit, isTelling, Likeness, nearest } from "./likeness";
import { isUnderOtherKey, keyedHomeAt } from "./nested-keys";
import { paddedSpots } from "./padding";
import { Ranges } from "./ranges";
import { Siblings } from "./siblings";
import { Signs } from "./signs";
import type { Site } from "./site";
import { isOutside } from "./stanzas";
import type { Witness } from "./witness";

/** A spot that may be a site. Unless it is `isKnown`, it is a list that someone has changed. */
export interface Sighting extends Fit {
  isKnown?: boolean;
}

interface Planned {
  spans: readonly Span[];
  found: number;
}

/** One state of the text, indexed for the sites that are still to be found. */
export class Ground {
  readonly text: Lines;
  private readonly taken: ReadonlySet<number>;
  readonly vacated: ReadonlySet<number>;
  readonly likeness: Likeness;
  readonly signs: Signs;
  private readonly siblings: Siblings;
  private readonly homes: Homes;
  private readonly ranges: Ranges;
  private readonly plans = new Map<Entry, Planned>();
  private readonly lists = new Map<unknown, number[]>();
  private readonly untaken = new Map<number, number[]>();
  /** The hashes of lines that may be missing only because their own sites are still to be found. */
  private readonly hidden: Set<number>;
  private readonly long: Site[];
  private readonly madeHeadings: Set<string>;
  private readonly additions: Set<number>;
  /** The lines between the markers of each made block that stands whole. No other site may take one. */
  private readonly blocks = new Map<number, Site>();
  private padded: Set<number> | undefined;
  /** How many sites may show each line. */
  readonly shown = new Map<number, number>();
  /** The made sites whose text their own edit has taken from elsewhere, and the hashes of its lines. */
  readonly arrivals: ReadonlySet<Site>;
  readonly travelling: ReadonlySet<number>;

  constructor(
    private readonly draft: Draft,
    file: Lines,
    private readonly sites: readonly Site[],
  ) {
    const { text } = draft;
    [this.text, this.taken, this.vacated] = [text, draft.taken, draft.vacated];
    const aliases: Aliases = new Map();
    const wanted = new Set<number>();
    for (const { mark, old, texts } of sites) {
      const hashes = [...mark.above, ...mark.below, ...(mark.section ?? []), looksOf(mark)];
      for (const hash of [...hashes, ...[old.lines, ...texts].map(signatureHash)]) wanted.add(hash);
      for (const hash of new Set(texts.map(signatureHash))) this.shown.set(hash, (this.shown.get(hash) ?? 0) + 1);
      for (const now of old.lines.length > 0 ? texts : []) {
        for (const end of [0, -1]) {
          const [shown, original] = [hashLine(now.at(end) ?? ""), hashLine(old.lines.at(end) ?? "")];
          const originals = aliases.get(shown) ?? new Map<number, Context[]>();
          if (!originals.get(original)?.push(mark)) originals.set(original, [mark]);
          aliases.set(shown, originals);
        }
      }
    }
    this.long = sites.filter(({ isMade, texts }) => isMade && texts.some((one) => one.length > 1));
    this.madeHeadings = new Set(sites.filter(({ mark }) => mark.opens).flatMap(({ texts }) => texts.flat()));
    this.additions = new Set(sites.flatMap(({ isMade, texts }) => (isMade ? texts.flat().map(hashLine) : [])));
    this.hidden = new Set(sites.filter((site) => site.mayBeEmpty).flatMap(({ old }) => old.lines.map(hashLine)));
    this.arrivals = new Set(arrivalsAmong(sites));
    this.travelling = new Set([...this.arrivals].flatMap(({ texts }) => texts.flat().map(hashLine)));
    const made = new Set(sites.flatMap(({ texts }) => texts.flat().map(hashLine)));
    this.likeness = new Likeness(text, wanted, aliases, this.hidden, made);
    this.signs = new Signs(
      text,
      sites.map(({ mark }) => mark),
      (hash) => this.likeness.isOthers(hash),
    );
    this.siblings = new Siblings(this.signs);
    this.ranges = new Ranges(this.signs, this.siblings, file);
    this.homes = new Homes(draft, this.likeness, this.taken, sites);
    for (const site of this.long) this.noteBlock(site);
  }

  private noteBlock(site: Site): void {
    for (const { entry, mark } of site.witnesses) {
      const block = entry.kind === "block" ? mark.alone : undefined;
      if (!block) continue;
      const starts = this.likeness.all(signatureHash(block)).map((at) => at - signatureOf(block));
      for (const start of starts.filter((at) => this.text.holds(block, at)))
        for (let offset = 1; offset < block.length - 1; offset++) this.blocks.set(start + offset, site);
    }
  }

  madeBy(site: Site): Span[] {
    return this.draft.madeBy(site);
  }

  /** The indexes of those that have been taken out. */
  vacatedBy(site: Site): number[] {
    return this.madeBy(site).flatMap(({ at, length }) => (length === 0 ? at : []));
  }

  /** Whether a blank line stands just where a site that is still to be found would have its own. */
  isSpokenFor(index: number): boolean {
    return (this.padded ??= paddedSpots(this.draft, this.sites)).has(index);
  }

  hadOthersHeading(site: Site, at: number): boolean {
    return this.draft.hadOthersHeading(site, at);
  }

  /** The lines that a site's edit would rewrite now, and how many it matches. */
  planned({ author }: Site): Planned {
    const planned = this.plans.get(author.entry) ?? this.plan(author);
    this.plans.set(author.entry, planned);
    return planned;
  }

  private plan({ member, entry }: Witness): Planned {
    const isSingle = entry.marks.length <= 8 && !member.edit?.list;
    const plan = isSingle ? unlessRefused(() => member.edit?.plan(this.text, { isDone: () => true })) : undefined;
    const changes = plan?.changes.filter(({ remove, insert }) => remove > 0 && insert.length > 0) ?? [];
    return { spans: changes.map(({ at, remove }) => ({ at, length: remove })), found: plan?.found ?? 0 };
  }

  sightings(site: Site, texts: Site["texts"], expected: number, mayOverlap: boolean, isAnywhere = false): Sighting[] {
    const copies = texts.flatMap((text) => {
      if (this.mayBeRemade(site, text)) return [];
      const starts = this.likeness.near(signatureHash(text), expected).map((at) => at - signatureOf(text));
      return starts.filter((at) => this.text.holds(text, at)).map((at) => ({ at, length: text.length, isKnown: true }));
    });
    // One user's line is no sign of a made place where another's block around it is there too.
    const isPart = ({ at, length }: Span) => copies.some((all) => all.at < at && at + length < all.at + all.length);
    const isInBlock = ({ at }: Span) => (this.blocks.get(at) ?? site) !== site;
    const known = site.isMade
      ? this.underHeading(
          site,
          copies.filter((one) => !isPart(one) && !isInBlock(one)),
        )
      : copies;
    const isWanted = site.syntax && texts === site.texts;
    const lists = isWanted
      ? nearest(this.listsOf(site), expected).filter((at) => !known.some((span) => span.at === at))
      : [];
    // What has been put back is the file's own, and so never a heading that the stack made.
    const mayShare = mayOverlap && (site.main.record.isLayered || !site.isMade || !site.mark.opens);
    const fits = [
      ...known,
      ...lists.map((at) => ({ at, length: site.syntax?.lengthAt(this.text, at) ?? 1, isKnown: false })),
    ]
      .filter((span) => (mayShare || this.isFree(span)) && (isAnywhere || this.section(site, span) !== "other"))
      .map((span) => ({ ...span, ...this.likeness.fit(site.mark, span) }))
      .filter((fit) => this.isInScope(site, fit));
    // While the text stands in its own section, that in a new one is a copy, however well its neighbours fit.
    const own = fits.filter((fit) => this.section(site, fit) === "own");
    if (own.length <= (site.mark.twins ?? 0) || isAnywhere || isBlank(texts.flat())) return fits;
    // Likewise, while our list stands unchanged, another line of its key is someone's.
    const unchanged = own.filter(({ isKnown, isProved }) => isKnown && isProved);
    return lists.length > 0 && unchanged.length > (site.mark.twins ?? 0) ? unchanged : own;
  }

  /** A line of a section that the stack made is below where its heading is, or was. An equal one in a later section is another's. */
  private underHeading<S extends Span>(site: Site, copies: S[]): S[] {
    const headings = site.mark.opens || site.isPadding ? [] : site.author.entry.marks.filter(({ opens }) => opens);
    if (headings.length === 0) return copies;
    const texts = headings.flatMap(({ alone, seen }) => alone ?? seen ?? []);
    const { outline } = this.likeness;
    const standing = outline.headings.filter((at) => texts.includes(this.text.at(at)));
    const spots = [...standing, ...this.vacatedBy(site)];
    const below = copies.filter(({ at, length }) => at + length > (spots.length > 0 ? Math.min(...spots) : 0));
    const starts = [...standing.map((at) => at + 1), ...this.vacatedBy(site)].map(
      (at) => outline.sectionRange(at).start,
    );
    const inside = below.filter(({ at }) => starts.includes(outline.sectionRange(at).start));
    return inside.length > 0 ? inside : below;
  }

  private listsOf({ syntax }: Site): number[] {
    const key = JSON.stringify(syntax?.source);
    const found = this.lists.get(key) ?? syntax?.search(this.text, this.text.all) ?? [];
    this.lists.set(key, found);
    return found;
  }

  /** How many more untouched copies of a line a section has than it had. */
  surplus({ mark, main }: Site, hash: number, at: number): number {
    const free = this.untaken.get(hash) ?? this.likeness.all(hash).filter((index) => !this.taken.has(index));
    this.untaken.set(hash, free);
    const range = main.record.isLayered
      ? (this.ranges.of(main.entry) ?? this.text.all)
      : this.likeness.outline.sectionRange(at);
    return countIn(free, range) - (mark.twins ?? 0);
  }

  section(site: Site, span: Span) {
    if (site.main.record.isLayered || this.isWholeSection(site, span)) return "own";
    if (site.isMade && span.length > 0 && (this.isMadeSection(site, span) || this.homes.hasReturnedBelow(site, span)))
      return "own";
    const { mark } = site;
    if (this.siblings.isOthers(mark, span.at) && !this.ranges.isAnchored(site.main, span.at)) return "other";
    if (isOutside(this.signs, mark, span.at) && !this.isSoleText(site, span)) return "other";
    if (isUnderOtherKey(this.signs, mark, span)) return "other";
    const isNamed = this.isNamed(site, span.at);
    const section = this.likeness.section(site.mark, span, isNamed);
    if (section !== "own" && this.homes.wasUnderMade(site, span)) return "own";
    if (section === "other" || this.homes.awaitsHeading(site) || this.homes.isRemade(site, span)) return "other";
    return section === "own" && !isNamed && this.homes.isNamesake(site, span) ? "other" : section;
  }

  /** Text that had no equal is ours, wherever someone has put it, unless our section has it too. */
  private isSoleText({ mark, texts }: Site, { at, length }: Span): boolean {
    const text = mark.twins ? undefined : texts.find((one) => one.length === length && this.text.holds(one, at));
    const copies = text ? this.likeness.near(signatureHash(text), at) : [];
    return text !== undefined && copies.every((index) => !this.signs.homeAt(mark, index));
  }

  /** The names of a section that was single may be stock lines, so there it takes an anchor too. */
  private isNamed({ mark, main }: Site, at: number): boolean {
    return this.siblings.isOwn(mark, at) && (mark.namesakes !== undefined || this.ranges.isAnchored(main, at));
  }

  /** Whether a gap is below the line that had followed it, or parted from neighbours that another section has. */
  isAstray(site: Site, context: Context, at: number): boolean {
    const home = keyedHomeAt(this.signs, site.mark, at) ?? this.signs.homeAt(site.mark, at);
    if (this.likeness.hasPassed(context, at, home?.start)) return true;
    return !this.isNamed(site, at) && this.likeness.isCutOff(context, at);
  }

  /** A place that begins with a heading is a section itself, whatever stands above it. An untouched copy may be anyone's. */
  private isWholeSection(
    {
      old: {
        lines: [first = ""],
      },
      texts,
      writers,
    }: Site,
    { at, length }: Span,
  ): boolean {
    if (length === 0 || !isFlatHeading(first)) return false;
    const isOurs = texts.some((text) => text.length === length && this.text.holds(text, at));
    const isOnly = this.likeness.all(this.hashAt({ at, length })).length === 1;
    const mayBeUntouched = length > 1 || writers.length === 0;
    return mayBeUntouched && this.text.holds([first], at) ? isOurs || isOnly : isOurs && isOnly;
  }

  /** So are added lines that begin with one. Their neighbours must still tell that it is the same file. */
  private isMadeSection({ mark, texts }: Site, span: Span): boolean {
    const isThere = (text: readonly string[]) =>
      text.length === span.length && text.length > 1 && isFlatHeading(text[0] ?? "") && this.text.holds(text, span.at);
    return texts.some(isThere) && this.likeness.fit(mark, span).isProved;
  }

  isInScope({ main }: Site, spot: Span & Partial<Fit>): boolean {
    return this.ranges.admits(main, spot);
  }

  /** Once a section has been removed, one of that name may be a setting's own, which is still to be found. */
  mayBeRemade(site: Site, [first = "", ...body]: readonly string[]): boolean {
    if (!this.madeHeadings.has(first) || site.removedCount === 0 || site.keepsHeading) return false;
    if (site.removedCount >= site.old.lines.length) return true;
    // Where only a part is known to have gone, a second heading shows that the section still stands, as does a line
    // that the setting would not have put under its own.
    const isOwnLine = (line: string) => !isBlank([line]) && !this.additions.has(hashLine(line));
    return this.likeness.outline.countHeadings(hashLine(first)) < 2 && !body.some(isOwnLine);
  }

  /** Whether a line is like one that a site which is still to be found has added. A blank one tells nothing. */
  mayBeAdded(index: number): boolean {
    const hash = this.likeness.outline.hash(index);
    return hash !== undefined && isTelling(hash) && this.additions.has(hash);
  }

  /** Whether the line above a site is still to be put back. */
  followsHidden({ mark }: Site): boolean {
    return this.hidden.has(mark.above[0] ?? EDGE);
  }

  /** Likewise, or that line is still under our text. */
  followsPending(site: Site): boolean {
    const [above = EDGE] = site.mark.above;
    return this.followsHidden(site) || (isTelling(above) && !this.likeness.isOthers(above));
  }

  /** In a tiny or blank file, a place may have no neighbour to show. */
  needsNoProof({ above, below }: Context): boolean {
    const all = [...above, ...below];
    const isTiny = (above.includes(EDGE) && below.includes(EDGE)) || !/\S/.test(this.text.text);
    return all.every((hash) => !isTelling(hash) || (isTiny && this.hidden.has(hash)));
  }

  /** Whether a spot lies within the several lines of another site that is still to be found. */
  isInsideText(at: number, except: Site): boolean {
    return this.long.some(
      (site) =>
        site !== except &&
        site.texts.some((text) =>
          text.some((_, offset) => offset > 0 && offset <= at && this.text.holds(text, at - offset)),
        ),
    );
  }

  isFree({ at, length }: Span): boolean {
    return Array.from({ length }).every((_, offset) => !this.taken.has(at + offset));
  }

  hashAt({ at, length }: Span): number {
    return signatureHash(this.text.slice(at, length));
  }
}

function arrivalsAmong(sites: readonly Site[]): Site[] {
  const keysOf = ({ writers }: Site, lines: readonly string[]) =>
    writers.flatMap((key) => lines.filter((line) => !isBlank([line])).map((line) => `${key}\n${line}`));
  const made = sites.filter(({ isMade }) => isMade);
  const gone = made.length > 0 ? sites.filter(({ mayBeEmpty }) => mayBeEmpty) : [];
  const removed = new Set(gone.flatMap((site) => keysOf(site, site.old.lines)));
  return made.filter((site) => keysOf(site, site.texts.flat()).some((key) => removed.has(key)));
}
