import { isWork } from "../record/mark";
import type { Mark } from "../record/record";
import type { Recorded } from "./witness";

/** Tells what the other records say of a mark's place. */
export class Sharing {
  private readonly byId = new Map<string, Mark[]>();

  constructor(edits: readonly Recorded[]) {
    for (const mark of edits.flatMap(({ entry }) => entry.marks))
      for (const id of mark.ids) if (!this.byId.get(id)?.push(mark)) this.byId.set(id, [mark]);
  }

  isShared(mark: Mark): boolean {
    return mark.ids.some((id) => this.byId.get(id)?.some((other) => other !== mark));
  }

  /** Whether some edit has changed it. */
  isWritten({ ids }: Mark): boolean {
    return ids.some((id) => this.byId.get(id)?.some(isWork));
  }
}
