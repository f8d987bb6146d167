import type { Lines } from "../../content/lines";
import { type Place, type Span, type Text, textAt } from "./place";

/** Turns `remove` lines at `at` into `length` others. */
export interface Move extends Span {
  remove: number;
  /** For an insertion among empty spans: the index of the span that it goes before or, with `fills`, into. */
  slot?: number;
  fills?: boolean;
}

/** Moves and spans that overlap. It was the lines from `start` to `end`, and is now at `at`. */
export interface Cluster<S, M> extends Span {
  start: number;
  end: number;
  spans: S[];
  moves: M[];
}

/** Carries spans over moves, both in order. `merge` makes one span of each cluster. */
export function regroup<S extends Span, M extends Move>(
  spans: readonly S[],
  moves: readonly M[],
  merge: (cluster: Cluster<S, M>) => S,
): S[] {
  const result: S[] = [];
  let [nextSpan, nextMove, shift] = [0, 0, 0];
  const passWhile = (isBefore: (span: S) => boolean) => {
    for (let span = spans[nextSpan]; span && isBefore(span); span = spans[++nextSpan])
      result.push(shift === 0 ? span : { ...span, at: span.at + shift });
  };

  for (let first = moves[0]; first; first = moves[nextMove]) {
    const { at, remove, slot = Infinity, fills } = first;
    passWhile((span) => span.at + span.length <= at && (span.at < at || nextSpan < slot));
    const cluster: Cluster<S, M> = { start: at, end: at + remove, at: 0, length: 0, spans: [], moves: [first] };
    nextMove++;
    if (fills && nextSpan === slot) cluster.spans = spans.slice(nextSpan, ++nextSpan);
    for (;;) {
      const [span, move] = [spans[nextSpan], moves[nextMove]];
      if (span && span.at < cluster.end) {
        cluster.spans.push(span);
        [cluster.start, cluster.end] = [Math.min(cluster.start, span.at), Math.max(cluster.end, span.at + span.length)];
        nextSpan++;
      } else if (move && move.at < cluster.end) {
        cluster.moves.push(move);
        cluster.end = Math.max(cluster.end, move.at + move.remove);
        nextMove++;
      } else break;
    }
    const growth = cluster.moves.reduce((sum, move) => sum + move.length - move.remove, 0);
    result.push(merge({ ...cluster, at: cluster.start + shift, length: cluster.end - cluster.start + growth }));
    shift += growth;
  }
  passWhile(() => true);
  return result;
}

/** The original of a cluster of places: theirs, and the lines between them as they are. */
export function originalOf(lines: Lines, { start, end, spans }: Cluster<Place, unknown>): Text {
  const parts: Text[] = [];
  let cursor = start;
  for (const place of spans) {
    if (place.at > cursor) parts.push(textAt(lines, { at: cursor, length: place.at - cursor }));
    parts.push(place.old);
    cursor = place.at + place.length;
  }
  if (end > cursor) parts.push(textAt(lines, { at: cursor, length: end - cursor }));
  return {
    lines: parts.flatMap((part) => part.lines),
    endings: parts.flatMap((part) => part.lines.map((_, index) => part.endings[index] ?? "")),
  };
}

/** What places have in common once they are one. */
export function joined(places: readonly Place[]): Omit<Place, "at" | "length" | "old"> {
  const [only] = places;
  if (only && places.length === 1) return only;
  return { ids: places.flatMap(({ ids }) => ids), uses: new Map(places.flatMap(({ uses }) => [...uses])) };
}

/** A place, by where it stands in the original. */
export interface Flipped extends Span {
  place: Place;
}

export function flip(places: readonly Place[]): Flipped[] {
  let shift = 0;
  return places.map((place) => {
    const span = { at: place.at + shift, length: place.old.lines.length, place };
    shift += span.length - place.length;
    return span;
  });
}

export function flipBack(spans: readonly Flipped[]): Place[] {
  let shift = 0;
  return spans.map(({ at, length, place }) => {
    const moved = place.at === at + shift ? place : { ...place, at: at + shift };
    shift += place.length - length;
    return moved;
  });
}

/** How many of the file's lines a cluster in the original stands for. */
export function lengthInFile({ start, end, spans }: Cluster<Flipped, unknown>): number {
  return spans.reduce((sum, { length, place }) => sum + place.length - length, end - start);
}
