import type { Closing } from "../inputs/hints";
import type { Resident } from "../plan/knowledge";
import { runningSelection } from "../run/command-line";
import type { Run } from "../run/run";
import { idOf } from "../state";
import { previewRemovals } from "./preview-removal";

const MAY_BE_SPARED =
  "If an excluded resource depends on this one, Pulumi spares it too, whatever the diff of its delete shows.";

/** At the program's end, deals with the saved resources that have had no step. */
export async function close(run: Run, { preview, declared, undeclared }: Closing): Promise<void> {
  const { maySpareAny, hasExclusions, excludes } = await runningSelection();
  // Pulumi checks only the targets of --target, and then deletes nothing else.
  const isPartial = maySpareAny || run.checks < declared.length;
  const doomed = isPartial ? [] : undeclared.filter(({ urn }) => !excludes(urn));
  const leaving = run.stack.unmet(doomed.map(({ id }) => id)).filter(({ undo }) => !undo.isRetained);
  for (const state of leaving) run.leaving.add(idOf(state));
  if (isPartial || doomed.length < undeclared.length) warnOfSkipped(run, declared);
  if (!preview) return;
  for (const { spec } of hasExclusions ? leaving : []) run.printer.note(spec.label, MAY_BE_SPARED);
  await previewRemovals(run, leaving);
}

function warnOfSkipped(run: Run, declared: Closing["declared"]): void {
  const positions = new Map(declared.map((id, position) => [id, position]));
  const positionOf = ({ id, spec, isMet }: Resident) =>
    isMet ? run.checked.get(spec.key)?.position : positions.get(id);
  for (const file of run.files)
    for (const [{ id, spec }, { message }] of file.skipped(positionOf))
      if (!run.leaving.has(id)) run.printer.warn(spec.label, [message]);
}
