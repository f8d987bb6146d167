import type { Layout } from "../layout/layout";
import type { Place } from "../layout/place";
import { flip, type Flipped } from "../layout/regroup";
import { isHeading, Outline } from "./outline";

/** Whether an empty place is in a section whose heading an edit has taken away. */
export function hasLostHeading({ lines, places, original }: Layout, place: Place): boolean {
  const spans = place.length === 0 ? flip(places) : [];
  const span = spans.find((one) => one.place === place);
  const heading = span ? Outline.of(original).sectionRange(span.at).start - 1 : -1;
  const isIts = (one: Flipped) => one.at <= heading && heading < one.at + one.length;
  const holder = heading < 0 ? undefined : spans.find(isIts)?.place;
  return holder !== undefined && !lines.slice(holder.at, holder.length).some(isHeading);
}
