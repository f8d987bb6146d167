import type { Change, Lines } from "../content/lines";
import type { Holder } from "./holders";
import { ANY_ITEM, type ItemPolicy } from "./revert-items";

/** What one holder lays claim to in a file. */
export class Rights {
  private readonly claims: Change[];
  private readonly range;

  constructor(
    readonly holder: Holder,
    private readonly lines: Lines,
  ) {
    this.claims = holder.plan(lines)?.changes.filter((change) => lines.isClaim(change)) ?? [];
    this.range = holder.edit.scope.range(lines);
  }

  owns(at: number, length: number): boolean {
    return length > 0 && this.claims.some((claim) => claim.at < at + length && at < claim.at + claim.remove);
  }

  objects(at: number, returning: string[]): boolean {
    return this.covers(at) && returning.some((line) => this.holder.edit.targets(line));
  }

  overItems(at: number): ItemPolicy {
    const { list } = this.holder.edit;
    if (!list) return this.owns(at, 1) ? { mayRemove: () => false, mayReturn: () => false } : ANY_ITEM;
    if (!this.covers(at) || !list.syntax.parse(this.lines.at(at))) return ANY_ITEM;
    return { mayRemove: (item) => !list.wanted.includes(item), mayReturn: (item) => !list.rejects(item) };
  }

  private covers(at: number): boolean {
    return this.range !== undefined && at >= this.range.start && at <= this.range.end;
  }
}
