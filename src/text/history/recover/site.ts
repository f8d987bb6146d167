import { keyOf } from "../../content/lines";
import type { ListSyntax } from "../../edits/list-syntax";
import {
  areEqual,
  isBlank,
  type Drift,
  type Loss,
  type Member,
  NO_TEXT,
  type Place,
  type Text,
  type Use,
  type Vacancy,
} from "../layout/place";
import { isWork, textOf } from "../record/mark";
import { isOverKept } from "../record/kept";
import { EDGE, isFlatHeading } from "../record/outline";
import type { Mark } from "../record/record";
import { listIn } from "../layout/items";
import { firstBelow } from "./likeness";
import { replay } from "./replay";
import type { Witness } from "./witness";

/** What some lines of the file turn out to stand for. */
export interface Reading {
  old: Text;
  drift?: Drift;
  /** The members whose work cannot be taken back. */
  losers?: string[];
  isRehoused?: boolean;
  isRelocated?: boolean;
}

/** For a mark that does not say: its text stands apart if the next heading followed it. */
function apartnessOf({ mark, record, entry }: Witness): true | undefined {
  const isSection = !record.isLayered && !entry.syntax && mark.old.length === 0 && mark.alone?.some(isFlatHeading);
  return (isSection && firstBelow(mark) === (mark.section?.[2] ?? EDGE)) || undefined;
}

/** A place that is being looked for: all that the records say of it. */
export class Site {
  readonly mark: Mark;
  /** What may stand there now, likeliest first. A record does not learn that a neighbour has left, so edits are replayed. */
  readonly texts: (readonly string[])[];
  /** Whether an edit may have left nothing there. */
  readonly mayBeEmpty: boolean;
  /** The members that must have left their text there, unless someone has changed it. */
  readonly writers: string[];
  readonly syntax: ListSyntax | undefined;
  /** The witnesses that may have had a hand in it. */
  readonly hands: readonly Witness[];
  private readonly uses = new Map<string, Use>();

  constructor(
    /** The one that describes the place best. */
    readonly main: Witness,
    /** All of them, oldest edit first. */
    readonly witnesses: readonly Witness[],
    /** The edits that rework whatever they find. */
    rewriters: readonly Member[],
    readonly old: Text,
    /** It counts only where another site has covered it. */
    readonly isLeftover: boolean,
  ) {
    this.mark = main.mark;
    const hands = (this.hands = witnesses.filter(({ idle, mark }) => !idle?.has(mark)));
    for (const witness of witnesses) {
      const { member, mark } = witness;
      const { role = "wrote", alone, removes, adopted, ends, opens, took, apart = apartnessOf(witness) } = mark;
      if (this.uses.get(member.key)?.role !== "wrote")
        this.uses.set(member.key, { role, alone, removes, adopted, ends, opens, apart, took });
    }
    this.writers = witnesses.filter(({ mark }) => isWork(mark)).map(({ member }) => member.key);
    // An item edit also makes headings and blank lines, which no list must pass for.
    const isFrame = (mark: Mark) => mark.opens ?? (textOf(mark).length === 1 && isBlank(textOf(mark)));
    const syntax = this.isMade && isFrame(this.mark) ? undefined : witnesses.find((witness) => witness.syntax)?.syntax;
    this.syntax = syntax && (old.lines.length <= 1 || listIn(syntax, old.lines)) ? syntax : undefined;
    const strangers = rewriters.filter(({ key }) => !this.uses.has(key));
    const { texts: all, reworkers } = replay(
      { main, witnesses: hands, old: old.lines, syntax: this.syntax },
      strangers,
    );
    for (const { key } of reworkers) this.uses.set(key, { role: "leans" });
    // Where an edit has done work, a copy of the original beside it must not pass for that.
    this.texts = all.filter((text) => text.length > 0 && !(this.writers.length > 0 && areEqual(text, old.lines)));
    this.mayBeEmpty =
      !this.isMade &&
      (all.some((text) => text.length === 0) ||
        hands.some(({ mark }) => mark.removes || (mark.role && mark.seen?.length === 0)));
  }

