import { areEqual, type Member } from "../layout/place";
import type { Mark } from "./record";

interface Work {
  member: Member;
  mark: Mark;
}

/** An edit that has only built on others' work has changed what one of them had made. */
export function reworksOf({ member, mark }: Work, all: readonly Work[]) {
  const reworks = mark.alone
    ? [reworkOf(member, mark.old, mark.alone)]
    : all.map((other) => reworkOf(member, other.mark.alone, mark.seen));
  return reworks.filter((rework) => rework !== undefined);
}

/**
 * A replacement whose pattern spans lines cannot be replayed on one of them. Gives a function that makes the change from
 * `old` to `result` in another version of the line, as when a neighbour has left it. That gives nothing if the change does not fit.
 */
export function reworkOf({ edit }: Member, old: readonly string[] = [], result: readonly string[] = []) {
  const [[before], [after]] = [old, result];
  if (!edit?.rewrites || before === undefined || after === undefined || old.length > 1 || result.length > 1)
    return undefined;
  if (before === after || !areEqual(edit.replay(old), old)) return undefined;

  const most = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (tail < most && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  while (head + tail < most && before[head] === after[head]) head++;
  const [from, to] = [before.slice(head, before.length - tail), after.slice(head, after.length - tail)];
  return (text: readonly string[]): string[] | undefined => {
    const [line] = text;
    if (line === undefined || text.length > 1) return undefined;
    const fromEnd = line.endsWith(before.slice(head)) ? line.length - tail - from.length : undefined;
    const at = line.startsWith(before.slice(0, head) + from) && tail > 0 ? head : fromEnd;
    const isDone = at !== undefined && to !== "" && line.startsWith(to, at);
    return at === undefined || isDone ? undefined : [line.slice(0, at) + to + line.slice(at + from.length)];
  };
}
