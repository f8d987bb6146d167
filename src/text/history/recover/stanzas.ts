// Only a heading parts the sections of an outline. These judge a spot by the brace or the indent that a mark's line was under.
import { homesOf, newStanzas } from "../record/names";
import { type Body, Nesting } from "../record/nesting";
import type { Mark } from "../record/record";
import { isTelling } from "./likeness";
import type { Signs } from "./signs";

/** Whether a spot is in another section. */
export function isOutside(signs: Signs, mark: Mark, at: number): boolean {
  const [home] = homesOf(mark);
  if (!home || signs.homeAt(mark, at)) return false;
  const { heading, names } = home;
  const spot = signs.around(at).at(-1);
  const [copies, held] = [signs.near(heading, at), signs.among(names, spot)];
  // If one of several alike has gone, and our heading too, only a name shows that ours was merely renamed.
  if (copies.length === 0) return (newStanzas(mark, signs.lines) ?? 0) < 0 && signs.isDue(heading) && held.length === 0;
  // An indent may be no section, and a line with none may have parted it. So the spot must only repeat what is there.
  const near = signs.among([...mark.above, ...mark.below].filter(isTelling), spot);
  const repeats = (hashes: number[], body: Body, part: number) =>
    hashes.length > 0 && signs.among(hashes, body).length >= part * hashes.length;
  const isRepeated = (body: Body) => repeats(near, body, 0.5) || repeats(held, body, 1);
  // Or the heading has passed to a new one.
  const isNew = (body: Body) => signs.among(names, body).length < held.length;
  return copies
    .flatMap((index) => signs.homeAt(mark, index + 1) ?? [])
    .some((body) => body.shape === "closed" || (body.shape === "indented" && isRepeated(body) && !isNew(body)));
}

/** Whether the mark's heading has gone, and a spot's section has all of its names, which stand nowhere else. */
export function hasNewHeading(signs: Signs, mark: Mark, at: number): boolean {
  const [home] = homesOf(mark);
  const due = home?.names.filter(signs.isDue) ?? [];
  if (!home || due.length === 0 || signs.all(home.heading).length > 0) return false;
  const held = signs.among(due, signs.around(at)[0]);
  return held.length === due.length && due.every((hash) => signs.all(hash).length === 1);
}

/** Whether a line stands in another stanza than a gap does. */
export function isInOtherStanza(signs: Signs, mark: Mark, gap: number, index: number): boolean {
  const [own, other] = mark.names
    ? [gap, index].map((at) => Nesting.of(signs.lines).around(at, mark.keys?.length)[0])
    : [];
  return own?.shape === "indented" && other !== undefined && other !== own;
}
