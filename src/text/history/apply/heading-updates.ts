// An update can give a line or a block a heading, change that, or take it away. The settings below would all follow.
import type { Layout } from "../layout/layout";
import { isBlank, isMade, type Member, type Place, type Use, withUse } from "../layout/place";
import { headingsToKeep, isOccupied, withKeptHeadings } from "./kept-headings";
import { lastHeadingOf } from "./last-heading";
import { type Active, isActive, planAgain, type Step } from "./step";
import { HEADING_CHANGED, HEADING_KEPT, type Warning } from "./warnings";

interface Prepared {
  layout: Layout;
  warnings: Warning[];
}

/** Keeps each heading that someone's settings need, unless the update is about that very line. Then it warns. */
export function prepareHeadings(start: Layout, changed: readonly Member[], step: Step): Prepared {
  let layout = start;
  const warnings = changed.filter(isActive).flatMap((former) => {
    const next = step.declared.find(({ key }) => key === former.key);
    const prepared = next ? prepareHeading(layout, former, next, step) : { layout, warnings: [] };
    layout = prepared.layout;
    return prepared.warnings;
  });
  return { layout, warnings };
}

function prepareHeading(layout: Layout, former: Active, next: Active, step: Step): Prepared {
  const [before, after] = [lastHeadingOf(former.edit, layout.lines), lastHeadingOf(next.edit, layout.lines)];
  if (before === undefined) {
    const isOwn = (place: Place) => isMade(place) && place.length > 0 && place.uses.has(former.key);
    const place = after === undefined ? undefined : layout.places.findLast(isOwn);
    return place && isOccupied(layout, place) && staysPut(layout, place, former, next, step)
      ? { layout: noting(layout, place, next, { apart: false }), warnings: [HEADING_CHANGED] }
      : { layout, warnings: [] };
  }
  const [place] = headingsToKeep(layout, [former], []).keys();
  if (!place) return { layout, warnings: [] };
  if (after !== undefined && staysPut(layout, place, former, next, step)) {
    const held = noting(layout, place, next, { apart: true, isMisplaced: undefined });
    return { layout: held, warnings: before === after ? [] : [HEADING_CHANGED] };
  }
  return before !== after && next.edit.targets(before)
    ? { layout, warnings: [HEADING_CHANGED] }
    : { layout: withKeptHeadings(layout, [former], []), warnings: [HEADING_KEPT] };
}

/** Whether the new text will stand where the old does. */
function staysPut(layout: Layout, { ids }: Place, former: Active, { edit }: Active, step: Step): boolean {
  if (edit.placement === former.edit.placement) return true;
  const without = layout.putBack(({ uses }) => uses.has(former.key), step);
  const change = planAgain(edit, without.lines, step)?.changes.find(({ insert }) => !isBlank(insert));
  return change?.remove === 0 && change.at === without.places.find((place) => place.ids[0] === ids[0])?.at;
}

function noting(layout: Layout, place: Place, { key }: Member, news: Partial<Use>): Layout {
  const use = place.uses.get(key);
  return layout.with(layout.places.map((one) => (one === place && use ? withUse(one, key, { ...use, ...news }) : one)));
}
