import type { Layout } from "../layout/layout";
import { isUsedBy, type Member } from "../layout/place";
import { Outline } from "../record/outline";
import type { FileRecord } from "../record/record";
import { contestedSection } from "./contested-sections";
import { disputedSpot, repeatedText } from "./disputed-spots";
import { guessedSection } from "./guessed-sections";
import { rehousedLine } from "./returned-lines";
import type { Warning } from "./warnings";

/** Warns if a step may have taken the wrong part of the file for a place of some records. Once is enough. */
export function doubtfulPlace(before: Layout, after: Layout, records: readonly FileRecord[]): Warning[] {
  const isEdited = ({ isLayered, origin }: FileRecord) =>
    !isLayered && Outline.of(before.original).fingerprint !== origin;
  for (const record of records.filter(isEdited)) {
    for (const check of [guessedSection, contestedSection, disputedSpot, repeatedText, rehousedLine]) {
      const warning = check(before, after, record);
      if (warning) return [warning];
    }
  }
  return [];
}

/** The other resources whose places new edits have come to share, or whose drift they have settled. */
export function resourcesBequeathing(
  before: Layout,
  after: Layout,
  fresh: readonly Member[],
  others: readonly Member[],
): Set<string> {
  if (fresh.length === 0) return new Set();
  const [keys, drifts] = [new Set(fresh.map(({ key }) => key)), new Set(after.places.map(({ drift }) => drift))];
  const shared = after.places.filter((place) => isUsedBy(place, keys));
  const settled = before.places.filter(({ drift }) => drift && !drifts.has(drift));
  const users = new Set([...shared, ...settled].flatMap(({ uses }) => [...uses.keys()]));
  return new Set(others.filter(({ key }) => users.has(key)).map(({ resource }) => resource));
}
