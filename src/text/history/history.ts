import type { Document } from "../content/document";
import { Lines } from "../content/lines";
import { LineInFileError } from "../error";
import { type Leaver, leavingWarnings, prepareToLeave } from "./apply/leave";
import type { Step } from "./apply/step";
import { takeTurn } from "./apply/turn";
import { lost, notInherited, type Warning } from "./apply/warnings";
import { withdraw } from "./apply/withdraw";
import type { Layout } from "./layout/layout";
import { areEqual, isChanged, type Member } from "./layout/place";
import { describe, isWork } from "./record/describe";
import type { FileRecord } from "./record/record";
import { recover } from "./recover/recover";
import { inOrder, membersOf, recordedOf, type Resource, type Saved } from "./resource";
import { succeed } from "./succession";

/** What a step does to a file. */
export interface Outcome {
  history: History;
  warnings: Warning[];
  /** The other resources whose text the change may show. */
  involved: Set<string>;
}

export interface Applied extends Outcome {
  record: FileRecord;
  found: number;
  /** The saved record lacks a place that the resource now shares, so it should be saved although nothing changes. */
  isOutdated: boolean;
}

export interface Removed extends Outcome {
  /** By resource, for all the deletes since the last other step: what could not be taken back, as far as is known. */
  losses: Map<string, Warning[]>;
}

interface State {
  document: Document;
  resources: ReadonlyMap<string, Saved>;
  turns: number;
  isCreated?: boolean;
  layout?: Layout;
  /** The deletes since the last other step. A record that arrives late can change what they should have done. */
  teardown?: { before: History; ids: string[]; losses: Map<string, Warning[]> };
}

/** One file, and the resources on it. It does no I/O, and each step gives a new one. */
export class History {
  private constructor(private readonly state: State) {}

  static of(document: Document, resources: readonly Saved[] = []): History {
    return new History({ document, resources: new Map(), turns: 0 }).learn(resources);
  }

  get document(): Document {
    return this.state.document;
  }

  private get layout(): Layout {
    const { document, resources } = this.state;
    // A file that has gone has taken its original with it.
    const recorded = () =>
      document.exists ? [...resources.values()].flatMap((saved) => recordedOf(saved, document)) : [];
    return (this.state.layout ??= recover(document.lines, recorded()));
  }

  has(id: string): boolean {
    return this.state.resources.has(id);
  }

  /** Whether all of a resource's work is in the file. */
  holdsWorkOf(id: string): boolean {
    const { lines, places } = this.layout;
    const byId = new Map(places.flatMap((place) => place.ids.map((one) => [one, place] as const)));
    return (this.state.resources.get(id)?.record.entries ?? []).every(({ marks, list }) =>
      marks.filter(isWork).every(({ ids: [first = ""], alone }) => {
        const place = byId.get(first);
        if (!place || place.drift || !isChanged(lines, place)) return false;
        return list || !alone || place.uses.size > 1 || areEqual(alone, lines.slice(place.at, place.length));
      }),
    );
  }

  /** Takes in saved resources. */
  learn(all: readonly Saved[]): History {
    const fresh = all.filter(({ id }) => !this.has(id));
    const { resources, teardown, isCreated } = this.state;
    if (fresh.length === 0) return this;
    if (teardown) return teardown.before.learn(fresh).remove(teardown.ids).history;
    return new History({
      ...this.state,
      resources: new Map([...resources, ...fresh.map((saved) => [saved.id, saved] as const)]),
      isCreated: isCreated || fresh.some(({ record }) => record.created),
      layout: undefined,
    });
  }

