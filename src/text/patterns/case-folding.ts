import { codePoint } from "./parse-characters";
import type { CharSet } from "./syntax";

const LAST_CASED = 0x1e943;
const cache = new Map<boolean, number[][]>();

/** The other cases of the letters in `ranges`. Spelt out, because Node 20 cannot ignore case in part of a pattern. */
export function otherCases(ranges: CharSet["ranges"], ascii: boolean): number[] {
  const inside = (code: number) => ranges.some(([from, to]) => from <= code && code <= to);
  return families(ascii)
    .filter((family) => family.some(inside))
    .flatMap((family) => family.filter((code) => !inside(code)));
}

function families(ascii: boolean): number[][] {
  const known = cache.get(ascii);
  if (known) return known;
  const byFold = new Map<string, number[]>();
  for (let code = 0; code <= (ascii ? 0x7f : LAST_CASED); code++) {
    const char = String.fromCodePoint(code);
    if (!/\p{Changes_When_Casemapped}/u.test(char)) continue;
    const fold = String.fromCodePoint(codePoint(char.toLowerCase())).toUpperCase();
    byFold.set(fold, [...(byFold.get(fold) ?? []), code]);
  }
  const found = [...byFold.values()].filter((family) => family.length > 1);
  cache.set(ascii, found);
  return found;
}
