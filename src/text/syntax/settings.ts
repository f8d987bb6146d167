import type { AddedAt } from "../content/added";
import { keyOf, Lines, type Range } from "../content/lines";
import { unlessRefused } from "../error";
import { type Problem, problemsIf } from "../options/rules";
import { ini } from "./ini";
import { spotForSection } from "./section-spot";
import { shell } from "./shell";
import { space } from "./space";
import { sshd } from "./sshd";
import { type Parts, type Syntax, unreadable } from "./syntax";

export const SYNTAXES = { sshd, shell, ini, space };
export type SyntaxName = keyof typeof SYNTAXES;

export interface Setting extends Parts {
  at: number;
  length: number;
}

/** One key in one section. */
export interface Address {
  syntax: SyntaxName;
  key: string;
  section?: string;
}

/** What a file has at an address. */
export interface Found {
  /** The key's live settings. */
  own: Setting[];
  /** All those of the section, and its comment lines. */
  settings: Setting[];
  comments: number[];
  /** The parts of the file that have the section's name. A new line goes into the last. */
  ranges: Range[];
  /** Settings below this line may not count. */
  ceiling: number;
  /** The key's lines above the section that apply to it too, or may, and win. */
  shadows: (Setting & { isSure: boolean })[];
  /** The lines above the section that bring in other files, which may set the key first. */
  includes: number[];
  /** The key's lines in other sections. */
  elsewhere: number[];
  /** Where the section goes, if it is missing. */
  sectionSpot: number;
  /** Any setting of the file, to show how it spaces them. */
  sample: Setting | undefined;
}

export function addressProblems({ syntax: name, key, section }: Address): Problem[] {
  const { keys, sections } = SYNTAXES[name];
  return problemsIf(
    [!keys.pattern.test(key), `With syntax "${name}", key must be ${keys.description}.`],
    [section !== undefined && !sections, `Syntax "${name}" has no sections. Drop section.`],
    [
      section !== undefined &&
        sections &&
        (sections.nameIn(sections.heading(section)) === undefined || section.startsWith("[")),
      'section must be the name between the brackets for "ini", and the whole Match or Host line for "sshd".',
    ],
  );
}

/** Finds a key by its file's syntax. */
export class Settings {
  readonly syntax: Syntax;
  private readonly name: string | undefined;
  private readonly spellings: string[];

  constructor(readonly address: Address) {
    const { sections, keys } = (this.syntax = SYNTAXES[address.syntax]);
    const key = address.key.toLowerCase();
    this.spellings = keys.synonyms?.find((names) => names.includes(key)) ?? [key];
    this.name = address.section === undefined ? undefined : sections?.nameIn(sections.heading(address.section));
  }

  isKey(key: string | undefined, wanted = this.address.key): boolean {
    const { ignoreCase, synonyms = [] } = this.syntax.keys;
    if (!ignoreCase) return key === wanted;
    const both = [key ?? "", wanted].map((one) => one.toLowerCase());
    return both[0] === both[1] || synonyms.some((names) => both.every((one) => names.includes(one)));
  }

  /** Reads a text that is one setting of our key, and nothing else. */
  parse(text: string): Parts | undefined {
    if (!this.isMentioned(text) || this.syntax.comment.test(text)) return undefined;
    const lines = new Lines(keyOf([text]));
    const { length, key, head, value, tail } = unlessRefused(() => this.syntax.reader(lines)(0)) ?? {};
    return length === lines.length && key && this.isKey(key)
      ? { key, head: head ?? "", value: value ?? "", tail: tail ?? "" }
      : undefined;
  }

  /** How many lines the setting of our key has that starts at an index, if one does. */
  lengthAt(lines: Lines, at: number): number | undefined {
    if (!this.isMentioned(lines.at(at)) || this.syntax.comment.test(lines.at(at))) return undefined;
    const { key, length, doubt } = unlessRefused(() => this.syntax.reader(lines)(at)) ?? {};
    if (!this.isKey(key)) return undefined;
    // The deeper lines may be settings of their own.
    return doubt?.keys.some((one) => this.isKey(one)) ? 1 : length;
  }

