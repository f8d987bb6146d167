// Text that an edit added goes when a neighbour's leaving gives it a line of the original, and the reverse. Its record
// is not saved then, and still has the marks.
import type { Lines } from "../../content/lines";
import { type Place, textDue } from "../layout/place";
import type { Mark } from "../record/record";
import type { Draft } from "./draft";
import type { Site } from "./site";
import type { Witness } from "./witness";

/** Whether every edit of a made site has been found to have its text in another place. */
export function isSuperseded({ isMade, hands: witnesses, texts }: Site, draft: Draft, file: Lines): boolean {
  const holdsOurText = (key: string) => texts.some((text) => holdsText(key, text, draft.places, file));
  const users = witnesses.every(isBystander) ? witnesses : witnesses.filter((witness) => !isBystander(witness));
  return isMade && users.every((witness) => holdsOurText(witness.member.key) || hasOwnLine(witness, draft, file));
}

/** An edit that has added nothing has no use for a heading that it once found there. */
function isBystander({ mark, entry }: Witness): boolean {
  return mark.role === "leans" && entry.marks.every(({ role, old }) => role === "leans" || old.length > 0);
}

/** Whether a site is of a section that only such settings had made. Lines like it are then the file's own. */
export function isFormerSection({ isMade, witnesses }: Site, draft: Draft, file: Lines): boolean {
  return isMade && witnesses.every((one) => one.entry.marks.some(({ opens }) => opens) && hasOwnLine(one, draft, file));
}

/** Whether a setting has come to have a line of the original. There it may be indented otherwise. */
function hasOwnLine({ entry }: Witness, draft: Draft, file: Lines): boolean {
  const isTaken = ({ old, alone = [], ids: [id = ""] }: Mark) => {
    const fresh = alone.filter((line) => !old.includes(line));
    const place = draft.places.find(({ ids }) => ids.includes(id));
    const lines = place ? file.slice(place.at, place.length) : [];
    return alone.length > 0 && (fresh.length > 0 ? fresh : alone).every((line) => lines.includes(line));
  };
  // A neighbour had come first there, or had reworked the setting's line.
  const wasHidden = ({ role, seen, old }: Mark) => old.length > 0 && (role ? role === "would" : seen !== undefined);
  return entry.syntax !== undefined && entry.marks.some((mark) => wasHidden(mark) && isTaken(mark));
}

/** Nobody has deleted a text that its edit has come to write in another place, so that leaves no vacancy. */
export function withoutFalseVacancies(lines: Lines, places: readonly Place[]): readonly Place[] {
  const hasMoved = (gone: Place, text = textDue(lines, gone)) =>
    text.length > 0 && [...gone.uses.keys()].some((key) => holdsText(key, text, places, lines));
  return places.map((place) => (place.vacancy && hasMoved(place) ? { ...place, vacancy: undefined } : place));
}

/** Whether a member's places have all the lines of a text, however they are indented. */
function holdsText(key: string, text: readonly string[], places: readonly Place[], file: Lines): boolean {
  const own = places.filter(({ uses }) => uses.has(key)).flatMap(({ at, length }) => file.slice(at, length));
  return own.length > 0 && text.every((line) => own.some((one) => one.trim() === line.trim()));
}
