import { type Change, type Lines, type Range, splitLines } from "../content/lines";
import { LineInFileError, lineNumbers, quote } from "../error";
import { flag, oneLine, oneOf, problemsIf, text, textThat } from "../options/rules";
import type { AnchorOptions, ScopeOptions } from "../options/types";
import type { Pattern } from "../patterns/pattern";
import { anchorClashes, anchorOf, anchorRules, compileAnchor } from "./anchor";
import type { Behaviour, Kind } from "./edit";
import { scopeRules } from "./scope";

/** Several lines between two marker lines. */
export interface BlockOptions extends AnchorOptions, ScopeOptions {
  /**
   * The text between the markers. An existing block is rewritten in place. An empty block removes the markers too.
   * @default ""
   * @example block: "Match User backup\n  ForceCommand internal-sftp"
   */
  block?: string;
  /**
   * The marker line, in the file's comment syntax. `{mark}` stands for `markerBegin` or `markerEnd`.
   * @default "# {mark} pulumi: <resource name>", with "/<edit name>" added in an EditsInFile; "# {mark} MANAGED BLOCK" in the bare engine
   * @example marker: "<!-- {mark} analytics -->"
   */
  marker?: string;
  /**
   * What `{mark}` is in the first marker.
   * @default "BEGIN"
   * @example markerBegin: "start"
   */
  markerBegin?: string;
  /**
   * What `{mark}` is in the last marker.
   * @default "END"
   * @example markerEnd: "stop"
   */
  markerEnd?: string;
  /**
   * `"absent"` removes the block and its markers.
   * @default "present"
   * @example state: "absent"
   */
  state?: "present" | "absent";
  /**
   * Puts a blank line above the block, unless there is one or the block starts the file.
   * @default false
   * @example prependNewline: true
   */
  prependNewline?: boolean;
  /**
   * Puts a blank line below the block, unless there is one or the block ends the file.
   * @default false
   * @example appendNewline: true
   */
  appendNewline?: boolean;
}

const mark = textThat("on one line", (value) => !/[\r\n]/.test(value));

export const blockKind: Kind<BlockOptions> = {
  rules: {
    block: text,
    marker: (value, name, isUnknown) => [
      ...oneLine(value, name, isUnknown),
      ...problemsIf([!String(value).includes("{mark}"), `${name} must hold {mark}, as in "# {mark} my block".`]),
    ],
    markerBegin: mark,
    markerEnd: mark,
    state: oneOf("present", "absent"),
    ...anchorRules,
    prependNewline: flag,
    appendNewline: flag,
    ...scopeRules,
  },
  clashes: anchorClashes,
  gaps(options) {
    const [begin, end] = markersOf(options);
    return problemsIf(
      [begin === end, "markerBegin and markerEnd must differ."],
      [
        splitLines(options.block ?? "").some((line) => line === begin || line === end),
        "block holds one of its own marker lines. Take that line out, or choose another marker.",
      ],
    );
  },
  compile,
};

function markersOf({ marker = "# {mark} MANAGED BLOCK", markerBegin = "BEGIN", markerEnd = "END" }: BlockOptions) {
  const parts = marker.split("{mark}");
  return [parts.join(markerBegin), parts.join(markerEnd)] as const;
}

function compile(options: BlockOptions): Behaviour {
  const [begin, end] = markersOf(options);
  const removes = options.state === "absent" || !options.block;
  const insert = [begin, ...splitLines(options.block ?? ""), end];
  const { prependNewline: above = false, appendNewline: below = false } = options;
  const given = anchorOf(options);
  const placeOf = compileAnchor(options, given, (anchor, lines, range) =>
    anchor.python && anchor.translation.multiline
      ? searchWholeText(anchor, lines, range, options.insertBefore !== undefined)
      : anchor.search(lines, range),
  );
  return {
    removes: options.state === "absent",
    makesFile: options.state !== "absent",
    rewrites: false,
    marker: begin,
    pads: above || below ? { above, below } : undefined,
    literal: insert,
    cure: "Make sure that no line of the block matches within.after or within.before.",
    anchor: given,
    targets: (line) => line === begin || line === end,
    concerns: (line) => insert.includes(line),
    plan(lines, range, memory) {
      const blocks = findBlocks(lines, range, begin, end);
      if (removes) return { changes: blocks.map((block) => ({ ...block, insert: [] })), found: blocks.length };

      const spot: Omit<Change, "insert"> = blocks.at(-1) ?? placeOf(lines, range, memory);
      const { at, endings } = spot;
      const after = at + spot.remove;
      const changes: Change[] = [{ ...spot, insert }];
      const pad = (beside: number) => (beside >= 0 && beside < lines.length && lines.at(beside) !== "" ? [""] : []);
      if (above) changes.unshift({ at, remove: 0, insert: pad(at - 1), endings, clings: spot.clings });
      if (below) changes.push({ at: after, remove: 0, insert: pad(after), clings: true });
      return { changes, found: blocks.length };
    },
  };
}

function findBlocks(lines: Lines, range: Range, begin: string, end: string): Omit<Change, "insert">[] {
  const [begins, ends] = [lines.find([begin], range), lines.find([end], range)];
  const broken = (index: number, marker: string, problem: string) =>
    new LineInFileError(
      "BROKEN_MARKERS",
      `The marker ${quote(marker)} on ${lineNumbers([index])} has ${problem}. Add the missing marker or delete this one.`,
    );
  return Array.from({ length: Math.max(begins.length, ends.length) }, (_, nth) => {
    const [first = Infinity, last = Infinity, next = Infinity] = [begins[nth], ends[nth], begins[nth + 1]];
    if (last < first) throw broken(last, end, "no opening marker above it");
    if (last >= next) throw broken(first, begin, "no closing marker below it");
    return { at: first, remove: last - first + 1 };
  });
}

/** The line where the first match in the whole text starts, or ends. */
function searchWholeText(anchor: Pattern, lines: Lines, range: Range, atStart: boolean): number[] {
  anchor.relyOn(0);
  const whole = lines.joined(range);
  const match = anchor.find(whole);
  if (!match) return [];
  const offset = atStart ? match.index : match.index + match[0].length;
  return [range.start + whole.slice(0, offset).split("\n").length - 1];
}
