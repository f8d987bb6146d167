import { Patience } from "../../host/access";
import { addressOf, isSpawned, nameOf } from "../../host/connection";
import { isNoAccess } from "../../host/error";
import { isRealId } from "../../host/files/session";
import { isUnknown, type Props, unknownInputs } from "../inputs/check-inputs";
import { Spec } from "../inputs/spec";
import { changesFile } from "../plan/view";
import { failureOf, isRefusal, mayBeProvided, wordsFor } from "../report/failure";
import { report } from "../report/report";
import { isSameFile } from "../run/identity";
import type { Opened, Run } from "../run/run";
import { idOf, type State } from "../state";
import { assess, notePending, noteUnknown } from "./assess";
import { previewRemovals } from "./preview-removal";

const UNPROVED =
  "The new connection shows the same machine id, as a clone would, but nothing proves that it leads to the same file. So the resource is replaced. If it is the same file and the old login has gone, first put the edit's text back by hand, which keeps the original.";

export interface DiffResult {
  changes: boolean;
  replaces?: string[];
  deleteBeforeReplace?: boolean;
}

/** Compares the inputs, and the real file, so that drift shows without a refresh. */
export async function diff(run: Run, saved: State, news: Props): Promise<DiffResult> {
  const spec = new Spec(news);
  // There are no hints in a refresh, or when Pulumi asks whether replacing another resource replaces this one.
  const hints = run.checked.get(spec.key);
  const isPreview = hints?.preview ?? false;
  if (hints) run.stack.meet(saved);

  const unknown = unknownInputs(spec.inputs);
  if (unknown.length > 0) {
    if (isPreview) noteUnknown(run, hints?.declared.name ?? "", unknown);
    // The machine is about to be deleted, so this is the last chance to reach it. Not so if the connection is only
    // taken from another of our resources, which is being replaced on the same machine.
    const isLastChance = !hints && isUnknown(news.connection) && !run.isReplacingAt(saved.undo.machine.address);
    return isLastChance ? replacement("connection") : { changes: true };
  }
  const differences = spec.differences(saved.spec);

  const mayBeStale = hints?.dependent === true && !isPreview;
  // Whether this is another machine decides between update and replace, so that is worth a wait.
  const hasMoved = hints && !isPreview && addressOf(spec.options.connection) !== saved.undo.machine.address;
  const patience = hasMoved ? Patience.Wait : mayBeStale ? Patience.Again : Patience.Glance;
  try {
    const opening = run.open(spec.access(patience, saved.undo.machine.keys), run.pathOf(spec, saved), mayBeStale);
    run.prefetch(hints?.upcoming ?? []);
    const opened = await opening;
    const { file } = opened;
    file.hear(spec, hints);
    if (!(await isSameFile(run, opened, saved))) {
      if (hints && isUnproved(opened, saved)) run.printer.warn(spec.label, [UNPROVED]);
      if (isPreview && !hints?.isRetained) await previewRemovals(run, [saved]);
      return replacement(file.path === saved.undo.path ? "connection" : "path");
    }

    file.learn(saved);
    return await assess(run, opened, { id: idOf(saved), spec, isPreview }, (assessment) => {
      const isRetentionNew = !saved.undo.record.isLayered && !hints?.isRetained !== !saved.undo.isRetained;
      const isUnsettled =
        assessment.isInterrupted ||
        saved.undo.unless !== undefined ||
        (hints && (assessment.isOutdated || isRetentionNew));
      const changes = differences.length > 0 || changesFile(assessment) || Boolean(isUnsettled);
      if (hints && !changes) {
        file.pass(assessment, isPreview);
        run.printer.warn(
          spec.label,
          assessment.warnings.flatMap(({ isStanding, message }) => (isStanding ? message : [])),
        );
      }
      if (isPreview && changes) {
        file.pretend(assessment);
        report(run.printer, spec, assessment, file.secrecy);
      }
      return { changes };
    });
  } catch (error) {
    if (isNoAccess(error)) {
      const { connection } = spec.options;
      const message = `${wordsFor(error)} Drift there cannot be seen, so only inputs are compared.`;
      if (run.printer.isNew(addressOf(connection))) run.printer.warn(nameOf(connection), [message]);
      return { changes: differences.length > 0 };
    }
    if (mayBeProvided(error) && isPreview) notePending(run, spec, error);
    // An error from here would end the whole run, even with --continue-on-error. One from the update does not.
    if (mayBeProvided(error) || (!isPreview && isRefusal(error))) return { changes: true };
    throw failureOf(error, spec);
  }
}

/** Whether it is only for want of a host key that the file counts as another. */
function isUnproved({ file, machine, access }: Opened, { spec, undo }: State): boolean {
  const isAlike = file.path === undo.path && machine.id === undo.machine.id && isRealId(machine.id);
  return isAlike && [access.connection, spec.options.connection].some(isSpawned);
}

function replacement(input: string): DiffResult {
  return { changes: true, replaces: [input], deleteBeforeReplace: true };
}
