// An indent shows a section too weakly to keep a removed line out of it. But one that someone has renamed looks just like
// a new one from the same template, and such a line may be a privilege or a server's address.
import { hashLine } from "../../content/hash";
import { lineNumbers } from "../../error";
import type { Layout } from "../layout/layout";
import { isBlank, isLive, type Span } from "../layout/place";
import { flip } from "../layout/regroup";
import { isWork, textOf } from "../record/mark";
import { type Home, homesOf } from "../record/names";
import { NEIGHBOURS } from "../record/outline";
import type { FileRecord, Mark } from "../record/record";
import { forkAt } from "../recover/nested-keys";
import { Signs } from "../recover/signs";
import type { Warning } from "./warnings";

/** The start of one long setting or command, which is no section. */
const CONTINUED = /=|[\\,(]\s*$/;

/** Warns if a removed line now counts under another heading, unless nothing but that heading has changed around it. */
export function rehousedLine({ original, places }: Layout, _: Layout, record: FileRecord): Warning | undefined {
  const removals = record.entries
    .flatMap(({ marks }) => marks)
    .filter((mark) => mark.names && mark.removes && isWork(mark));
  if (removals.length === 0) return undefined;
  const [byId, signs] = [new Map(removals.map((mark) => [mark.ids[0], mark])), new Signs(original, removals)];
  const kept = (record.onBehalf ?? []).flatMap(textOf).map(hashLine);
  const isRehoused = (mark: Mark, { at, length }: Span) => {
    const [home] = homesOf(mark);
    if (home && isAway(signs, mark, home, at)) return true;
    const fork = forkAt(signs, mark, at);
    const hasGone = home !== undefined && signs.all(home.heading).length === 0;
    const body = hasGone ? signs.around(at)[0] : fork?.own.length === 0 ? fork.taken : undefined;
    if (body?.shape !== "indented" || CONTINUED.test(original.at(body.start))) return false;
    const known = [...mark.above, ...mark.below, ...(home?.names ?? []), ...kept];
    return NEIGHBOURS.flatMap((distance) => [at - 1 - distance, at + length + distance])
      .filter((index) => body.start < index && index < body.end && isLive(original.at(index)))
      .some((index) => !known.includes(original.hash(index)));
  };
  const found = flip(places).find((span) => {
    const mark = span.place.length === 0 ? byId.get(span.place.ids[0]) : undefined;
    return mark?.old.length === span.length && isRehoused(mark, span);
  });
  if (!found) return undefined;
  const message = `A line that the edit had removed (${lineNumbers([found.at])} of the original) now counts under another heading, and has other neighbours. Check that this is its own section, renamed.`;
  return { message };
}

/** Whether a spot is in a stanza with none of the mark's names, while its heading stands apart from that. */
function isAway(signs: Signs, mark: Mark, { heading, names }: Home, at: number): boolean {
  const [body] = signs.around(at);
  if (body?.shape !== "indented" || signs.homeAt(mark, at) || signs.among(names, body).length > 0) return false;
  // A line with no indent may have cut the mark's own in two.
  const followsBlank = body.start > 0 && isBlank([signs.lines.at(body.start - 1)]);
  return signs.near(heading, at).some((index) => index >= body.end || followsBlank);
}
