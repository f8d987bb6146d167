import type { Edit } from "../edits/kinds";
import type { Layout } from "./layout/layout";
import type { Member } from "./layout/place";
import type { Active } from "./apply/step";
import { isKeeper, keyFor, type Resource } from "./resource";

/** How a resource's edits follow from the ones that it had. */
export interface Succession {
  /** With a renamed edit's places under its new name. */
  layout: Layout;
  subjects: Active[];
  /** The former edits, by their present keys. */
  changed: Member[];
  dropped: Member[];
  repairing: Set<string>;
  successors: Map<string, string>;
}

export function succeed(
  layout: Layout,
  resource: Resource,
  formers: readonly Member[],
  turn: number,
  time: number,
): Succession {
  const unmatched = new Map(formers.map((member) => [member.key, member]));
  const newKeys = new Set([...resource.edits.keys()].map((name) => keyFor(resource, name)));
  const renames = new Map<string, string>();
  const misplaced = new Set<string>();
  const result: Succession = {
    layout,
    subjects: [],
    changed: [],
    dropped: [],
    repairing: new Set(),
    successors: new Map(),
  };

  for (const [index, [name, edit]] of [...resource.edits].entries()) {
    const key = keyFor(resource, name);
    const former =
      unmatched.get(key) ?? [...unmatched.values()].find((one) => !newKeys.has(one.key) && one.edit?.key === edit.key);
    const label = resource.label(name);
    const stamp = former?.stamp ?? time + index;
    result.subjects.push({
      key,
      resource: resource.id,
      name,
      label,
      edit,
      stamp,
      headings: former?.edit?.placement === edit.placement && hasText(former.edit) ? former.headings : undefined,
      keeps: isKeeper(resource),
      turn: turn + index / resource.edits.size,
    });
    if (!former) continue;
    unmatched.delete(former.key);
    if (former.key !== key) renames.set(former.key, key);
    if (former.edit?.key === edit.key) result.repairing.add(key);
    else result.changed.push({ ...former, key });
    if ((former.edit?.placement ?? edit.placement) !== edit.placement) misplaced.add(key);
    const [was, is] = [former.edit?.list?.wanted ?? [], edit.list?.wanted ?? []];
    const added = is.filter((item) => !was.includes(item));
    for (const item of was.filter((one) => !is.includes(one))) result.successors.set(item, added.shift() ?? item);
  }
  return {
    ...result,
    dropped: [...unmatched.values()],
    layout: renames.size + misplaced.size > 0 ? handedOver(layout, renames, misplaced) : layout,
  };
}

function hasText({ addition, marker, removes }: Edit): boolean {
  return !removes && (addition ?? marker) !== undefined;
}

function handedOver(layout: Layout, renames: ReadonlyMap<string, string>, misplaced: ReadonlySet<string>): Layout {
  const rename = (key: string) => renames.get(key) ?? key;
  return layout.withOriginal(
    layout.places.map((place) => ({
      ...place,
      uses: new Map(
        [...place.uses].map(([key, use]) => [rename(key), misplaced.has(key) ? { ...use, isMisplaced: true } : use]),
      ),
      drift: place.drift && { ...place.drift, keys: place.drift.keys.map(rename) },
    })),
    layout.losses.map((loss) => ({ ...loss, keys: loss.keys.map(rename) })),
  );
}
