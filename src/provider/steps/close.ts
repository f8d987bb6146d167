import type { Closing } from "../inputs/hints";
import type { Resident } from "../plan/knowledge";
import { isTargeted } from "../run/command-line";
import type { Run } from "../run/run";
import { idOf } from "../state";
import { previewRemovals } from "./preview-removal";

/** At the program's end, deals with the saved resources that have had no step. */
export async function close(run: Run, { preview, declared, undeclared }: Closing): Promise<void> {
  // Pulumi checks only the targets of --target, and then deletes nothing else.
  const isPartial = run.checks < declared.length || (await isTargeted());
  if (isPartial) return warnOfSkipped(run, declared);
  const leaving = run.stack.unmet(undeclared).filter(({ undo }) => !undo.isRetained);
  for (const state of leaving) run.leaving.add(idOf(state));
  if (preview) await previewRemovals(run, leaving);
}

function warnOfSkipped(run: Run, declared: Closing["declared"]): void {
  const positions = new Map(declared.map((id, position) => [id, position]));
  const positionOf = ({ id, spec, isMet }: Resident) =>
    isMet ? run.checked.get(spec.key)?.position : positions.get(id);
  for (const file of run.files)
    for (const [{ label }, { message }] of file.skipped(positionOf)) run.printer.warn(label, [message]);
}
