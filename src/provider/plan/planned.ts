import type { Warning } from "../../text/history/apply/warnings";
import type { Knowledge } from "./knowledge";
import type { Transition } from "./view";

/** What one step would do to a file. */
export interface Planned extends Transition {
  knowledge: Knowledge;
  warnings: Warning[];
  /** Whether the change may show another resource's secret text. */
  touchesSecret: boolean;
  /** What decides the mode of a new file. */
  umask: number;
}

export function holdsSecret({ residents }: Knowledge, ids: Iterable<string>): boolean {
  return [...ids].some((id) => residents.get(id)?.spec.declared.secret);
}
