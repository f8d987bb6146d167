import type { Lines } from "../content/lines";
import { LineInFileError, lineNumbers } from "../error";

/** One setting's text, cut up around its value. Its lines are joined by LF. */
export interface Parts {
  key: string;
  /** Up to the value: indentation, key and separator. */
  head: string;
  /** As written. */
  value: string;
  /** Blanks and a comment. */
  tail: string;
}

/** A setting, or another statement that must be stepped over whole. */
export interface Statement extends Partial<Parts> {
  length: number;
  /** What follows is still inside it, as in a condition. */
  isOpen?: boolean;
  /** Why an edit of some keys cannot be made safely here. */
  doubt?: { keys: string[]; reason: string };
}

export type Overlap = "sure" | "possible" | undefined;

/** How one family of files is read and written. */
export interface Syntax {
  /** Between key and value, where no neighbour shows another way. */
  separator: string;
  /** The start of a comment line. */
  comment: RegExp;
  /** Each group of `synonyms` is one key, in lower case. */
  keys: { pattern: RegExp; description: string; ignoreCase?: boolean; synonyms?: string[][] };
  /** Gives the function that reads the statement at a line, which is no comment and not blank. It is asked in order. */
  reader(lines: Lines): (at: number) => Statement;
  /** Writes a value, like `model` if it can. Throws if the syntax cannot hold it. */
  write(value: string, model?: string): string;
  /** Whether a setting has this value. */
  holds(parts: Parts, value: string): boolean;
  sections?: {
    /** The name of the section that a line opens, in a form that can be compared. */
    nameIn(line: string): string | undefined;
    heading(name: string): string;
    indent: string;
    /** A section that applies to all. A new one goes above it, because the first value wins. */
    catchAll?: RegExp;
    /** Whether an earlier section, or else the top part, wins where a later one applies. */
    overlap?(earlier: string | undefined, later: string): Overlap;
    /** One whose settings would override those of the top part. */
    global?: string;
  };
  /** A key below which a section's settings may no longer count. */
  ceiling?: string;
  /** A statement that ends the reading of the file. */
  last?: RegExp;
  /** Whether a text reads the key's value, so that it matters which line sets that. */
  refersTo?: (text: string, key: string) => boolean;
  /** The keys whose lines all count. */
  addsUp?: RegExp;
  /** Those that have one value a line, and so are no list. */
  oneEach?: RegExp;
  /** Those whose value starts with a name. Another name is another setting. */
  named?: RegExp;
  /** The keys whose lists are parted by commas. */
  commaLists?: RegExp;
  /** Those whose lists may start with +, - or ^, to amend a default. */
  signedLists?: RegExp;
  /** Those that list users or groups. */
  nameLists?: RegExp;
  /** Those that admit only what they list, and all if they have no line. */
  allowLists?: RegExp;
  /** One line is all that a key can have. */
  isSingle?: boolean;
}

export function cannotHold(reason: string): LineInFileError {
  return new LineInFileError("INVALID_OPTIONS", `This syntax cannot hold the value: ${reason}.`);
}

export function unreadable(at: number, reason: string): LineInFileError {
  return new LineInFileError("BROKEN_SYNTAX", `On ${lineNumbers([at])}, ${reason}`);
}

/** Parts a value from the comment after it. A sign starts one only after a blank, and outside quotes. */
export function beforeComment(text: string, signs: string): Pick<Parts, "value" | "tail"> {
  let end = text.length;
  for (const { 0: token, index } of text.matchAll(
    new RegExp(`(?<!\\w)(?:"[^"]*"|'[^']*')|(?<![^ \\t])[${signs}]`, "g"),
  )) {
    if (token.length > 1) continue;
    end = index;
    break;
  }
  const value = text.slice(0, end).trimEnd();
  return { value, tail: text.slice(value.length) };
}

/** For a syntax that writes values as given. To a reader with no comments after values, a sign is part of the value. */
export function holdsAsGiven({ value: written, tail }: Parts, value: string): boolean {
  return written === value || (written + tail).trimEnd() === value;
}

export function writeAsGiven(value: string): string {
  if (value !== value.trim())
    throw cannotHold("blanks at its start or end would be dropped. Put it in quotes, if the program knows those");
  return value;
}
