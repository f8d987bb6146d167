import { hashLine } from "../../content/hash";
import type { Lines } from "../../content/lines";
import { textOf } from "../record/mark";
import { countBelow, EDGE, Outline } from "../record/outline";
import type { Mark } from "../record/record";
import type { Recorded } from "./witness";

/** Where the lines that some records hold stand in the file. One pass finds them all, when the first is asked for. */
export class Copies {
  private found: Map<number, number[]> | undefined;
  /** The hashes of the lines that the stack has added. */
  private made: Set<number> | undefined;

  constructor(
    private readonly lines: Lines,
    private readonly edits: readonly Recorded[],
  ) {}

  anywhere(line: string): readonly number[] {
    const linesOf = ({ old, alone = [], seen = [] }: Mark) => [...old, ...alone, ...seen];
    this.found ??= Outline.of(this.lines).index(this.marks.flatMap(linesOf).map(hashLine));
    return this.found.get(hashLine(line)) ?? [];
  }

  /** Those in a mark's section of the original. None if its heading repeats, for they may then be a sibling's. */
  atHome({ under = [], section, namesakes }: Mark, line: string): number[] {
    const outline = Outline.of(this.lines);
    const home = section?.[1] ?? EDGE;
    if (namesakes || outline.countHeadings(home) > 1) return [];
    this.made ??= new Set(this.marks.flatMap((mark) => (mark.old.length > 0 ? [] : textOf(mark))).map(hashLine));
    const isMade = (hash: number) => hash !== home && (this.made?.has(hash) === true || under.includes(hash));
    const headingOf = (at: number) => {
      let nth = countBelow(outline.headings, at) - 1;
      const hash = () => outline.hash(outline.headings[nth] ?? -1) ?? EDGE;
      while (nth >= 0 && isMade(hash())) nth--;
      return hash();
    };
    return this.anywhere(line).filter((at) => headingOf(at) === home);
  }

  private get marks(): Mark[] {
    return this.edits.flatMap(({ entry }) => entry.marks);
  }
}
