import { ListSyntax } from "../../edits/list-syntax";
import type { Share } from "../layout/items";
import type { Mark } from "../record/record";
import type { Recorded } from "./witness";

/** Only an item edit has one. */
export function listSyntaxOf({ member, entry: { list } }: Recorded): ListSyntax | undefined {
  return list && (member.edit?.list?.syntax ?? new ListSyntax(list));
}

/** An edit's share in the list of a mark, whose original is `old`. */
export function shareOf({ member, entry }: Recorded, syntax: ListSyntax, mark: Mark, old = mark.old): Share {
  // A mark over kept work has no `alone`.
  const alone = mark.alone ?? (mark.role === "leans" ? undefined : member.edit?.replay(old));
  return { syntax, wanted: entry.list?.wanted ?? [], old, alone };
}
