import { LineInFileError } from "../error";
import { borrowedSpots } from "./apply/borrowed-spots";
import { changedLine } from "./apply/changed-lines";
import { changedSections } from "./apply/changed-sections";
import { withCommentsAsOriginal } from "./apply/commented-blocks";
import { missedByDrift } from "./apply/drift";
import { doubledOriginals } from "./apply/doubled-originals";
import { doubtfulPlace, resourcesBequeathing } from "./apply/doubts";
import { prepareHeadings } from "./apply/heading-updates";
import { areHeadingsInherited } from "./apply/kept-headings";
import { undoneKeeping } from "./apply/kept-updates";
import { laterHeadings } from "./apply/later-headings";
import { doubledKey, type Leaver, leavingWarnings, prepareToLeave, remainsOf, undoing } from "./apply/leave";
import { doubledKept, keptTwin, strayItems } from "./apply/leftovers";
import { hasPartedMatch, partedList } from "./apply/parted-lines";
import { capturedSettings } from "./apply/returning-headings";
import { speaksUnchanged } from "./apply/step";
import { movedSettings } from "./apply/taken-settings";
import { takeTurn } from "./apply/turn";
import { unmarkedBlock } from "./apply/unmarked-blocks";
import { KEPT_BESIDE_MATCH, lost, perhapsUnfinished, takenOver } from "./apply/warnings";
import type { Layout } from "./layout/layout";
import { isChanged, type Loss, type Member } from "./layout/place";
import { isOutdated } from "./outdated";
import { describe } from "./record/describe";
import { withoutStakesInKept } from "./record/kept";
import { withStayedHeadings } from "./record/made-headings";
import type { FileRecord } from "./record/record";
import { isKeeper, type Resource } from "./resource";
import { documentWith, type Effect, membersIn, type Situation, stepAmong } from "./situation";
import { succeed } from "./succession";

export interface Applied extends Effect {
  record: FileRecord;
  /** How many lines matched. */
  found: number;
  /** The saved record lacks a place that the resource has now, so it should be saved even if nothing else changes. */
  isOutdated: boolean;
}

export interface Moment {
  /** The resource's place in the program. */
  turn: number;
  /** The clock, in microseconds. */
  now: number;
  afterEdit?: () => void;
  /** The layout from before the deletes that this step follows. */
  replaced?: Layout;
}