  /** The same resources on the file as it is now. */
  on(document: Document): History {
    if (document.encoding === this.document.encoding && document.equals(this.document)) return this;
    const { teardown } = this.state;
    if (teardown && document.equals(this.document)) {
      const { before, ids } = teardown;
      return before.on(before.document.as(document.encoding)).remove(ids).history;
    }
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

  /** Creates, updates or repairs a resource. `now` is the clock, in microseconds. */
  apply(resource: Resource, now: number, afterEdit?: () => void): Applied {
    if (resource.encoding !== this.document.encoding)
      return this.on(this.document.as(resource.encoding)).apply(resource, now, afterEdit);
    const { document, resources, turns } = this.state;
    const edits = [...resource.edits.values()];
    if (!document.exists && !resource.create && edits.some((edit) => !edit.removes))
      throw new LineInFileError(
        "FILE_MISSING",
        "The file does not exist. Correct the path, or set create: true to make it.",
      );
    for (const edit of edits) document.checkComparable(edit.key);

    const saved = resources.get(resource.id);
    const turn = saved?.turn ?? turns;
    const time = [...resources.values()].reduce(
      (latest, { record }) => Math.max(latest, record.time + record.entries.length + 1),
      now,
    );
    const others = this.members((other) => other !== saved);
    const { subjects, changed, dropped, ...succession } = succeed(
      this.layout,
      resource,
      this.members((other) => other === saved),
      turn,
      time,
    );
    const step = {
      ...succession,
      ...stepOf([...others, ...subjects], time, afterEdit),
      subjects: new Set(subjects.map(({ key }) => key)),
    };
    const leavers = dropped.map((member): Leaver => ({ member, onDrop: resource.onDrop ?? "restore" }));
    const turned = takeTurn(
      prepareToLeave(succession.layout, leavers),
      { subjects, undone: [...changed, ...dropped], others },
      step,
    );

    const { lines, places, losses } = turned.layout;
    for (const place of places)
      if (place.step === step) lines.slice(place.at, place.length).forEach((line) => document.checkWritable(line));
    const isOwn = (key: string) => key.startsWith(`${resource.id}/`);
    // A line that we had added, and have added again, has cost nobody anything.
    const own = losses.filter(({ keys, old }) =>
      keys.some((key) => step.subjects.has(key) && (old.length > 0 || !step.repairing.has(key))),
    );
    const warnings = [
      ...lost(own),
      ...leavers.flatMap((leaver) => leavingWarnings(turned.layout, leaver)),
      ...turned.warnings,
    ];
    const rest = losses.map((loss) => ({ ...loss, keys: loss.keys.filter((key) => !isOwn(key)) }));
    const layout = losses.length > 0 ? turned.layout.withOriginal(places, rest) : turned.layout;

    const after = this.documentWith(
      lines,
      [...others, ...subjects],
      edits.some((edit) => edit.makesFile),
    );
    const isCreated = after.exists && (this.state.isCreated || !document.exists);
    const described = [...resource.edits].flatMap(([name, edit], index) => {
      const member = subjects[index];
      return member ? { name, edit, member, matches: turned.matches.get(member.key) ?? 0 } : [];
    });
    const record: FileRecord = {
      time,
      ...describe(
        layout,
        described,
        others.filter(({ keeps }) => keeps),
      ),
      ...(resource.encoding !== undefined && { encoding: resource.encoding }),
      ...(isCreated && { created: true }),
    };

    const known = new Set(
      saved?.record.entries.flatMap(({ marks }) => marks.flatMap(({ ids }) => ids.map((id) => id.replace("+", "")))),
    );
    const shared = places.filter((place) => [...place.uses.keys()].some(isOwn) && isChanged(lines, place));
    const isOutdated = shared.some((place) =>
      saved?.record.isLayered
        ? place.uses.size > 1 && place.step && place.step !== step
        : !place.ids.some((id) => known.has(id)) &&
          ![...place.uses].some(([key, use]) => use.role === "leans" && isOwn(key)) &&
          !others.some(({ key, keeps }) => keeps && place.uses.has(key)),
    );
    const involved = [
      ...turned.involved,
      ...places.flatMap((place) => (place.step === step ? [...place.uses.keys()] : [])),
    ];
    const history = new History({
      document: after,
      resources: new Map(resources).set(resource.id, { ...resource, record, turn }),
      turns: Math.max(turns, turn + 1),
      isCreated,
      layout,
    });
    return { history, record, found: turned.found, warnings, isOutdated, involved: resourcesOf(others, involved) };
  }

  /** Deletes resources, all at once. */
  remove(ids: readonly string[], afterEdit?: () => void): Removed {
    const { resources, teardown = { before: this, ids: [], losses: new Map<string, Warning[]>() } } = this.state;
    const leaving = new Set(ids);
    const others = this.members(({ id }) => !leaving.has(id));
    const leavers = this.members(({ id }) => leaving.has(id)).map((member): Leaver => ({
      member,
      onDrop: resources.get(member.resource)?.onDrop ?? "restore",
    }));
    const none = new Set<string>();
    const step = { ...stepOf(others, 0, afterEdit), subjects: none, repairing: none, successors: new Map() };
    const { layout, involved, warnings } = withdraw(this.layout, leavers, others, step);

    const losses = new Map(teardown.losses);
    for (const leaver of leavers) {
      const { resource } = leaver.member;
      losses.set(resource, [...(losses.get(resource) ?? []), ...leavingWarnings(this.layout, leaver)]);
    }
    const shared = this.layout.places.filter(
      (place) => isChanged(this.layout.lines, place) && leavers.some(({ member }) => place.uses.has(member.key)),
    );
    const heirs = others.filter(
      ({ key, resource }) =>
        resources.get(resource)?.record.isLayered &&
        shared.some(
          ({ uses }) =>
            uses.get(key)?.role === "wrote" && !resources.get(resource)?.record.entries.every(({ list }) => list),
        ),
    );
    const history = new History({
      ...this.state,
      document: this.documentWith(layout.lines, others, false),
      resources: new Map([...resources].filter(([id]) => !leaving.has(id))),
      layout,
      teardown: { before: teardown.before, ids: [...teardown.ids, ...ids], losses },
    });
    return {
      history,
      losses,
      warnings: [...warnings, ...heirs.map(notInherited)],
      involved: resourcesOf(others, involved),
    };
  }

  private members(isChosen: (saved: Saved) => boolean): Member[] {
    return inOrder(
      [...this.state.resources.values()].filter(isChosen).flatMap((saved) => membersOf(saved, this.document)),
    );
  }

  /** A file that the stack made goes when nothing is left in it. */
  private documentWith(lines: Lines, staying: readonly Member[], makesFile: boolean): Document {
    const { document, isCreated } = this.state;
    if (!document.exists) return lines.length > 0 || makesFile ? document.with(new Lines(lines.text)) : document;
    const isEmptied = isCreated && lines.length === 0 && !staying.some(({ edit }) => edit?.makesFile);
    return isEmptied && (document.lines.length > 0 || staying.length === 0)
      ? document.removed()
      : document.with(lines.text === document.lines.text ? document.lines : lines);
  }
}

function stepOf(
  members: readonly Member[],
  time: number,
  afterEdit?: () => void,
): Pick<Step, "markers" | "newId" | "afterEdit"> {
  let count = 0;
  return {
    markers: new Set(members.flatMap(({ edit }) => edit?.marker ?? [])),
    newId: () => `${time.toString(36)}.${count++}`,
    afterEdit,
  };
}

function resourcesOf(members: readonly Member[], keys: Iterable<string>): Set<string> {
  const chosen = new Set(keys);
  return new Set(members.filter(({ key }) => chosen.has(key)).map(({ resource }) => resource));
}
