import type { Document } from "../content/document";
import { hashLine } from "../content/hash";
import { type Applied, applyResource } from "./apply-resource";
import { skippedHeadings } from "./apply/later-headings";
import { isPartedInRun } from "./apply/parted-lines";
import { withSpotsBelowSettings } from "./apply/repaired-headings";
import { leftOutAndParted, type Warning } from "./apply/warnings";
import type { Layout } from "./layout/layout";
import { areEqual, isChanged } from "./layout/place";
import { isWork } from "./record/mark";
import { Outline } from "./record/outline";
import type { Mark } from "./record/record";
import { isTelling } from "./recover/likeness";
import { recover, recoverExactly } from "./recover/recover";
import type { Recorded } from "./recover/witness";
import { type Circumstances, type Removed, removeResources } from "./remove-resources";
import { recordedOf, type Resource, type Saved } from "./resource";
import { membersIn, type Situation, stepAmong } from "./situation";

const ALWAYS_REPLAYED = 16;

/** What a step gives, with the history after it. */
type Outcome<T> = Omit<T, "situation"> & { history: History };

interface State extends Omit<Situation, "layout"> {
  /** Recovered when it is first needed. */
  layout?: Layout;
  /** How many resources this run has met. */
  turns: number;
  /** The deletes since the last other step. A record that arrives late can change what they should have done. */
  teardown?: { before: History; ids: string[]; losses: Map<string, Warning[]> };
}

/** One file, and the resources on it. It does no I/O, and each step gives a new one. */
export class History {
  private constructor(private readonly state: State) {}

  static of(document: Document, resources: readonly Saved[] = []): History {
    return new History({ document, resources: new Map(), isCreated: false, turns: 0 }).learn(resources);
  }

  get document(): Document {
    return this.state.document;
  }

  /** Takes in saved resources. */
  learn(all: readonly Saved[]): History {
    const { resources, teardown, isCreated } = this.state;
    const fresh = all.filter(({ id }) => !resources.has(id));
    if (fresh.length === 0) return this;
    const learnt = new History({
      ...this.state,
      resources: new Map([...resources, ...fresh.map((saved) => [saved.id, saved] as const)]),
      isCreated: isCreated || fresh.some(({ record }) => record.created),
      layout: undefined,
      teardown: teardown && { ...teardown, before: teardown.before.learn(fresh) },
    });
    const { before, ids = [] } = learnt.state.teardown ?? {};
    return before && learnt.needsReplay(fresh) ? before.remove(ids).history : learnt;
  }

  /** The same resources on the file as it is now. */
  on(document: Document): History {
    const isSame = document.equals(this.document);
    if (isSame && document.encoding === this.document.encoding) return this;
    const { before, ids = [] } = this.state.teardown ?? {};
    if (isSame && before) return before.on(before.document.as(document.encoding)).remove(ids).history;
    return new History({ ...this.state, document, layout: undefined, teardown: undefined });
  }

  /** Notes that a resource stays as it is. */
  pass(id: string): History {
    const { resources, turns } = this.state;
    const saved = resources.get(id);
    if (!saved || saved.turn !== undefined) return this;
    return new History({
      ...this.state,
      resources: new Map(resources).set(id, { ...saved, turn: turns }),
      turns: turns + 1,
    });
  }

  /**
   * By resource: what is left to say if the run ends with no step for some. `positionOf` gives a resource's place in the
   * program, or Infinity if it has left.
   */
  skip(ids: ReadonlySet<string>, positionOf: (id: string) => number): [string, Warning][] {
    const { layout } = this.state;
    if (ids.size === 0 || !layout?.places.some(({ step }) => step)) return [];
    const members = membersIn(this.situation, () => true);
    const step = stepAmong(members, 0);
    return members
      .filter(({ resource }) => ids.has(resource))
      .flatMap((member) => {
        const position = positionOf(member.resource);
        const earlier = members.filter(({ resource }) => positionOf(resource) < position);
        const hasLeft = position === Infinity;
        return [
          ...skippedHeadings(layout, member, earlier, hasLeft),
          ...(!hasLeft && isPartedInRun(layout, member, step) ? [leftOutAndParted(member)] : []),
        ].map((warning): [string, Warning] => [member.resource, warning]);
      });
  }

