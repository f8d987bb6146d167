// Lines that were added at one index of the original have the same neighbours, and sections may hold equal ones. But a
// setting knows its section, so it can point out its own.
import type { Lines } from "../../content/lines";
import { unlessRefused } from "../../error";
import { areEqual, type Span } from "../layout/place";
import { isWork, textOf } from "../record/mark";
import { isLandmark } from "../record/landmarks";
import { isFlatHeading } from "../record/outline";
import type { Entry, Mark } from "../record/record";
import type { Site } from "./site";

/** Where the setting that added a site's line finds that line right, or an item edit its list. Undefined if it does not, or may mean another. */
export function claimOf(site: Site, file: Lines, sites: readonly Site[]): Span | undefined {
  const { member, entry, mark, record } = site.author;
  const text = textOf(mark);
  const isLine = site.isMade && isWork(mark) && !mark.opens && !site.isPadding && text.length === 1;
  if (!isLine || !entry.syntax || record.isLayered) return undefined;
  // The setting has made its section anew because another edit hides its line of the original, and that edit still does.
  const isHidden = (other: typeof mark) =>
    other.role === "would" &&
    entry.marks.some(({ opens }) => opens) &&
    sites.some((one) => one.witnesses.some((witness) => witness.mark === other) && hides(one, text));
  const isRival = (other: typeof mark) =>
    other !== mark &&
    other.role !== "leans" &&
    !isHidden(other) &&
    (other.old.length > 0 || areEqual(textOf(other), text));
  if (entry.marks.some(isRival)) return undefined;
  const changes = unlessRefused(() => member.edit?.plan(file, { isDone: () => true }).changes) ?? [];
  const own = changes.filter(({ at, remove }) => remove === 1 && (entry.list !== undefined || file.holds(text, at)));
  return own[0] && own.length === 1 ? { at: own[0].at, length: 1 } : undefined;
}

function hides({ witnesses, keepsHeading }: Site, [line = ""]: readonly string[]): boolean {
  const work = witnesses.map(({ mark }) => mark).filter(isWork);
  return work.length > 0 && !keepsHeading && !work.some((mark) => textOf(mark).includes(line));
}

/** An edit may have thousands of sites, and the answer is the same for all. */
const madeSections = new WeakMap<Entry, boolean>();

/** Whether a site is under a heading that the stack made, so that the original's lines say little of it. */
export function isInMadeSection({ author: { entry, record } }: Site): boolean {
  const isKeptBlock = ({ old, seen = [] }: Mark) => old.length === 0 && seen.some(isFlatHeading);
  const { onBehalf = [] } = record;
  const isMade =
    madeSections.get(entry) ??
    ([...entry.marks, ...onBehalf].some(({ opens }) => opens) || onBehalf.filter(isLandmark).some(isKeptBlock));
  madeSections.set(entry, isMade);
  return isMade;
}
