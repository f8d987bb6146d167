import { checksumOf } from "../../checksum";
import { isRecord } from "../../text/options/rules";
import type { Props } from "./check-inputs";
import type { Declared, Hints } from "./hints";
import { fileRules } from "./rules";

const HOOKS = ["validate", "afterWrite"];

/** What is saved of a declaration. Transforms and ignoreChanges may have changed the inputs since the constructor saw them. */
export function declarationOf(
  { declared, sums, ignored = [], secretOutputs = [] }: Hints,
  olds: Props,
  news: Props,
): Declared {
  const old = olds.declared as Declared | undefined;
  const isAltered = (name: string) => sums !== undefined && checksumOf(news[name]) !== (sums[name] ?? checksumOf(null));
  const isAsBefore = (name: string) => old !== undefined && checksumOf(news[name]) === checksumOf(olds[name]);
  const textOptions = Object.keys(news).filter(
    (name) => (!(name in fileRules) || HOOKS.includes(name)) && !["hints", "declared", "__provider"].includes(name),
  );
  // A provider sees only plain values, so text that a transform has supplied may be a secret.
  const isSupplied = (name: string) =>
    isAltered(name) && !ignored.includes(name) && /"/.test(JSON.stringify(news[name] ?? null));
  const hasNewSecret = textOptions.some(
    (name) => !isAsBefore(name) && (isSupplied(name) || secretOutputs.includes(name)),
  );
  const supplied = textOptions.filter(
    (name) => isSupplied(name) && (!isAsBefore(name) || old?.supplied?.includes(name)),
  );
  const firstName = old && (old.firstName ?? (old.name === declared.name ? undefined : old.name));
  return {
    ...declared,
    ...(isRecord(news.edits) && {
      order: orderOf(news.edits, isAltered("edits") && isAsBefore("edits") ? old : declared, old),
    }),
    ...((old?.secret ?? hasNewSecret) && { secret: true }),
    ...(supplied.length > 0 && { supplied: supplied.sort() }),
    ...(firstName !== undefined && { firstName }),
  };
}

/** The names of the edits that there are, in the best order that is known. */
function orderOf(edits: Props, ...sources: (Declared | undefined)[]): string[] {
  const names = new Set([...sources.flatMap((source) => source?.order ?? []), ...Object.keys(edits)]);
  return [...names].filter((name) => edits[name] != null);
}
