import type { Warning } from "../../text/history/apply/warnings";
import type { Knowledge } from "./knowledge";
import type { Transition } from "./view";

/** What one step would do to a file. */
export interface Planned extends Transition {
  /** What was known before the step, and what is known after it. */
  basis: Knowledge;
  knowledge: Knowledge;
  warnings: Warning[];
  /** What decides the mode of a new file. */
  umask: number;
}
