// A neighbour can come to take an edit's match away, in a step that does not save the edit's record. The edit's own line
// then goes right below, into a spare place that follows from the shared one and so needs no record.
import { isMade, type Member, NO_TEXT, type Place, type Use } from "./place";

export function spareId(sharedId: string | undefined, { stamp }: Member): string {
  return `${sharedId}~${stamp.toString(36)}`;
}

/** Whether an id is that of a spare place below the one with another. */
export function isSpareOf(id: string | undefined, sharedId: string): boolean {
  return id?.startsWith(`${sharedId}~`) === true;
}

export function isSpare({ ids }: Place): boolean {
  return ids.some((id) => id.includes("~"));
}

export function withSparePlaces(places: readonly Place[], members: readonly Member[]): readonly Place[] {
  return members.reduce((all, member) => {
    const { key, edit } = member;
    const own = edit?.addition ? all.filter(({ uses }) => uses.has(key) && uses.get(key)?.role !== "leans") : [];
    const shared = own.findLast(({ uses }) => uses.size > 1);
    // A line that someone has deleted waits for its own resource's step, which knows its original.
    if (own.some(({ drift }) => drift?.keys.includes(key)))
      return all.filter((place) => !(place.length === 0 && isSpare(place) && own.includes(place)));
    if (!shared || own.some(isMade)) return all;
    const uses = new Map<string, Use>([[key, { role: "would", alone: edit?.addition }]]);
    const spare = {
      at: shared.at + shared.length,
      length: 0,
      old: NO_TEXT,
      ids: [spareId(shared.ids[0], member)],
      uses,
    };
    return all.toSpliced(all.indexOf(shared) + 1, 0, spare);
  }, places);
}
