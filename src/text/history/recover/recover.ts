import type { Lines } from "../../content/lines";
import { ListSyntax } from "../../edits/item-list";
import { Layout } from "../layout/layout";
import type { Loss, Member, Place, Text } from "../layout/place";
import { layerOf } from "../record/format-1";
import type { Entry, FileRecord, Mark } from "../record/record";
import { Draft } from "./draft";
import { readExactly } from "./exact";
import { Search } from "./search";
import { Site, type Witness } from "./site";

export interface Recorded {
  member: Member;
  record: FileRecord;
  entry: Entry;
}

/** Works out the original of a file from the records of the edits on it. */
export function recover(lines: Lines, edits: readonly Recorded[]): Layout {
  const sites = sitesOf(edits, asRecorded);
  if (sites.length === 0) return new Layout(lines);
  const origins = new Set(sites.map(({ main }) => main.record.origin));
  const [origin] = origins;
  const isConverted = conversionTest(lines);
  const asNow = (mark: Mark): Text => (isConverted(mark) ? { lines: mark.old, endings: [] } : asRecorded(mark));
  const exact = origin && origins.size === 1 ? readExactly(lines, sites, origin) : undefined;
  const { places, losses } = exact
    ? { places: exact, losses: [] }
    : search(lines, sites.some(({ mark }) => isConverted(mark)) ? sitesOf(edits, asNow) : sites);
  const lastLines = edits.flatMap(({ record }) => record.open ?? []);
  return new Layout(lines, places, losses, lastLines);
}

/** Marks of format 1 come off newest first, so that each meets the text as it left it. */
function search(lines: Lines, sites: readonly Site[]): { places: Place[]; losses: Loss[] } {
  const draft = new Draft(lines);
  const layers = new Map<number, Site[]>();
  for (const site of sites) {
    const layer = site.main.record.isLayered ? layerOf(site.mark) : Infinity;
    if (!layers.get(layer)?.push(site)) layers.set(layer, [site]);
  }
  const searches = [...layers]
    .sort(([a], [b]) => b - a)
    .map(([layer, own]) => {
      const one = new Search(draft, lines, own);
      one.findSure(layer !== Infinity);
      return one;
    });
  for (const one of searches) one.findRest();
  return draft;
}

/** Marks that share an id describe one place. The widest has the say, and then the latest. */
function sitesOf(edits: readonly Recorded[], oldOf: (mark: Mark) => Text): Site[] {
  const groups = new Map<string, Witness[]>();
  for (const recorded of edits.toSorted((a, b) => a.member.stamp - b.member.stamp)) {
    const { list, marks } = recorded.entry;
    const syntax = list && (recorded.member.edit?.list?.syntax ?? new ListSyntax(list));
    for (const mark of marks) {
      const group = [...new Set(mark.ids.map((id) => groups.get(id) ?? [])), [{ ...recorded, mark, syntax }]].flat();
      for (const id of new Set(group.flatMap((witness) => witness.mark.ids))) groups.set(id, group);
    }
  }
  const rewriters = edits.map(({ member }) => member).filter(({ edit }) => edit?.rewrites);
  const rank = ({ mark: a, record: x }: Witness, { mark: b, record: y }: Witness) =>
    Number(x.isLayered ?? 0) - Number(y.isLayered ?? 0) || b.old.length - a.old.length || y.time - x.time;
  return [...new Set(groups.values())]
    .flatMap((group) =>
      group
        .toSorted(rank)
        .slice(0, 1)
        .map((main) => new Site(main, group, rewriters, oldOf(main.mark))),
    )
    .sort((a, b) => a.mark.at - b.mark.at || a.old.lines.length - b.old.lines.length);
}

function asRecorded({ old, eol, endings = old.map(() => eol) }: Mark): Text {
  return { lines: old, endings };
}

/** Gives the function that tells whether someone has converted the file's line endings since a mark was made. */
function conversionTest({ text }: Lines): (mark: Mark) => boolean {
  const used = [...(text.includes("\r\n") ? ["\r\n"] : []), ...(/(?<!\r)\n/.test(text) ? ["\n"] : [])];
  if (used.length === 0 && text.includes("\r")) used.push("\r");
  return ({ eol, endings = [] }) =>
    used.length === 1 && eol !== "" && ![eol, ...endings].some((ending) => used.includes(ending));
}
