// Where a key's new line goes, and how it is spaced.
import { type AddedAt, splitBy } from "../content/added";
import type { Change, Lines, Range } from "../content/lines";
import { type Found, type Setting, type Settings, showsSpacing } from "./settings";

type Spot = Omit<Change, "insert">;
interface Known {
  /** Where the key's line and its made heading stood, before they were taken back. */
  place?: Spot;
  heading?: { line: string | undefined; at: number; ownAt: number | undefined };
  /** The lines that stood under that heading, if someone has deleted it. */
  headed?: ReadonlySet<number>;
  addedAt?: AddedAt;
}
/** Gives the new lines, from the text that goes before a value. */
type Spell = (head: string) => string[];

/** Adds lines for the key: at `place` if that is in the section, else below its commented-out default, else at the end. */
export function addSetting(reader: Settings, lines: Lines, found: Found, linesFor: Spell, known: Known): Change[] {
  const { place, addedAt } = known;
  const { ranges, ceiling, settings } = found;
  const range = ranges.at(-1);
  if (!range) return addSection(reader, lines, found, linesFor, known);
  const isFree = (at: number) => at <= ceiling && !settings.some((one) => one.at < at && at < one.at + one.length);
  const defaults = found.comments.filter((at) => isFree(at + 1) && isDefault(reader, lines.at(at)));
  // Prose has a blank after its sign, and a default often has none.
  const comment =
    defaults.findLast((at) => !/^\s/.test(lines.at(at).replace(reader.syntax.comment, ""))) ?? defaults.at(-1);
  const partAt = (at: number) => ranges.find(({ start, end }) => start <= at && at <= end);
  const isOwn = place && partAt(place.at) && isFree(place.at);
  const usual = comment === undefined ? Math.min(ceiling, endOf(lines, found, range)) : comment + 1;
  const text = splitBy(usual, addedAt);
  const outside = text && [text.padded.end, text.padded.start].find((at) => partAt(at) && isFree(at));
  const spot = isOwn ? place : { at: outside ?? usual, clings: comment !== undefined && outside === undefined };
  // A line that is indented deeper than ours could be taken for the rest of its value.
  const near = settings.filter(({ at }) => partAt(at) === partAt(spot.at));
  const beside = near.find(({ at }) => at >= spot.at) ?? near.at(-1) ?? settings.at(-1);
  return [{ ...spot, remove: 0, insert: linesFor(headLike(reader, beside, found.sample)) }];
}

function addSection(
  reader: Settings,
  lines: Lines,
  found: Found,
  linesFor: Spell,
  { place, heading, headed, addedAt }: Known,
): Change[] {
  const { sections, comment } = reader.syntax;
  // A heading takes in all that follows it, so it returns to its spot only if that is between two sections.
  const following = place
    ? lines
        .slice(place.at, lines.length - place.at)
        .find((line, offset) => line.trim() !== "" && !comment.test(line) && !headed?.has(place.at + offset))
    : undefined;
  const spot =
    place && (following === undefined || sections?.nameIn(following) !== undefined)
      ? { ...place, endings: undefined }
      : { at: found.sectionSpot };
  const text = sections?.heading(reader.address.section ?? "") ?? "";
  // A later edit may have put its heading between the two.
  const withinSection = (start: number, at: number) => {
    const next = lines.slice(start, at - start).findIndex((line) => sections?.nameIn(line) !== undefined);
    return next < 0 ? at : Math.max(start, addedAt?.(start + next)?.padded.start ?? start + next);
  };
  // The same heading goes back above all that stood below it, which may be other lines of the stack.
  const isBack = place !== undefined && heading?.line === text && heading.at <= place.at;
  const [top, bottom] = isBack
    ? [
        { ...place, at: heading.at, endings: undefined },
        { ...place, at: withinSection(heading.at, Math.max(heading.ownAt ?? 0, place.at)), endings: undefined },
      ]
    : [spot, spot];
  const needsBlank = top.at > 0 && lines.at(top.at - 1).trim() !== "";
  return [
    ...(needsBlank ? [{ ...top, remove: 0, insert: [""] }] : []),
    { ...top, remove: 0, insert: [text], opens: true },
    { ...bottom, remove: 0, insert: linesFor(headLike(reader, undefined, found.sample)) },
  ];
}

function isDefault(reader: Settings, line: string): boolean {
  const parts = reader.parse(line.replace(reader.syntax.comment, "").trimStart());
  return parts !== undefined && parts.head.length > parts.key.length;
}

/** Above blank lines, and above the comments that belong to the next heading. */
function endOf(lines: Lines, { comments }: Found, { start, end: bound }: Range): number {
  let end = bound;
  while (bound < lines.length && comments.includes(end - 1) && !/\bEND\b/.test(lines.at(end - 1))) end--;
  while (end > start && lines.at(end - 1).trim() === "") end--;
  return end;
}

function headLike({ syntax, address }: Settings, beside: Setting | undefined, sample: Setting | undefined): string {
  const model = beside && showsSpacing(beside) ? beside : sample;
  const usual = address.section === undefined ? "" : (syntax.sections?.indent ?? "");
  const indent = beside ? (/^\s*/.exec(beside.head)?.[0] ?? "") : usual;
  const prefix = model?.head.slice(0, model.head.lastIndexOf(model.key)).trimStart() ?? "";
  const spacing = model?.head.slice(model.head.lastIndexOf(model.key) + model.key.length) || syntax.separator;
  // Several blanks line values up in a column, which a key of another length would miss.
  return indent + prefix + address.key + spacing.replace(/ {2,}/g, " ");
}
