// eslint-disable-next-line @typescript-eslint/no-restricted-imports -- These only compare addresses.
import { BlockList, isIP } from "node:net";
import type { Overlap } from "./syntax";

/** These stand alone, with no pattern after them. */
const FLAGS = /^!?(all|canonical|final|invalid-user)$/;
/** What only ssh knows. To ssh the top part comes first, and to sshd it only gives defaults. */
const CLIENT = /^host |^match .*\b(originalhost|localuser|localnetwork|exec|tagged)\b/i;

/** Whether an earlier Match or Host section applies where a later one does. One that is only narrower is an exception, and meant. */
export function overlap(earlier: string | undefined, later: string): Overlap {
  if (earlier === undefined) return CLIENT.test(later) ? "sure" : undefined;
  const [theirs, ours] = [criteriaOf(earlier), criteriaOf(later)];
  // That one waits for a second pass.
  if (["final", "canonical"].some((pass) => theirs.has(pass) && !ours.has(pass))) return undefined;
  if (covers(theirs, ours)) return "sure";
  if (covers(ours, theirs)) return undefined;
  const isApart = ([criterion, list]: [string, string[]]) => {
    const own = ours.get(criterion);
    return own && !own.some((one) => list.some((other) => mayMeet(one, other, criterion)) && !isExcepted(one, list));
  };
  return [...theirs].some(isApart) ? undefined : "possible";
}

type Criteria = Map<string, string[]>;

function covers(wide: Criteria, narrow: Criteria): boolean {
  return [...wide].every(([criterion, list]) => {
    const own = narrow.get(criterion);
    const holes = list.filter((one) => isNegated(one) && !own?.includes(one)).map((one) => one.slice(1));
    const isInside = (one: string) =>
      list.some((other) => includes(other, one)) && !holes.some((hole) => mayMeet(hole, one, criterion));
    return own?.every((one) => isNegated(one) || isInside(one));
  });
}

/** The patterns of each criterion that leaves something out. */
function criteriaOf(name: string): Criteria {
  const [keyword, ...words] = name.match(/"[^"]*"|[^\s=]+/g)?.map((word) => word.replaceAll('"', "")) ?? [];
  const criteria: [string, string[]][] = keyword === "host" ? [["host", words.splice(0)]] : [];
  while (words.length > 0) {
    const criterion = words.shift()?.toLowerCase().replace("originalhost", "host") ?? "";
    const list = FLAGS.test(criterion) ? [criterion] : (words.shift() ?? "").split(",");
    criteria.push(
      isNegated(criterion) ? [criterion.slice(1), ["*", ...list.map((one) => `!${one}`)]] : [criterion, list],
    );
  }
  return new Map(criteria.filter(([criterion, list]) => criterion !== "all" && list.join() !== "*"));
}

function isNegated(pattern: string): boolean {
  return pattern.startsWith("!");
}

function isExcepted(ours: string, list: readonly string[]): boolean {
  return list.some((pattern) => isNegated(pattern) && includes(pattern.slice(1), ours));
}

/** Two wildcards are taken to meet unless their fixed ends differ. Two groups always may, because a user has several. */
function mayMeet(a: string, b: string, criterion: string): boolean {
  if (isNegated(a) || isNegated(b)) return false;
  if (criterion === "group" || includes(a, b) || includes(b, a)) return true;
  const [[headA, tailA], [headB, tailB]] = [fixedEnds(a), fixedEnds(b)];
  const isWild = /[*?]/.test(a) && /[*?]/.test(b);
  return (
    isWild && (headA.startsWith(headB) || headB.startsWith(headA)) && (tailA.endsWith(tailB) || tailB.endsWith(tailA))
  );
}

function fixedEnds(pattern: string): [head: string, tail: string] {
  return [pattern.replace(/[*?].*/, ""), pattern.replace(/.*[*?]/, "")];
}

/** Whether one pattern or network has all that another has. */
function includes(pattern: string, other: string): boolean {
  const [outer, inner] = [networkOf(pattern), networkOf(other)];
  if (outer && inner) {
    const network = new BlockList();
    network.addSubnet(outer.address, outer.bits, outer.family);
    return outer.family === inner.family && outer.bits <= inner.bits && network.check(inner.address, inner.family);
  }
  const source = pattern.replace(/\*+|\W/g, (sign) => (sign[0] === "*" ? ".*" : sign === "?" ? "[^*]" : `\\${sign}`));
  return new RegExp(`^${source}$`).test(other);
}

function networkOf(text: string): { address: string; bits: number; family: "ipv4" | "ipv6" } | undefined {
  const octets = /^((?:\d+\.){1,3})\*$/.exec(text)?.[1]?.split(".").slice(0, -1);
  const spelt = octets ? `${[...octets, 0, 0, 0].slice(0, 4).join(".")}/${8 * octets.length}` : text;
  const [, address = "", prefix] = /^([^/%]+)(?:\/(\d+))?$/.exec(spelt) ?? [];
  const [family, size] = isIP(address) === 4 ? (["ipv4", 32] as const) : (["ipv6", 128] as const);
  const bits = Number(prefix ?? size);
  return isIP(address) && bits <= size ? { address, bits, family } : undefined;
}
