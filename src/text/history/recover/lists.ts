// Other people add to a list that holds our items, and take from it. Its original is then the list without our shares.
import { areEqual, NO_TEXT, type Text } from "../layout/place";
import { haveSameList, listIn, type Share, withoutShare } from "../layout/items";
import { shareOf } from "./shares";
import type { Reading, Site } from "./site";

/** Reads lines that have a site's list. */
export function readList(site: Site, lines: readonly string[]): Reading {
  const { syntax, witnesses } = site;
  const shares = sharesAt(site);
  const bare = (text: readonly string[]) => shares.reduce(withoutShare, text);
  const isOurs = (text: readonly string[]) => {
    const rest = bare(text);
    if (!syntax || (site.isMade && listIn(syntax, rest)?.items.length === 0)) return true;
    const fits = (known: readonly string[]) => haveSameList(syntax, rest, bare(known));
    return [site.old.lines, ...site.texts].some(fits);
  };
  const originalOf = (text: readonly string[]): Text => (isOurs(text) ? site.old : { ...NO_TEXT, lines: bare(text) });
  const lacking = witnesses.filter(
    ({ mark, entry, syntax }) =>
      !mark.role && syntax && entry.list?.wanted.some((item) => !listIn(syntax, lines)?.items.includes(item)),
  );
  const old = originalOf(lines);
  const changers = witnesses.filter(({ syntax }) => !syntax).map(({ member }) => member.key);
  const lost = old === site.old ? [] : [...changers, ...lacking.map(({ member }) => member.key)];
  const mended = lacking.reduce((text, { member }) => member.edit?.replay(text) ?? text, lines);
  const drift = { first: originalOf(mended), keys: lacking.map(({ member }) => member.key), mends: true };
  return {
    old,
    losers: lost.filter((key) => site.writers.includes(key)),
    ...(old !== site.old && !areEqual(mended, lines) && { drift }),
  };
}

/** In the order in which they come off. A removed item returns beside its old neighbours, so those that have been given new values go first. */
function sharesAt({ witnesses, old }: Site): Share[] {
  const shares = witnesses.flatMap((witness) => {
    const { syntax, mark } = witness;
    // Each record has the original of its own day. Against a later one, what others have added since would seem taken out.
    return syntax ? shareOf(witness, syntax, mark, listIn(syntax, mark.old) ? mark.old : old.lines) : [];
  });
  return shares.reverse().sort((a, b) => Number(a.wanted.length === 0) - Number(b.wanted.length === 0));
}