  get isMade(): boolean {
    return this.old.lines.length === 0;
  }

  /** The witness whose text stands there. The latest record may be of an edit that only would have written it. */
  get author(): Witness {
    return (this.mark.role && this.witnesses.findLast(({ mark }) => isWork(mark))) ?? this.main;
  }

  /** It is a blank line that the stack made. */
  get isPadding(): boolean {
    return this.isMade && this.hands.length > 0 && isBlank(this.texts.flat());
  }

  /** It is one that an edit only would make. */
  get isUnseenPadding(): boolean {
    return this.isPadding && this.writers.length === 0 && !this.wasSeen;
  }

  /** It is an original line that only edits which have left had covered, so it shows, or an edit has taken it over. */
  get isUncovered(): boolean {
    const wouldRewrite = ({ mark, member }: Witness) => Boolean(mark.alone?.length && member.edit?.addition);
    const hasHeir = this.hands.some(wouldRewrite);
    // An edit that only reworks the line does not keep it from an heir.
    const leavesIt = ({ mark, member }: Witness) =>
      Boolean(mark.role ?? (hasHeir && member.edit?.rewrites && !mark.removes));
    return (
      !this.isMade &&
      this.hands.length > 0 &&
      !this.isGivenUp &&
      (hasHeir || !this.mayBeEmpty) &&
      this.witnesses.every(leavesIt)
    );
  }

  /** An edit has removed it, and those that would write there have their lines elsewhere, which must not pass for it. */
  get isGivenUp(): boolean {
    const hasText = (mark: Mark) => textOf(mark).length > 0;
    const hasLine = ({ entry }: Witness) => !entry.list && entry.marks.some((mark) => isWork(mark) && hasText(mark));
    const elsewhere = this.witnesses.filter((one) => one.mark.role === "would" && hasLine(one));
    // A removal that only would take it out has done so if a later record has found it gone.
    const hasRemoved = ({ mark, member, record }: Witness) =>
      mark.role ? member.edit?.removes && elsewhere.some((one) => one.record.time > record.time) : mark.removes;
    return (
      elsewhere.length > 0 &&
      this.old.lines.length === 1 &&
      this.witnesses.some(hasRemoved) &&
      this.witnesses.every((one) => elsewhere.includes(one) || !hasText(one.mark))
    );
  }

  /** The most lines of the place that any record says its edit has taken out. */
  get removedCount(): number {
    return Math.max(0, ...this.witnesses.map(({ mark }) => (mark.removes && !mark.role ? mark.old.length : 0)));
  }

  /** One edit only would take all its lines out, for another's work on some of them is in its way. So the rest should stand. */
  get hasRest(): boolean {
    const { old, hands } = this;
    if (!this.mayBeEmpty || old.lines.length < 2 || this.writers.length === 0 || this.main.record.isLayered)
      return false;
    const isEmptied = ({ mark }: Witness) =>
      mark.role !== "would" && mark.old.length >= old.lines.length && textOf(mark).length === 0;
    const replayed = () => hands.reduce((text, { member }) => member.edit?.replay(text) ?? [], old.lines);
    return !hands.some(isEmptied) && replayed().length > 0;
  }

  /** It is a section whose heading no edit takes away, or would. */
  get keepsHeading(): boolean {
    const [heading = ""] = this.old.lines;
    const takesIt = ({ old, alone = old, seen = alone }: Mark) =>
      old.includes(heading) && !(alone.includes(heading) && seen.includes(heading));
    return isFlatHeading(heading) && !this.witnesses.some(({ mark }) => takesIt(mark));
  }

  /** Whether the latest record that had a hand in it saw text there. */
  get wasSeen(): boolean {
    const [latest] = this.witnesses
      .filter(({ mark }) => mark.role !== "would")
      .sort((a, b) => b.record.time - a.record.time);
    return latest !== undefined && textOf(latest.mark).length > 0;
  }

  /** The texts that records say their edits have left there. */
  get written(): (readonly string[])[] {
    const texts = this.witnesses.filter(({ mark }) => isWork(mark)).map(({ mark }) => textOf(mark));
    return texts.filter((text) => text.length > 0);
  }