  /** Whether a line can change where our key stands, or whether it counts. */
  concerns(line: string): boolean {
    const mentions = (word: string | undefined) =>
      word !== undefined && line.toLowerCase().includes(word.toLowerCase());
    const { ceiling, last, sections } = this.syntax;
    return this.isMentioned(line) || mentions(ceiling) || last?.test(line) || sections?.nameIn(line) !== undefined;
  }

  find(lines: Lines, addedAt?: AddedAt): Found {
    const { syntax, name } = this;
    const read = syntax.reader(lines);
    let [isInside, isGlobal, isOpen] = [name === undefined, false, false];
    const found: Found = {
      own: [],
      settings: [],
      comments: [],
      ranges: isInside ? [lines.all] : [],
      ceiling: Infinity,
      shadows: [],
      includes: [],
      elsewhere: [],
      sectionSpot: lines.length,
      sample: undefined,
    };
    const catchAlls: number[] = [];
    let current: string | undefined;
    for (let at = 0; at < lines.length; at++) {
      const line = lines.at(at);
      const heading = syntax.sections?.nameIn(line);
      if (heading !== undefined) {
        const open = isInside && found.ranges.at(-1);
        if (open) open.end = at;
        isInside = heading === name;
        isGlobal = name === undefined && heading === syntax.sections?.global;
        if (isGlobal) found.ceiling = Math.min(found.ceiling, at);
        current = heading;
        if (syntax.sections?.catchAll?.test(heading)) catchAlls.push(at);
        if (isInside) found.ranges.push({ start: at + 1, end: lines.length });
      } else if (syntax.comment.test(line)) {
        if (isInside && !isOpen) found.comments.push(at);
      } else if (line.trim() !== "") {
        const { doubt, key, head = "", value = "", tail = "", length, ...rest } = read(at);
        if (!isOpen && syntax.last?.test(line)) found.ceiling = Math.min(found.ceiling, at);
        isOpen = rest.isOpen ?? false;
        if (isGlobal && key !== undefined && this.isKey(key)) found.own.push({ at, length, key, head, value, tail });
        const overlap = name && !isInside && this.isKey(key) && syntax.sections?.overlap?.(current, name);
        if (overlap && key) found.shadows.push({ at, length, key, head, value, tail, isSure: overlap === "sure" });
        if (isInside && doubt?.keys.some((one) => this.isKey(one))) throw unreadable(at, doubt.reason);
        if (key !== undefined) this.note(found, { at, length, key, head, value, tail }, isInside);
        at += length - 1;
      }
    }
    if (found.ranges.length === 0) found.sectionSpot = spotForSection(syntax, lines, catchAlls, addedAt);
    const ours = found.own[0]?.at ?? found.ranges.at(-1)?.start ?? found.sectionSpot;
    found.shadows = found.shadows.filter(({ at }) => at < ours);
    found.includes = found.includes.filter((at) => at < ours);
    return found;
  }

  /** The index of the heading that the key stands under, or would. It is -1 if there is none. */
  headingIn(lines: Lines): number {
    const { own, ranges } = this.find(lines);
    return (ranges.findLast(({ start }) => start <= (own[0]?.at ?? Infinity))?.start ?? 0) - 1;
  }

  /** Whether an included file may set the key before a line does, or the reading end before it. */
  mayLose(lines: Lines, { ceiling }: Found, at: number): boolean {
    const { addsUp, sections } = this.syntax;
    return at > ceiling && !addsUp?.test(this.address.key) && sections?.nameIn(lines.at(ceiling)) === undefined;
  }

  private isMentioned(text: string): boolean {
    return this.spellings.some((word) => text.toLowerCase().includes(word));
  }

  private note(found: Found, setting: Setting, isInside: boolean): void {
    if (showsSpacing(setting) && (isInside || found.settings.length === 0)) found.sample = setting;
    if (!isInside && this.isKey(setting.key)) found.elsewhere.push(setting.at);
    const isInclude = this.isKey(setting.key, this.syntax.ceiling ?? "\n");
    if (!isInside && isInclude) found.includes.push(setting.at);
    if (!isInside) return;
    found.settings.push(setting);
    if (this.isKey(setting.key)) found.own.push(setting);
    else if (isInclude) found.ceiling = Math.min(found.ceiling, setting.at);
  }
}

export function showsSpacing({ value }: Setting): boolean {
  return /^[^\n]/.test(value);
}
