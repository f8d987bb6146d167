import type { AddedAt } from "../content/added";
import type { Change, Lines, Range } from "../content/lines";
import type { Problem, Rules } from "../options/rules";
import type { Pattern } from "../patterns/pattern";
import type { SyntaxName } from "../syntax/settings";
import type { ListSyntax } from "./list-syntax";

/**
 * What an edit wants of a file. Lines that are already right appear as changes that change nothing: claims. An empty
 * change marks where it would put a blank line if its neighbours were others.
 */
export interface Plan {
  changes: Change[];
  /** How many lines matched. */
  found: number;
  /** Set when the edit decides whether the final newline is missing. */
  open?: boolean;
  /** What to tell the user, if the changes are made. */
  remarks?: Remark[];
}

export interface Remark {
  message: string;
  /** It is no warning. */
  isNote?: true;
  /** The edit has no effect, so it is told in every run, also when nothing changes. */
  isStanding?: true;
  /** The indexes of the other lines that are its cause. */
  about?: readonly number[];
}

/** What an edit knows of its own earlier work. */
export interface Memory {
  /** Whether that work still stands in the file. */
  isDone(): boolean;
  /** Where its text stood before an update took it back. A line that was there first is still there, to `remove`. */
  place?: Omit<Change, "insert">;
  /** The made heading that this step has taken back, and where it and the edit's own line stood. */
  heading?: { line: string | undefined; at: number; ownAt: number | undefined };
  /** Someone has deleted the text, so `place` is only where its neighbours point. */
  isGuess?: boolean;
  /** That text was a heading, and these lines of other edits stood under it. */
  headed?: ReadonlySet<number>;
  /** The line that stood there, if its record is not being saved and knows only that spelling. */
  spelling?: string;
  /** Lines that have just been put back, as they were before that, and the items that an update is swapping in them. */
  previous?: ReadonlyMap<number, string>;
  successors?: ReadonlyMap<string, string>;
  /** The first lines of the file's other blocks. */
  markers?: ReadonlySet<string>;
  addedAt?: AddedAt;
}

/** One edit with its options compiled. */
export interface Behaviour {
  /** It only takes text out, so it needs neither the file nor its section. */
  removes: boolean;
  /** With `create`, it makes a missing file even if it has nothing to put there. */
  makesFile?: boolean;
  /** Its text is made from the text that it finds. */
  rewrites: boolean;
  /** It has no pattern, so an update goes on owning a line that it found already there. */
  adopts?: boolean;
  /** The lines that its options spell out. */
  literal?: readonly string[];
  /** The lines that it adds where nothing matches. */
  addition?: readonly string[];
  /** How it reads the file, if by a syntax. */
  syntax?: SyntaxName;
  /** The first line of its block. */
  marker?: string;
  /** The sides on which its block wants a blank line, if any. */
  pads?: { above: boolean; below: boolean };
  /** What to try if a second apply would change the file again. */
  cure: string;
  /** A pure function of the lines. */
  plan: (lines: Lines, range: Range, memory: Memory) => Plan;
  /** The index of the heading that it needs, if its options name one. */
  heading?: (lines: Lines) => number | undefined;
  /** Its anchor, if that is a pattern, and whether its text goes above that. */
  anchor?: { pattern: Pattern; isAbove: boolean };
  /** Whether it would replace or remove this line. */
  targets(line: string): boolean;
  /** Whether this line could matter to it at all. Saying yes is always safe, only slower. */
  concerns(line: string): boolean;
  /** Set by an edit that owns items in a line, not the line. */
  list?: { syntax: ListSyntax; wanted: string[]; rejects(item: string): boolean };
}

/** A kind of edit: how to check its options, and how to compile them. */
export interface Kind<Options> {
  rules: Rules<Options>;
  /** Options that exclude each other. It is shown only the options that are known and valid. */
  clashes(options: Options): Problem[];
  /** What is missing or does not fit. It is asked only when every option is known and valid. */
  gaps(options: Options): Problem[];
  compile(options: Options): Behaviour;
}