  hasWritten(text: readonly string[]): boolean {
    return this.written.some((one) => areEqual(one, text));
  }

  /** Reads someone's text, or none, that stands where ours did. */
  readChanged(theirs: Text): Reading {
    if (this.writers.length === 0 && !this.isMade && areEqual(theirs.lines, this.old.lines)) return { old: this.old };
    const known = new Set(this.texts.map(keyOf));
    const replayed = this.witnesses.reduce((text, { member }) => member.edit?.replay(text) ?? text, theirs.lines);
    const keys = this.hands
      .filter(({ mark }) => !mark.role || ((this.isMade || this.isUncovered) && mark.role === "would"))
      .map(({ member }) => member.key);
    return { old: theirs, drift: { first: this.old, keys, mends: known.has(keyOf(replayed)) }, losers: this.writers };
  }

  /**
   * Reads a removed line that someone has put back elsewhere, as its first place and its second. It is there once. If an
   * edit takes it out again, it returns to the first. One that would rewrite it does so where it is now.
   */
  readPutBack(copy: Text): { first?: Reading; second: Reading } {
    if (this.witnesses.some(({ mark }) => mark.alone?.length)) return { second: { old: copy, isRelocated: true } };
    const drift = { keys: this.witnesses.map(({ member }) => member.key), mends: false };
    return {
      first: { old: NO_TEXT, drift: { ...drift, first: this.old } },
      second: { old: copy, drift: { ...drift, first: NO_TEXT } },
    };
  }

  /** `now` is what stands there. */
  placeOf(at: number, length: number, { old, drift, isRehoused, isRelocated }: Reading, now: readonly string[]): Place {
    const ids = [...new Set(this.witnesses.flatMap(({ mark }) => mark.ids))];
    // Neighbours have left since the marks were made, so their roles may have turned.
    const isVacant = length === 0 && this.isMade && !drift;
    const isInherited = !drift && !isVacant && ![...this.uses.values()].some(({ role }) => role === "wrote");
    const turned = (use: Use): Use => {
      // A heading still hides a line that the edit would change, and has not.
      const isHidden = !isVacant && areEqual(now, old.lines) && !areEqual(now, use.alone ?? now);
      if (use.role === "leans" || isHidden) return use;
      if (!isVacant) return { ...use, role: "wrote", ...(length === 0 && { removes: true }) };
      return { ...use, role: "would", alone: use.alone ?? this.texts.find(isBlank) };
    };
    const uses = isVacant || isInherited ? new Map([...this.uses].map(([key, use]) => [key, turned(use)])) : this.uses;
    return {
      at,
      length,
      old,
      drift,
      ids,
      uses,
      isRehoused,
      isRelocated,
      byRepair: this.mark.byRepair,
      isEmptied: old !== this.old && this.isBareKey(old) && !this.isBareKey(this.old),
      isNarrowed: this.isMade && !drift && old.lines.length > 0 && this.syntax?.allows,
      vacancy: length === 0 && this.isMade && this.writers.length > 0 ? this.vacancyOf(uses) : undefined,
    };
  }

  vacancyOf(uses: Place["uses"]): Vacancy {
    const formers = this.witnesses.flatMap(({ member }) => {
      const use = uses.get(member.key);
      return use ? [[member, use] as const] : [];
    });
    return { formers: new Map(formers) };
  }

  lossOf(keys: readonly string[] = []): Loss[] {
    // Blank lines come and go, and so may what a replacement has made of a line whose removal is kept.
    const mayGo = this.isPadding || (this.isMade && isOverKept(this.mark) && this.main.entry.kind === "replace");
    return keys.length > 0 && !mayGo ? [{ ids: this.mark.ids, keys, at: this.mark.at, old: this.old.lines }] : [];
  }

  private isBareKey({ lines }: Text): boolean {
    const list = this.syntax && listIn(this.syntax, lines);
    return list !== undefined && this.syntax?.isBareKey(list) === true;
  }
}
