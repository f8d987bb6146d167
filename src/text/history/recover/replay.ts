// A record does not learn that a neighbour has left. So the edits of a place are replayed on its original text, to
// learn what may stand there now.
import { keyOf } from "../../content/lines";
import type { ListSyntax } from "../../edits/list-syntax";
import { areEqual, type Member } from "../layout/place";
import { isPlainLine, isWork, textOf, writtenLines } from "../record/mark";
import type { Mark } from "../record/record";
import { reworksOf } from "../record/rework";
import { listIn } from "../layout/items";
import type { Witness } from "./witness";

interface Described {
  main: Witness;
  /** Oldest edit first. */
  witnesses: readonly Witness[];
  old: readonly string[];
  syntax: ListSyntax | undefined;
}

const MAX_TEXTS = 40;

/**
 * Gives the texts, likeliest first. `strangers` have no mark there, and rework whatever they find. Those that would
 * rework one of the texts are the `reworkers`.
 */
export function replay(place: Described, strangers: readonly Member[]) {
  const { main, witnesses, old } = place;
  const texts = new Map<string, readonly string[]>();
  const reworkers = new Set<Member>();
  const result = () => ({ texts: [...texts.values()], reworkers });
  const add = (text: readonly string[] | undefined) => text && texts.size < MAX_TEXTS && texts.set(keyOf(text), text);
  const whole = witnesses.filter(({ mark }) => areEqual(mark.old, old));
  const isAsSaved = whole.length === witnesses.length && !place.syntax && whole.every(({ sense }) => sense === "saved");
  const writers = isAsSaved ? whole.filter(({ mark }) => isWork(mark)) : [];
  for (const { mark } of writers.sort((a, b) => b.record.time - a.record.time)) add(textOf(mark));
  if (writers.length > 0) return result();

  for (const witness of [main, ...whole])
    if (witness.mark.seen?.length && isCurrent(witness, place)) add(witness.mark.seen);
  for (const { mark } of whole) add(mark.alone);
  // A spot that was idle when the record was saved may since have got the edit's line.
  for (const { mark, member } of old.length === 0 ? whole : [])
    if (mark.role === "would" && !mark.alone && !mark.seen && !mark.opens) add(member.edit?.addition);
  if (whole.length < witnesses.length && !main.record.isLayered) add(withParts(place));
  for (const witness of whole) if (witness.sense === "loose") runsWrittenBy(witness).forEach(add);

  const users = witnesses.length > 1 || !main.mark.alone ? witnesses.map(({ member }) => member) : [];
  if (users.length + strangers.length === 0 || main.record.isLayered) return result();
  const editors = users.filter(({ edit }) => !edit?.list || !place.syntax);
  if (old.length > 0) {
    add(users.reduce((text, { edit }) => edit?.replay(text) ?? text, old));
    for (const { edit } of editors) add(edit?.replay(old));
  }
  const spanning = whole.length > 1 ? whole.flatMap((one) => reworksOf(one, whole)) : [];
  // The map grows while it is read, so each result is replayed in its turn.
  for (const text of texts.values()) {
    for (const member of strangers) if (text.some((line) => member.edit?.targets(line))) reworkers.add(member);
    for (const { edit } of text.length > 0 ? [...editors, ...reworkers] : []) add(edit?.replay(text));
    for (const rework of spanning) add(rework(text));
  }
  return result();
}

/**
 * What a list held may be a neighbour's, which has left. If someone adds that again, it is theirs. So a list that a record
 * has seen counts only if the present edits give the same items, in whatever order.
 */
function isCurrent(
  { member, syntax, mark: { seen = [] } }: Witness,
  { syntax: own, old, witnesses }: Described,
): boolean {
  if (!syntax || !own) return true;
  const itemsOf = (text: readonly string[] | undefined) => listIn(own, text)?.items.toSorted() ?? [];
  if (!listIn(own, old)) {
    // A keeper's record may have seen the item of a later keeper, which has left. Unless an edit needs another's line, a
    // made one has only what the present edits would write.
    const ours = witnesses.flatMap(({ mark }) => itemsOf(mark.alone));
    const isBorrowed = old.length > 0 || witnesses.some(({ mark }) => !listIn(own, mark.alone));
    return !member.keeps || isBorrowed || itemsOf(seen).every((item) => ours.includes(item));
  }
  const now = witnesses.reduce((text, { member }) => member.edit?.replay(text) ?? text, old);
  return witnesses.length > 1 && areEqual(itemsOf(seen), itemsOf(now));
}

/** Each run of an edit's lines, and none. */
function runsWrittenBy({ entry, mark }: Witness): (readonly string[])[] {
  if (!isPlainLine(mark)) return [];
  const lines = writtenLines(entry).map(({ line }) => line);
  return [
    [],
    ...lines.flatMap((_, start) => lines.slice(start).map((__, more) => lines.slice(start, start + more + 1))),
  ];
}

/** The original with the work of the edits whose marks hold only a part of it. */
function withParts({ main, witnesses, old }: Described): string[] | undefined {
  const text = [...old];
  let end = text.length;
  // Someone may have shifted the lines between the making of two marks.
  const startOf = ({ at, old: [first = ""] }: Mark) =>
    text.indexOf(first) >= 0 && text.indexOf(first) === text.lastIndexOf(first)
      ? text.indexOf(first)
      : at - main.mark.at;
  const parts = witnesses.map(({ mark }) => ({ mark, start: startOf(mark) }));
  for (const { mark, start } of parts.sort((a, b) => b.start - a.start)) {
    const { length } = mark.old;
    const isPart = length < old.length && start >= 0 && start + length <= end;
    if (!isPart || !isWork(mark) || !mark.alone || !areEqual(mark.old, text.slice(start, start + length))) continue;
    text.splice(start, length, ...mark.alone);
    end = start;
  }
  return areEqual(text, old) ? undefined : text;
}
