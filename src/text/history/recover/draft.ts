import { hashLine } from "../../content/hash";
import type { Lines } from "../../content/lines";
import { indexesOf, type Loss, opensSection, type Place, type Span, textAt, spanAt } from "../layout/place";
import { flipBack, type Flipped, joined, lengthInFile, regroup } from "../layout/regroup";
import { textOf } from "../record/mark";
import { isFlatHeading, startsWithSetting } from "../record/outline";
import type { Mark } from "../record/record";
import type { Reading, Site } from "./site";
import type { Witness } from "./witness";

/** A site, found at some lines of the draft. */
export interface Find extends Span, Reading {
  site: Site;
}

/** The original as far as it has been recovered, with the places that are in it. */
export class Draft {
  readonly losses: Loss[] = [];
  /** Counts the changes. */
  version = 0;
  private spans: Flipped[] = [];
  private readonly witnesses = new Map<string | undefined, Witness>();

  constructor(public text: Lines) {}

  get places(): Place[] {
    return flipBack(this.spans);
  }

  /** The indexes of the lines that places have put there. */
  get taken(): Set<number> {
    return indexesOf(this.spans);
  }

  /** The indexes where made text has been taken out. */
  get vacated(): Set<number> {
    return new Set(this.spans.filter(({ length, place }) => length === 0 && place.length > 0).map(({ at }) => at));
  }

  /** Where the blocks and headings that a site's own edits had made were. Each is empty, or someone's version. */
  madeBy({ witnesses, writers }: Site): Span[] {
    // An edit that only leans on the site has its text elsewhere.
    const keys = writers.length > 0 ? writers : witnesses.map(({ member }) => member.key);
    return this.spans.filter(
      ({ length, place }) =>
        (length === 0 || place.drift?.first.lines.length === 0) &&
        place.length > (opensSection(place) ? 0 : 1) &&
        keys.some((key) => place.uses.has(key)),
    );
  }

  /** Whether the first text that has been taken out at an index was the heading of other edits than a site's. */
  hadOthersHeading({ witnesses }: Site, index: number): boolean {
    const place = this.spans.find(({ at, length, place }) => at === index && length === 0 && place.length > 0)?.place;
    return place !== undefined && opensSection(place) && !witnesses.some(({ member }) => place.uses.has(member.key));
  }

  /** Whether one of a site's own edits has put the line at an index there, from another place. */
  isOwn({ witnesses }: Site, index: number): boolean {
    const uses = spanAt(this.spans, index)?.place.uses;
    return witnesses.some(({ member }) => uses?.has(member.key));
  }

  /** The marks of the place that has put the line at an index there. */
  marksAt(index: number): Mark[] {
    const ids = spanAt(this.spans, index)?.place.ids ?? [];
    return ids.flatMap((id) => this.witnesses.get(id)?.mark ?? []);
  }

  /** Where made text has been taken out, with its mark. */
  get takenOut(): { at: number; mark: Mark }[] {
    return this.spans.flatMap(({ at, length, place }) => {
      const mark = length === 0 && place.length > 0 ? this.witnesses.get(place.ids[0])?.mark : undefined;
      return mark ? { at, mark } : [];
    });
  }

  /** Whether a spot is within someone's version of our text. A place there would join it, and make it original. */
  isInsideDrift(index: number): boolean {
    return this.spans.some(({ at, length, place }) => place.drift !== undefined && at < index && index < at + length);
  }

  /** Puts the originals of some finds in. They must not overlap, and those at one index must be in order. */
  add(finds: readonly Find[]): void {
    if (finds.length === 0) return;
    this.version++;
    let [index, floor] = [0, 0];
    const moves = finds
      .toSorted((a, b) => a.at - b.at || a.length - b.length)
      .map((find) => {
        while ((this.spans[index]?.at ?? Infinity) < find.at) index++;
        let slot = Math.max(index, floor);
        for (let span = this.spans[slot]; span?.at === find.at && span.length === 0; span = this.spans[++slot])
          if (find.length === 0 && !this.isAbove(span.place, find.site)) break;
        floor = slot;
        return { find, at: find.at, remove: find.length, length: find.old.lines.length, slot };
      });
    const changes = moves.map(({ at, remove, find: { old } }) => ({
      at,
      remove,
      insert: old.lines,
      endings: old.endings,
    }));
    const before = this.text;
    const text = (this.text = this.text.splice(changes, this.text.open));
    this.spans = regroup(this.spans, moves, (cluster) => {
      const { at, length } = cluster;
      const fresh = cluster.moves.map(({ find }) =>
        find.site.placeOf(0, lengthInFile(cluster), find, before.slice(find.at, find.length)),
      );
      const all = [...fresh, ...cluster.spans.map(({ place }) => place)];
      if (fresh[0] && all.length === 1) return { at, length, place: fresh[0] };
      return {
        at,
        length,
        place: { ...joined(all), at: 0, length: lengthInFile(cluster), old: textAt(text, cluster) },
      };
    });
    for (const { site, losers } of finds) {
      this.witnesses.set(site.witnesses[0]?.mark.ids[0], site.main);
      this.losses.push(...site.lossOf(losers));
    }
  }

  /** Whether a made place stood above a site that has the same spot now. It knows the headings and lines beside it. */
  private isAbove(made: Place, { main, mark, old, mayBeEmpty }: Site): boolean {
    const { mark: other, record } = this.witnesses.get(made.ids[0]) ?? {};
    if (!other || other.alone?.some((line) => mark.under?.includes(hashLine(line)))) return true;
    const [, own, next] = other.section ?? [];
    if (next !== own && next === hashLine(old.lines[0] ?? "")) return true;
    const distance = (hashes: number[], line: string | undefined) =>
      line === undefined ? 0 : 1 / (hashes.indexOf(hashLine(line)) + 1 || Infinity);
    const [below, above] = [distance(other.below, old.lines[0]), distance(other.above, old.lines.at(-1))];
    // A heading that was made while the line was still the stack's does not know it. The line would know that heading.
    const isUnknownHeading = below + above === 0 && !mark.under && textOf(other).some(isFlatHeading);
    // Nor does it know a line that someone has added since, and that a later step has removed.
    const isLater = record !== undefined && record.time < main.record.time;
    if (isUnknownHeading && (!mayBeEmpty || isLater) && startsWithSetting(old.lines)) return false;
    return below === above ? other.at <= mark.at : below > above;
  }
}
