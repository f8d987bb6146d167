import { BlockList, isIP } from "node:net";
import type { Overlap } from "./syntax";

/** These stand alone, with no pattern after them. */
const FLAGS = /^(all|canonical|final|invalid-user)$/;

/** Whether an earlier Match or Host section applies where a later one does. One that is only narrower is an exception, and meant. */
export function overlap(earlier: string | undefined, later: string): Overlap {
  // To sshd the top part only gives defaults, and to ssh it comes first.
  if (earlier === undefined) return later.startsWith("host ") ? "sure" : undefined;
  const [theirs, ours] = [criteriaOf(earlier), criteriaOf(later)];
  const shared = [...theirs].filter(([criterion]) => ours.has(criterion));
  if (!shared.every(([criterion, list]) => ours.get(criterion)?.some((one) => isCovered(one, list)))) return undefined;
  if (shared.length === theirs.size) return "sure";
  return shared.length === ours.size ? undefined : "possible";
}

/** The patterns of each criterion that leaves something out. */
function criteriaOf(name: string): Map<string, string[]> {
  const [keyword, ...words] = name.match(/"[^"]*"|[^\s=]+/g)?.map((word) => word.replaceAll('"', "")) ?? [];
  const criteria: [string, string[]][] = keyword === "host" ? [["host", words.splice(0)]] : [];
  while (words.length > 0) {
    const criterion = words.shift()?.toLowerCase().replace("originalhost", "host") ?? "";
    criteria.push([criterion, FLAGS.test(criterion) ? [criterion] : (words.shift() ?? "").split(",")]);
  }
  return new Map(criteria.filter(([criterion, list]) => criterion !== "all" && list.join() !== "*"));
}

function isCovered(ours: string, list: readonly string[]): boolean {
  const hits = list.filter((pattern) => includes(pattern.replace(/^!/, ""), ours));
  return !ours.startsWith("!") && hits.length > 0 && !hits.some((pattern) => pattern.startsWith("!"));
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
  const [, address = "", prefix] = /^([^/%]+)(?:\/(\d+))?$/.exec(text) ?? [];
  const [family, size] = isIP(address) === 4 ? (["ipv4", 32] as const) : (["ipv6", 128] as const);
  const bits = Number(prefix ?? size);
  return isIP(address) && bits <= size ? { address, bits, family } : undefined;
}
