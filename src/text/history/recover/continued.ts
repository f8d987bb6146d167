import type { Lines } from "../../content/lines";
import { unlessRefused } from "../../error";
import { SYNTAXES } from "../../syntax/settings";
import type { Span } from "../layout/place";
import type { Site } from "./site";

/**
 * The lines that continue a list, or a setting which we added. They make it someone's version of ours: alone, they
 * would join another key.
 */
export function continuationOf(lines: Lines, site: Site, { at, length }: Span): Span | undefined {
  const name = site.isMade || site.syntax ? site.witnesses.find(({ entry }) => entry.syntax)?.entry.syntax : undefined;
  const syntax = name && SYNTAXES[name];
  if (!syntax || lines.at(at).trim() === "") return undefined;
  const { key, length: whole = 0, doubt } = unlessRefused(() => syntax.reader(lines)(at)) ?? {};
  if (!key || whole <= length || doubt?.keys.includes(key)) return undefined;
  const hasHeading = lines.slice(at, whole).some((line) => syntax.sections?.nameIn(line) !== undefined);
  return hasHeading ? undefined : { at: at + length, length: whole - length };
}
