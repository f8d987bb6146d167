import { hashLine } from "../../content/hash";
import type { Text } from "../layout/place";
import { spareId } from "../layout/spare";
import { descriptionsIn, isLeftover } from "../record/format-1";
import { withKeepersOriginals } from "../record/kept";
import { orphanedLandmarks } from "../record/landmarks";
import type { Entry, Mark } from "../record/record";
import { withListsJoined } from "./kept-lists";
import { listSyntaxOf } from "./shares";
import { Site } from "./site";
import type { Recorded, Witness } from "./witness";

/** The places that some edits' records describe, in the order of the original. Marks that share an id are one place. */
export function sitesOf(edits: readonly Recorded[], oldOf: (mark: Mark) => Text): Site[] {
  const descriptions = descriptionsIn(edits.map(({ record }) => record));
  const groups = new Map<string, Witness[]>();
  for (const recorded of withKeepersOriginals(withListsJoined(edits)).toSorted(
    (a, b) => a.member.stamp - b.member.stamp,
  )) {
    const syntax = listSyntaxOf(recorded);
    for (const mark of recorded.entry.marks) {
      const ids = mark.ids.flatMap((id) => descriptions.get(id)?.mark.ids ?? id);
      const group = [...new Set(ids.map((id) => groups.get(id) ?? [])), [{ ...recorded, mark, syntax }]].flat();
      for (const id of new Set([...ids, ...group.flatMap((witness) => witness.mark.ids)])) groups.set(id, group);
    }
  }
  for (const [id, witness] of landmarksIn(edits, (id) => groups.has(id))) groups.set(id, [witness]);
  const members = edits.map(({ member }) => member);
  const rewriters = members.filter(({ edit }) => edit?.rewrites);
  const siteOf = (group: readonly Witness[]): Site[] => {
    const [best] = group.toSorted(byAuthority);
    if (!best) return [];
    const main = { ...best, ...(best.record.isLayered && descriptions.get(best.mark.ids[0] ?? "")) };
    return [new Site(main, group, rewriters, oldOf(main.mark), isLeftover(main.record, main.mark, members))];
  };
  const sites = [...new Set(groups.values())].flatMap(siteOf);
  return [...sites, ...sparesOf(sites).flatMap((spare) => siteOf([spare]))].sort(
    (a, b) => a.mark.at - b.mark.at || a.old.lines.length - b.old.lines.length,
  );
}

/** A landmark's witness has no edit, and no other marks. */
function landmarksIn(edits: readonly Recorded[], isDescribed: (id: string) => boolean): [string, Witness][] {
  return edits.flatMap(({ member, record, entry: { name, stamp } }) =>
    (name === record.entries[0]?.name ? orphanedLandmarks(record, isDescribed) : []).map((mark): [string, Witness] => {
      const key = mark.ids.join();
      const entry: Entry = { name, stamp, kind: "line", marks: [mark], matches: 0 };
      return [key, { member: { ...member, key, edit: undefined }, record, entry, mark, syntax: undefined }];
    }),
  );
}

/** The widest mark has the say, and then the latest. */
function byAuthority({ mark: a, record: x }: Witness, { mark: b, record: y }: Witness): number {
  return Number(x.isLayered ?? 0) - Number(y.isLayered ?? 0) || b.old.length - a.old.length || y.time - x.time;
}

/** See layout/spare.ts. */
function sparesOf(sites: readonly Site[]): Witness[] {
  const spares = new Map<string, Witness>();
  for (const { hands: witnesses, main, mayBeEmpty } of sites) {
    const mayMiss = mayBeEmpty || witnesses.some(({ member }) => member.edit?.rewrites);
    if (witnesses.length < 2 || !mayMiss || main.record.isLayered) continue;
    const { ids, at, old, eol, above, below, section, namesakes } = main.mark;
    for (const witness of witnesses) {
      const { member, entry } = witness;
      const alone = member.edit?.addition;
      if (!alone || entry.marks.some((mark) => mark.old.length === 0 && mark.role !== "leans")) continue;
      const context = { above: [...old.map(hashLine).reverse(), ...above].slice(0, 4), below, section, namesakes };
      const mark: Mark = {
        ids: [spareId(ids[0], member)],
        at: at + old.length,
        old: [],
        eol,
        role: "would",
        alone,
        ...context,
      };
      spares.set(member.key, { ...witness, record: main.record, mark });
    }
  }
  return [...spares.values()];
}