/** Creates, updates or repairs a resource. */
export function applyResource(situation: Situation, resource: Resource, moment: Moment): Applied {
  const { turn, now, afterEdit, replaced } = moment;
  const { document, resources } = situation;
  checkFile(situation, resource);
  // Later than every record, in case one came from a machine whose clock is ahead.
  let time = now;
  for (const { record } of resources.values()) time = Math.max(time, record.time + record.entries.length + 1);
  const others = membersIn(situation, (id) => id !== resource.id);
  const saved = resources.get(resource.id)?.record;
  const formers = membersIn(situation, (id) => id === resource.id);
  const { subjects, changed, dropped, repairing, successors, ...start } = succeed(
    situation.layout,
    resource,
    formers,
    turn,
    time,
  );
  const keys = new Set(subjects.map(({ key }) => key));
  const common = stepAmong([...others, ...subjects], time, afterEdit);
  const leaving = [...common.leaving, ...dropped];
  const step = { ...common, leaving, subjects: keys, declared: subjects, repairing, successors };
  const leavers = dropped.map((member): Leaver => ({ member, onDrop: resource.onDrop ?? "restore" }));
  // A block whose marker changes leaves too.
  const renamed = changed.filter(({ edit }) => subjects.every((subject) => subject.edit.marker !== edit?.marker));
  const fresh = subjects.filter(({ key }) => !formers.some((former) => former.key === key) && !repairing.has(key));
  const attempt = (heirs: readonly Member[]) => {
    const prepared = prepareHeadings(
      renamed.reduce(
        (layout, member) => withCommentsAsOriginal(layout, member, true),
        prepareToLeave(start.layout, leavers, heirs),
      ),
      changed,
      step,
    );
    const turned = takeTurn(prepared.layout, { subjects, undone: [...changed, ...dropped], others }, step);
    return { heirs, prepared, turned };
  };
  // A new edit may write a dropped one's heading again. Only the result shows whether it does so in the same spot.
  const hoped = attempt(fresh);
  const isInherited = areHeadingsInherited(hoped.prepared.layout, hoped.turned.layout, undoing(leavers));
  const { heirs, prepared, turned } = isInherited ? hoped : attempt([]);

  const { lines, places, losses } = turned.layout;
  const touched = places.filter((place) => place.step === step);
  for (const { at, length } of touched) for (const line of lines.slice(at, length)) document.checkWritable(line);
  // A line that we had added, and have added again, has cost nobody anything.
  const isCostly = ({ old, stray, isBlank }: Loss) => Boolean(old.length > 0 || stray || isBlank);
  const own = losses.filter((loss) =>
    loss.keys.some((key) => keys.has(key) && (isCostly(loss) || !repairing.has(key))),
  );
  const inherited = resourcesBequeathing(start.layout, turned.layout, fresh, others);
  const consulted = [resource.id, ...inherited].flatMap((id) => resources.get(id)?.record ?? []);
  const undone = [...changed, ...(resource.onDrop === "keep" ? [] : dropped)];
  const warnings = [
    ...lost(own),
    ...leavers.flatMap((leaver) => [
      ...leavingWarnings(turned.layout, leaver, others),
      ...doubledKey(start.layout, leaver),
    ]),
    ...undone.flatMap((member) => strayItems(start.layout, member, [...others, ...subjects])),
    ...subjects
      .filter(({ key }) => repairing.has(key))
      .flatMap((member) => [
        ...unmarkedBlock(start.layout, member, saved),
        ...partedList(start.layout, turned.layout, member),
      ]),
    ...subjects.flatMap((member) => changedLine({ ...situation, layout: start.layout }, lines, member, step)),
    ...fresh.flatMap((member) => keptTwin(start.layout, member, step)),
    ...subjects.flatMap((member) => borrowedSpots(start.layout, turned.layout, member, step)),
    ...subjects.flatMap((member) => laterHeadings(turned.layout, member, step)),
    ...remainsOf(start.layout, leavers, subjects, heirs).map(([, warning]) => warning),
    ...capturedSettings(start.layout, lines, saved),
    ...doubtfulPlace(start.layout, turned.layout, consulted),
    ...doubledOriginals(start.layout.lines, lines, saved ? [saved] : [], turned.layout.original),
    ...doubledKept(start.layout.lines, lines, saved),
    ...movedSettings(start.layout, lines),
    ...changedSections(replaced ?? start.layout, turned.layout, [...others, ...subjects], step),
    ...missedByDrift(start.layout, turned.layout, step).map(perhapsUnfinished),
    ...prepared.warnings,
    ...turned.warnings,
    ...(isKeeper(resource) ? undoneKeeping(start.layout, turned.layout, undone, step) : []),
    ...subjects.flatMap((member) =>
      (step.remarks.get(member.key) ?? []).filter(
        ({ isStanding }) => isStanding || lines.text !== document.lines.text || speaksUnchanged(member, step),
      ),
    ),
    // It will have no delete to say so.
    ...(resource.isRetained && subjects.some((one) => hasPartedMatch(turned.layout, one)) ? [KEPT_BESIDE_MATCH] : []),
    ...foreignBlocks(turned.layout, fresh).map(takenOver),
  ];
  const layout = withoutLosses(withStayedHeadings(start.layout, turned.layout), [...subjects, ...dropped]);

  const after = documentWith(situation, lines, [...others, ...subjects]);
  const isCreated = after.exists && (situation.isCreated || !document.exists);
  const keepers = others.filter(({ keeps }) => keeps);
  const record: FileRecord = {
    time,
    ...describe(layout, subjects, turned.matches, {
      keepers,
      layered: others.filter(({ isLayered }) => isLayered),
      records: [...resources.values()].map(({ record }) => record),
    }),
    ...(resource.encoding !== undefined && { encoding: resource.encoding }),
    ...(isCreated && { created: true }),
  };
  return {
    situation: {
      document: after,
      resources: new Map(resources).set(resource.id, { ...resource, record, turn }),
      layout: withoutStakesInKept(layout, subjects, keepers),
      isCreated,
    },
    record,
    found: turned.found,
    warnings,
    isOutdated: saved !== undefined && isOutdated(saved, start.layout, layout, keepers, step),
  };
}

function checkFile({ document }: Situation, { edits, create }: Resource): void {
  if (!document.exists && !create && [...edits.values()].some((edit) => !edit.removes)) {
    throw new LineInFileError(
      "FILE_MISSING",
      "The file does not exist. Correct the path, or set create: true to make it.",
    );
  }
  for (const edit of edits.values()) document.checkComparable(edit.key);
}

/** The text that new blocks have found under their default markers, which hold only the resource's name. */
function foreignBlocks({ lines, places }: Layout, members: readonly Member[]): (readonly string[])[] {
  const markers = new Set(members.flatMap(({ edit }) => (edit?.marker?.includes(" pulumi: ") ? edit.marker : [])));
  const found =
    markers.size > 0 ? places.filter((place) => markers.has(place.old.lines[0] ?? "") && place.uses.size === 1) : [];
  return found.filter((place) => place.length > 0 && isChanged(lines, place)).map(({ old }) => old.lines);
}

/** A loss is forgotten once it has been reported. */
function withoutLosses(layout: Layout, members: readonly Member[]): Layout {
  if (layout.losses.length === 0) return layout;
  const told = new Set(members.map(({ key }) => key));
  return layout.withOriginal(
    layout.places,
    layout.losses
      .filter(({ stray, keys }) => !stray || !keys.some((key) => told.has(key)))
      .map((loss) => ({ ...loss, keys: loss.keys.filter((key) => !told.has(key)) })),
  );
}
