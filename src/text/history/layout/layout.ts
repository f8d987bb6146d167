import { hashLine } from "../../content/hash";
import type { Lines } from "../../content/lines";
import { isChanged, isMade, type Loss, type Member, type Place, textAt } from "./place";

/** A file's lines, with the places where they differ from the original or where an edit has a stake. */
export class Layout {
  constructor(
    readonly lines: Lines,
    /** In order. */
    readonly places: readonly Place[] = [],
    readonly losses: readonly Loss[] = [],
    /** The hashes of the lines that have ended the original with no final newline. */
    readonly openEnds: readonly number[] = [],
    /** Shared by the layouts that have one original. */
    private readonly cache: { original?: Lines; wasOpen?: boolean } = places.length > 0 ? {} : { original: lines },
  ) {}

  get original(): Lines {
    return (this.cache.original ??= this.lines.splice(this.places.map(reversal), this.wasOpen));
  }

  /** Whether the original has no final newline. That is as someone left it, unless an edit has had a say in it. */
  private get wasOpen(): boolean {
    return (this.cache.wasOpen ??= this.judgeEnd());
  }

  /** For work that leaves the original as it is. */
  with(places: readonly Place[], lines = this.lines): Layout {
    return new Layout(
      lines,
      places,
      this.losses,
      this.knownEnds(),
      Object.assign(this.cache, { wasOpen: this.wasOpen }),
    );
  }

  /** For work that changes what counts as the original. */
  withOriginal(places: readonly Place[], losses = this.losses, lines = this.lines): Layout {
    return new Layout(lines, places, losses, this.knownEnds());
  }

  /** Whether some work of a member could not be found. */
  hasLost({ key }: Member): boolean {
    return this.losses.some(({ keys, stray }) => keys.includes(key) && !stray);
  }

  /** Gives some places their original text. They stay, so that an edit can find its spot again. */
  putBack(isChosen: (place: Place) => boolean, step: object): Layout {
    const chosen = new Set(this.places.filter(isChosen));
    if (chosen.size === 0) return this;
    let shift = 0;
    const staying = new Set<Place>();
    const places = this.places.map((place) => {
      const at = place.at + shift;
      if (!chosen.has(place)) {
        const moved = at === place.at ? place : { ...place, at };
        staying.add(moved);
        return moved;
      }
      shift += place.old.lines.length - place.length;
      const was = place.length > 0 ? { ...place.was, ...textAt(this.lines, place) } : place.was;
      return { ...place, at, length: place.old.lines.length, was, step };
    });
    const changes = [...chosen].map(reversal);
    if (!tailOf(this.lines, this.places).some((place) => chosen.has(place)))
      return this.with(places, this.lines.splice(changes, this.lines.open));

    const closed = this.lines.splice(changes, false);
    // A spot that added text has left holds nothing.
    const holds = (place: Place) => staying.has(place) && (place.length > 0 || !isMade(place));
    const deciding = tailOf(closed, places).filter((place) => holds(place) && decidesEnd(closed, place));
    const isHeldOpen = this.lines.open && deciding.some(({ uses }) => [...uses.values()].some((use) => use.ends));
    return this.with(places, closed.splice([], deciding.length > 0 ? isHeldOpen : this.wasOpen));
  }

  /**
   * Without the places that nothing uses: whatever stands there is then original. A vacated spot is remembered, and
   * so is drift, for a later resource may take the line over.
   */
  pruned(): Layout {
    const isKept = (place: Place) =>
      place.uses.size > 0 || place.drift || place.vacancy || (isMade(place) && place.length === 0 && place.was);
    const places = this.places.filter(isKept);
    if (places.length === this.places.length) return this;
    if (!this.places.some((place) => !isKept(place) && isChanged(this.lines, place))) return this.with(places);
    return this.withOriginal(places);
  }

  private judgeEnd(): boolean {
    const { lines, places } = this;
    const isDeleted = ({ vacancy, length }: Place) => vacancy !== undefined && length === 0;
    const isOurs = tailOf(lines, places).some((place) => decidesEnd(lines, place) || isDeleted(place));
    return isOurs ? this.openEnds.includes(this.lastHash() ?? 0) : lines.open;
  }

  private knownEnds(): readonly number[] {
    const last = this.wasOpen ? this.lastHash() : undefined;
    return last === undefined || this.openEnds.includes(last) ? this.openEnds : [...this.openEnds, last];
  }

  /** Of the original's last line. */
  private lastHash(): number | undefined {
    let end = this.lines.length;
    for (const { at, length, old } of this.places.toReversed()) {
      if (at + length < end) break;
      const line = old.lines.at(-1);
      if (line !== undefined) return hashLine(line);
      end = at;
    }
    return end > 0 ? hashLine(this.lines.at(end - 1)) : undefined;
  }
}

/** The places that reach the end of the file. */
function tailOf(lines: Lines, places: readonly Place[]): Place[] {
  return places.slice(places.findLastIndex(({ at, length }) => at + length < lines.length) + 1);
}

/** Whether a place at the end of the file may be why that has a final newline, or has none. */
function decidesEnd(lines: Lines, place: Place): boolean {
  if (isMade(place) !== (place.length === 0) || [...place.uses.values()].some((use) => use.ends)) return true;
  return place.length > 0 && lines.at(lines.length - 1) === "" && isChanged(lines, place);
}

function reversal({ at, length, old }: Place) {
  return { at, remove: length, insert: old.lines, endings: old.endings };
}
