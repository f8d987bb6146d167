/**
 * A string is a Python regular expression, as in Ansible: it sees the line followed by `"\n"`, and its templates use
 * `\1` and `\g<name>`. A `RegExp` is JavaScript: it sees the bare line, and its templates use `$1` and `$<name>`.
 */
export type PatternOption = string | RegExp;

/** Rules out giving both of two options. */
export type NotBoth<A extends string, B extends string> = { [K in A]?: undefined } | { [K in B]?: undefined };

/** A part of a file. */
export interface Within {
  /**
   * The part starts below the first line that matches. If none does, adding or replacing is an error and removing is
   * no change.
   * @default the top of the file
   * @example after: "^\\[db\\]"
   */
  after?: PatternOption;
  /**
   * The part ends above the next line that matches.
   * @default the end of the file
   * @example before: "^\\["
   */
  before?: PatternOption;
}

/** What every kind of edit but a setting takes. */
export interface ScopeOptions {
  /**
   * Confines search, insertion and undo to one part of the file, such as an ini section. "The end" is then below that
   * part's last non-blank line.
   * @default the whole file
   * @example within: { before: "^Match " }
   */
  within?: Within;
}

/** Where new text goes. */
export interface AnchorOptions {
  /**
   * New text goes below the last line that matches, or at `"EOF"` or `"BOF"`. If no line matches, it goes at the end.
   * Not with `insertBefore`.
   * @default "EOF"
   * @example insertAfter: "^#Port "
   */
  insertAfter?: PatternOption;
  /**
   * New text goes above the last line that matches, or at `"BOF"`. If no line matches, it goes at the end. Not with
   * `insertAfter`.
   * @example insertBefore: "^COMMIT"
   */
  insertBefore?: PatternOption;
}

/** How the file is read, and whether it may be made. */
export interface ContentOptions {
  /**
   * Makes a missing file, and on a host its parent folders. Without it a missing file is an error, except for
   * `state: "absent"`. Undo removes the file again unless someone else has put text in it.
   * @default false
   * @example create: true
   */
  create?: boolean;
  /**
   * The file's encoding, by any name that iconv-lite knows. It is needed only for non-ASCII text in a file that is not
   * UTF-8, and for UTF-16 with no BOM. A BOM in the file wins.
   * @default UTF-8, or what a BOM says
   * @example encoding: "windows-1252"
   */
  encoding?: string;
}