  /** Creates, updates or repairs a resource. `now` is the clock, in microseconds. */
  apply(resource: Resource, now: number, afterEdit?: () => void): Outcome<Applied> {
    const start = this.on(this.document.as(resource.encoding));
    const { resources, turns, teardown } = this.state;
    const turn = resources.get(resource.id)?.turn ?? turns;
    // Pulumi deletes before other steps only to replace a resource, which then has a new id.
    const replaced = teardown?.before.situation.layout;
    const { situation, ...rest } = applyResource(start.situation, resource, { turn, now, afterEdit, replaced });
    return { ...rest, history: new History({ ...situation, turns: Math.max(turns, turn + 1) }) };
  }

  /** Deletes resources. The losses are those of all the deletes since the last other step, as far as is known now. */
  remove(ids: readonly string[], circumstances: Circumstances = {}): Outcome<Removed> {
    const { situation, ...rest } = removeResources(this.situation, ids, circumstances);
    const { turns, teardown } = this.state;
    const losses = new Map([...(teardown?.losses ?? []), ...rest.losses]);
    const sofar = { before: teardown?.before ?? this, ids: [...(teardown?.ids ?? []), ...ids], losses };
    return { ...rest, losses, history: new History({ ...situation, turns, teardown: sofar }) };
  }

  /** Whether all of a resource's work is in the file. */
  holdsWorkOf(id: string): boolean {
    const { lines, places } = this.situation.layout;
    const byId = new Map(places.flatMap((place) => place.ids.map((one) => [one, place] as const)));
    return (this.state.resources.get(id)?.record.entries ?? []).every(({ marks, list }) =>
      marks.filter(isWork).every(({ ids: [first = ""], alone }) => {
        const place = byId.get(first);
        if (!place || place.drift || !isChanged(lines, place)) return false;
        return list || !alone || place.uses.size > 1 || areEqual(alone, lines.slice(place.at, place.length));
      }),
    );
  }

  /** Whether the resources have done work, and the file has none of it, or none of the lines that stood beside it. */
  get lacksAllWork(): boolean {
    const { lines, places, original } = this.situation.layout;
    const entries = [...this.state.resources.values()].flatMap(({ record }) => record.entries);
    const work = entries.flatMap(({ marks }) => marks.filter(isWork));
    const near = work.flatMap(({ above, below }) => [...above, ...below].filter(isTelling));
    const isStrange = near.length > 0 && [...Outline.of(original).index(near).values()].flat().length === 0;
    return isStrange || (work.length > 0 && !places.some((one) => !one.drift && isChanged(lines, one)));
  }

  /** Replaying all deletes for each late record is always right. With many, it is done only where it can matter. */
  private needsReplay(fresh: readonly Saved[]): boolean {
    const { before, ids = [], losses } = this.state.teardown ?? {};
    if (!before || ids.length < ALWAYS_REPLAYED) return true;
    const marksOf = ({ record }: Saved) => record.entries.flatMap(({ marks }) => marks);
    const late = new Set(fresh.flatMap(marksOf).flatMap((mark) => mark.ids));
    const near = new Set(fresh.flatMap(marksOf).flatMap(({ above, below }) => [...above, ...below]));
    // A removed line is put back by its neighbours alone, and may have gone to the wrong side of an unknown one.
    const isBeside = ({ removes, old }: Mark) => removes && old.some((line) => near.has(hashLine(line)));
    const gone = ids.flatMap((id) => before.state.resources.get(id) ?? []);
    const isInDoubt =
      [...(losses?.values() ?? [])].some((one) => one.length > 0) || this.situation.layout.losses.length > 0;
    const isConcerned = (mark: Mark) => isBeside(mark) || mark.ids.some((id) => late.has(id));
    if (isInDoubt || gone.some((saved) => saved.record.isLayered || marksOf(saved).some(isConcerned))) return true;
    return (before.state.layout ??= recoverExactly(before.document.lines, before.recorded)) !== undefined;
  }

  /** A file that has gone has taken its original with it. */
  private get recorded(): Recorded[] {
    const { document, resources } = this.state;
    return document.exists ? [...resources.values()].flatMap((saved) => recordedOf(saved, document)) : [];
  }

  private get situation(): Situation {
    const { document, resources, isCreated } = this.state;
    return { document, resources, isCreated, layout: (this.state.layout ??= this.recover()) };
  }

  private recover(): Layout {
    const { recorded } = this;
    const members = recorded.map(({ member }) => member);
    return withSpotsBelowSettings(recover(this.document.lines, recorded), members);
  }
}
