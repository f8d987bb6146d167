import { doubledOriginals } from "./apply/doubled-originals";
import { doubtfulPlace } from "./apply/doubts";
import { doubledKey, type Leaver, leavingWarnings, remainsOf } from "./apply/leave";
import { doubledKept, strayItems } from "./apply/leftovers";
import { capturedSettings } from "./apply/returning-headings";
import { movedSettings } from "./apply/taken-settings";
import { notInherited, type Warning } from "./apply/warnings";
import { withdraw } from "./apply/withdraw";
import { heirsWithoutOriginal } from "./record/format-1";
import { documentWith, type Effect, membersIn, type Situation, stepAmong } from "./situation";

export interface Removed extends Effect {
  /** By resource: what could not be taken back. */
  losses: Map<string, Warning[]>;
}

export interface Circumstances {
  afterEdit?: () => void;
  /** Whether a resource that the run has not met may stay, as under --target. Otherwise it has left the program. */
  mayStay?: (id: string) => boolean;
}

/** Deletes resources, all at once. */
export function removeResources(
  situation: Situation,
  ids: readonly string[],
  { afterEdit, mayStay }: Circumstances,
): Removed {
  const { resources, layout: before } = situation;
  const leaving = new Set(ids);
  const others = membersIn(situation, (id) => !leaving.has(id));
  const members = membersIn(situation, (id) => leaving.has(id));
  const leavers = members.map((member): Leaver => ({
    member,
    onDrop: resources.get(member.resource)?.onDrop ?? "restore",
  }));
  const step = stepAmong(others, 0, afterEdit);
  const skipped = step.unmet.filter(({ resource }) => mayStay?.(resource));
  const { layout, warnings } = withdraw(before, leavers, others, skipped, step);

  const records = [...resources.values()].map(({ record }) => record);
  const doubtsOf = (id: string, record = resources.get(id)?.record) => [
    ...capturedSettings(before, layout.lines, record),
    ...doubtfulPlace(before, layout, record && resources.get(id)?.onDrop !== "keep" ? [record] : []),
    ...doubledOriginals(before.lines, layout.lines, id === ids[0] ? records : []),
    ...doubledKept(before.lines, layout.lines, record),
  ];
  const losses = new Map(ids.map((id) => [id, doubtsOf(id)]));
  for (const leaver of leavers)
    losses
      .get(leaver.member.resource)
      ?.push(
        ...leavingWarnings(before, leaver, others),
        ...doubledKey(before, leaver),
        ...movedSettings(before, layout.lines, leaver.member),
        ...(leaver.onDrop === "keep" ? [] : strayItems(before, leaver.member, others)),
      );
  for (const [{ resource }, warning] of remainsOf(before, leavers)) losses.get(resource)?.push(warning);
  const layered = others.filter(({ isLayered }) => isLayered);
  return {
    situation: {
      ...situation,
      document: documentWith(situation, layout.lines, others),
      resources: new Map([...resources].filter(([id]) => !leaving.has(id))),
      layout,
    },
    losses,
    warnings: [...warnings, ...heirsWithoutOriginal(before, layout, members, layered).map(notInherited)],
  };
}
