// A place is found by its heading first. But people rename a section, and give its heading to another. These look for the
// section that has kept a mark's names. Those that share its heading are left to `Siblings`.
import type { Span } from "../layout/place";
import { type Home, homesOf } from "../record/names";
import type { Body } from "../record/nesting";
import { withinSection } from "../record/outline";
import type { Mark } from "../record/record";
import { isTelling } from "./likeness";
import type { Signs } from "./signs";

/** Those with a name that the section of a spot lacks. One that only has the same is a copy. */
export function rivalSections(signs: Signs, mark: Mark, at: number): Body[] {
  const around = signs.around(at);
  return homesOf(mark).flatMap((home, level) => {
    const taken = around[level];
    if (!taken) return [];
    return home.names
      .flatMap((hash) => signs.near(hash, at))
      .flatMap((index) => signs.around(index + 1).at(level - around.length) ?? [])
      .filter((body) => body !== taken && (body.heading !== home.heading || taken.heading !== home.heading))
      .filter((body) => hasClaim(signs, mark, home, body, taken));
  });
}

/** Whether a spot's section has most of the mark's names, and another heading. */
export function isInRenamed(signs: Signs, mark: Mark, { at }: Span): boolean {
  const [[home], [body]] = [homesOf(mark), signs.around(at)];
  if (!home || !body || body.heading === home.heading) return false;
  return 2 * signs.among(home.names, body).length > home.names.length;
}

function hasClaim(signs: Signs, mark: Mark, { heading, names }: Home, rival: Body, taken: Body): boolean {
  const neighbours = Object.values(withinSection(mark)).flat();
  const stock = neighbours.filter((hash) => isTelling(hash) && hash !== heading && !names.includes(hash));
  const own = signs.among([...names, ...stock], taken);
  // The other part of a section that someone has cut in two repeats nothing.
  if (own.length > 0 && signs.among(own, rival).length === 0) return false;
  const [has, held] = [signs.among(names, rival), signs.among(names, taken)];
  const isAsAlike = signs.among(stock, rival).length >= signs.among(stock, taken).length;
  return has.length > held.length || (isAsAlike && has.some((hash) => !held.includes(hash)));
}
