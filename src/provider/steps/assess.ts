import { forecast } from "../../host/files/interruption";
import type { Spec } from "../inputs/spec";
import type { Application } from "../plan/application";
import { type Refusal, wordsFor } from "../report/failure";
import type { Opened, Run } from "../run/run";

export interface Assessment extends Application {
  /** An interrupted write waits to be rolled back. */
  isInterrupted: boolean;
}

/** Plans a resource against the file as this run knows it, and writes nothing. `conclude` runs in the same turn. */
export function assess<T>(
  run: Run,
  { file, access }: Opened,
  { id, spec, isPreview }: { id: string; spec: Spec; isPreview: boolean },
  conclude: (assessment: Assessment) => T,
): Promise<T> {
  return file.turn(() =>
    run.hosts.use(access, async (session) => {
      const { snapshot, interruption } = await file.look(session);
      if (interruption && isPreview) run.printer.warn(spec.label, [forecast(interruption)]);
      // A write that cannot simply be rolled back is left to its own resource, which may come later.
      const isInterrupted = interruption !== undefined && !["overtaken", "unread"].includes(interruption.finding);
      return conclude({
        ...(await file.planApplication({ id, spec, isRetained: run.isRetained(spec) }, snapshot, session)),
        isInterrupted,
      });
    }),
  );
}

export function noteUnknown(run: Run, name: string, unknown: readonly string[]): void {
  run.printer.note(name, `no diff yet: ${unknown.join(", ")} will be known during the update.`);
}

export function notePending(run: Run, spec: Spec, refusal: Refusal): void {
  const cause = wordsFor(refusal, spec);
  run.printer.note(spec.label, `no diff yet, and up will fail unless an earlier step mends this: ${cause}`);
}
