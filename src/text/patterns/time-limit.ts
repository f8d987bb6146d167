import { createContext, Script } from "node:vm";
import { LineInFileError } from "../error";

const LIMIT_SECONDS = 5;
const script = new Script("work()");
const context = createContext({ work: undefined });
let searching: string | undefined;

/**
 * Runs a search, and stops it if it runs away. Starting the watchdog costs more than most searches do, so many small
 * ones can share an outer call; the error then names the innermost.
 */
export function withTimeLimit<T>(name: string, work: () => T): T {
  const outer = searching;
  searching = name;
  try {
    if (outer !== undefined) return work();
    context.work = work;
    return script.runInContext(context, { timeout: LIMIT_SECONDS * 1000 }) as T;
  } catch (error) {
    const timedOut = (error as { code?: string }).code === "ERR_SCRIPT_EXECUTION_TIMEOUT";
    if (!timedOut && !(error instanceof RangeError)) throw error;
    throw new LineInFileError(
      "PATTERN_TIMEOUT",
      `${searching} was stopped: its search ${timedOut ? `ran past ${LIMIT_SECONDS} s` : "ran out of memory"}. ` +
        "Anchor it with ^, and avoid a repeat inside a repeat, such as (a+)+.",
    );
  } finally {
    searching = outer;
    context.work = undefined;
  }
}
