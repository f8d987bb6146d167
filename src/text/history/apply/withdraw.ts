import { unlessRefused } from "../../error";
import type { Layout } from "../layout/layout";
import type { Member } from "../layout/place";
import { applyEdit } from "./apply-edit";
import { upset } from "./fights";
import { type Leaver, prepareToLeave, withoutStale } from "./leave";
import { rebuild } from "./rebuild";
import { isActive, type Step } from "./step";
import { stillNeeded, unfinished } from "./warnings";

/** Takes edits out of a file for good. `others` stay, and get what the leavers had covered. */
export function withdraw(start: Layout, leavers: readonly Leaver[], others: readonly Member[], step: Step) {
  const undone = leavers.map(({ member }) => member);
  const rebuilt = rebuild(prepareToLeave(start, leavers), { undone, order: others }, step);
  const met = others.filter(isActive).filter(({ turn }) => turn !== undefined);
  const losers = upset(met, start.lines, rebuilt.layout.lines, step);
  const layout = losers.reduce(
    (current, member) => unlessRefused(() => applyEdit(current, member, step).layout) ?? current,
    withoutStale(rebuilt.layout),
  );
  const restless = upset(met, start.lines, layout.lines, step);
  return { layout, warnings: [...[...rebuilt.dependants].map(stillNeeded), ...restless.map(unfinished)] };
}
