import type { Props } from "../inputs/check-inputs";
import { changesFile } from "../plan/view";
import { describe } from "../report/describe";
import { failureOf, isRefusal, wordsFor } from "../report/failure";
import { isBeyondReach, mayForget, reachSaved } from "../run/identity";
import type { Run } from "../run/run";
import { idOf, save, type State } from "../state";
import { assess } from "./assess";

export const FORGET =
  "If the machine is gone for good, run again with LINEINFILE_DELETE_UNREACHABLE=true, or set deleteUnreachable, to forget the resource.";

/** Brings the outputs up to date. The undo record stays as it is, because drift does not change the first original. */
export async function refresh(run: Run, id: string, saved: State): Promise<{ id: string; props?: Props }> {
  const { spec, results, undo } = saved;
  const finish = (fresh: Partial<State["results"]>) => ({
    id,
    props: save({ ...saved, results: { ...results, ...fresh } }),
  });
  try {
    const opened = await run.open(await reachSaved(run, saved), run.pathOf(spec, saved));
    if (opened.file.path !== undo.path) {
      run.printer.warn(spec.label, [
        `The path now leads to another file, ${opened.file.path}, so up will replace the resource.`,
      ]);
      return finish({ drifted: true });
    }
    opened.file.learn(saved);
    const due = await assess(run, opened, { id: idOf(saved), spec, isPreview: false }, (assessment) => assessment);
    if (due.isInterrupted) run.printer.warn(spec.label, ["A write was interrupted. The next up deals with that."]);
    if (!changesFile(due)) return finish(results.drifted ? { drifted: false, diff: "", found: due.found } : {});
    const { full, shown } = describe(spec, due, opened.file.secrecy);
    run.printer.diff(spec.label, shown, "drifted");
    return finish({ drifted: true, diff: full, found: due.found });
  } catch (error) {
    if (!isRefusal(error)) throw error;
    if (isBeyondReach(error) && !mayForget(saved)) throw failureOf(error, spec, { wayOut: FORGET });
    const cause = wordsFor(error, spec);
    run.printer.warn(spec.label, [
      isBeyondReach(error) ? `Forgotten, because its machine is beyond reach. ${cause}` : `Drifted. ${cause}`,
    ]);
    return isBeyondReach(error) ? { id: "" } : finish({ drifted: true });
  }
}
