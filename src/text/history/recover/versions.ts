// Finds what someone has made of our text.
import { hashLine } from "../../content/hash";
import { isBlank, type Span } from "../layout/place";
import type { Ground } from "./ground";
import { best, type Fit } from "./likeness";
import type { Site } from "./site";

/** Someone's version of our text, where ours was. */
export function versionInPlace(
  ground: Ground,
  site: Site,
  gap: Fit | undefined,
  expected: number,
  except?: Span,
): Span | undefined {
  const { mark, main } = site;
  const planned = ground.planned(site).spans;
  const ours = wordsIn(site.texts[0]?.[0]);
  const beside = gap ? [gap.at - 1, gap.at].map((at) => ({ at, length: 1 })) : [];
  const isAlike = (span: Span) => {
    const line = ground.text.at(span.at);
    if ([...mark.above, ...mark.below].includes(hashLine(line))) return false;
    if (site.witnesses.some(({ member }) => member.edit?.targets(line))) return true;
    const words = wordsIn(line);
    const isBetween = () => words.some((word) => ours.includes(word)) && ground.likeness.fit(mark, span).isBetween;
    return except !== undefined && ((ours[0] !== undefined && words[0] === ours[0]) || isBetween());
  };
  // The text of another place that is still to be found is no stranger's.
  const isAnothers = (line: string) => ground.shown.has(hashLine(line)) && !site.texts.flat().includes(line);
  // One line of a whole block is no version of that block.
  const isMarker = ({ at }: Span) => planned.some((one) => one.length > 1 && one.at <= at && at < one.at + one.length);
  const spans = [
    ...planned,
    ...beside.filter((span) => span.at >= 0 && span.at < ground.text.length && !isMarker(span) && isAlike(span)),
  ];
  // A block says itself whose it is, even if its section has gone.
  const isBlock = main.entry.kind === "block" && !isBlank(site.texts.flat());
  const fits = spans
    .filter(
      (span) =>
        !(except && span.at >= except.at && span.at < except.at + except.length) &&
        ground.isFree(span) &&
        !isAnothers(ground.text.at(span.at)) &&
        ((isBlock && site.isMade && planned.includes(span)) || ground.section(site, span) !== "other"),
    )
    .map((span) => ground.likeness.fit(mark, span));
  const found = best(fits, expected);
  if (found && isBlock) return found;
  if (!found || !gap) return undefined;
  // If a neighbour has gone, the gap fits better only because this line makes up the distance.
  const isInGap = found.count >= gap.count && beside.some((span) => span.at === found.at && isAlike(span));
  return isInGap || found.score > gap.score + 1e-9 ? found : undefined;
}

/** Someone's version of a line that was added to a made section. Its heading tells more than the original's lines. */
export function underHeading(ground: Ground, site: Site): Span | undefined {
  const { text, likeness } = ground;
  if (!site.isMade || site.mark.opens || !site.main.entry.marks.some(({ opens }) => opens)) return undefined;
  const isTarget = (at: number) => site.author.member.edit?.targets(text.at(at));
  const below = (start: number) =>
    Array.from({ length: likeness.outline.sectionRange(start).end - 1 - start }, (_, offset) => start + offset);
  const spans = ground.vacatedBy(site).flatMap((start) => below(start).map((at) => ({ at, length: 1 })));
  return spans.find((span) => isTarget(span.at) && ground.isFree(span));
}

/** Likewise where the original had no match, and the line touches a spot that other text of ours has just left. */
export function besideOurs(ground: Ground, site: Site): Span | undefined {
  const { vacated } = ground;
  if (!site.isMade || site.isPadding || site.author.entry.matches > 0) return undefined;
  const isBeside = ({ at, length }: Span) => vacated.has(at) || vacated.has(at + length);
  const isOwn = (span: Span) => ground.isFree(span) && ground.section(site, span) === "own";
  return ground.planned(site).spans.find((span) => isBeside(span) && isOwn(span));
}

/** A new match in the section, while ours has gone: someone has changed our line and moved it. */
export function replaced(ground: Ground, site: Site, gap: number): Span | undefined {
  const { spans, found } = ground.planned(site);
  const { entry, member } = site.author;
  if (member.edit?.rewrites || member.edit?.list || found < Math.max(entry.matches, 1)) return undefined;
  const { start, end } = ground.likeness.outline.sectionRange(gap);
  const isNeighbour = (span: Span) => [...site.mark.above, ...site.mark.below].includes(ground.hashAt(span));
  const isStrange = (span: Span) => span.at >= start && span.at < end && ground.isFree(span) && !isNeighbour(span);
  const version = spans.find(isStrange);
  if (!version || entry.matches <= entry.marks.filter(({ old }) => old.length > 0).length) return version;
  // Nothing tells a new match from one of the original that the edit had left alone.
  for (let at = start; at < end - 1; at++)
    if (at !== version.at && member.edit?.targets(ground.text.at(at)) && isStrange({ at, length: 1 })) return undefined;
  return version;
}

/** Options such as -A are common to too many lines. */
function wordsIn(line = ""): string[] {
  return line.match(/(?<![^\s=#])[^\s=#-][^\s=#]*/g) ?? [];
}
