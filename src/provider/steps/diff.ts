import { addressOf, Patience } from "../../host/access";
import { hasCode, isNoAccess } from "../../host/error";
import { isUnknown, type Props, unknownInputs } from "../inputs/check-inputs";
import { Spec } from "../inputs/spec";
import { changesFile } from "../plan/view";
import { failureOf, isRefusal, mayBeProvided, wordsFor } from "../report/failure";
import { report } from "../report/report";
import { isSameFile } from "../run/identity";
import type { Run } from "../run/run";
import { idOf, type State } from "../state";
import { assess, notePending, noteUnknown } from "./assess";
import { previewRemovals } from "./preview-removal";

export interface DiffResult {
  changes: boolean;
  replaces?: string[];
  deleteBeforeReplace?: boolean;
}

const REBUILT =
  "To forget the edits on a machine that was rebuilt, run `LINEINFILE_DELETE_UNREACHABLE=true pulumi refresh`, then up.";

/** Compares the inputs, and the real file, so that drift shows without a refresh. */
export async function diff(run: Run, saved: State, news: Props): Promise<DiffResult> {
  const spec = new Spec(news);
  // There are no hints in a refresh, or when Pulumi asks whether replacing another resource replaces this one.
  const hints = run.checked.get(spec.key);
  const isPreview = hints?.preview ?? false;
  if (hints) run.stack.meet(saved);
  const differences = spec.differences(saved.spec);

  const unknown = unknownInputs(spec.inputs);
  if (unknown.length > 0) {
    if (isPreview) noteUnknown(run, spec.declared.name, unknown);
    // The machine is about to be deleted, so this is the last chance to reach it.
    return !hints && isUnknown(news.connection) ? replacement("connection") : { changes: true };
  }

  const mayBeStale = hints?.dependent === true && !isPreview;
  // Whether this is another machine decides between update and replace, so that is worth a wait.
  const hasMoved = hints && !isPreview && addressOf(spec.options.connection) !== saved.undo.machine.address;
  const patience = hasMoved ? Patience.Wait : mayBeStale ? Patience.Again : Patience.Glance;
  try {
    const opening = run.open(spec.access(patience, saved.undo.machine.keys), spec.options.path, mayBeStale);
    run.prefetch(hints?.upcoming ?? []);
    const opened = await opening;
    const { file } = opened;
    file.noteSecret(hints?.nearSecret || spec.declared.secret);
    if (!(await isSameFile(run, opened, saved.undo))) {
      if (isPreview) await previewRemovals(run, [saved]);
      return replacement(file.path === saved.undo.path ? "connection" : "path");
    }

    file.learn(saved);
    return await assess(run, opened, { id: idOf(saved), spec, isPreview }, (assessment) => {
      const isUnsettled =
        assessment.isInterrupted || saved.undo.unless !== undefined || (hints && assessment.isOutdated);
      const changes = differences.length > 0 || changesFile(assessment) || Boolean(isUnsettled);
      if (hints && !changes) file.pass(assessment, isPreview);
      if (isPreview && changes) {
        file.pretend(assessment);
        report(run.printer, spec, assessment, file.hasSecrets);
      }
      return { changes };
    });
  } catch (error) {
    if (isNoAccess(error)) {
      const address = addressOf(spec.options.connection);
      run.printer.warnOnce(
        address,
        address,
        `${wordsFor(error, false)} Drift there cannot be seen, so only inputs are compared.`,
      );
      return { changes: differences.length > 0 };
    }
    if (mayBeProvided(error) && isPreview) notePending(run, spec, error);
    if (mayBeProvided(error) || (!hints && isRefusal(error))) return { changes: true };
    throw failureOf(error, spec, { wayOut: hasCode(error, "HOST_KEY_MISMATCH") ? REBUILT : "" });
  }
}

function replacement(input: string): DiffResult {
  return { changes: true, replaces: [input], deleteBeforeReplace: true };
}
