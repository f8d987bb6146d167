import { asRecovered, forecast } from "../../host/files/interruption";
import { planRevision, type Revision, settle, type Subject } from "../plan/revision";
import { changesFile } from "../plan/view";
import { describe } from "../report/describe";
import { type Refusal, wordsFor } from "../report/failure";
import type { Spec } from "../inputs/spec";
import type { Opened, Run } from "../run/run";

/** Plans a resource against the file as this run knows it, and writes nothing. */
export function assess(
  run: Run,
  { file, access }: Opened,
  subject: Omit<Subject, "file">,
  isPreview: boolean,
): Promise<Revision & { isInterrupted: boolean }> {
  return file.turn(() =>
    run.hosts.use(access, async (session) => {
      const snapshot = await file.current(session);
      // Only the first resource on a file meets an interrupted write.
      const interruption = file.previewed ? undefined : snapshot.interruption;
      const recovered = asRecovered(snapshot);
      if (interruption && isPreview) run.printer.warn(subject.spec.label, [forecast(interruption)]);
      const planned = await planRevision({ ...subject, file }, recovered, session);
      // A write that cannot simply be rolled back is left to its own resource, which may come later.
      const isInterrupted = interruption !== undefined && !["overtaken", "unread"].includes(interruption.finding);
      const revision = { ...planned, isInterrupted };
      if (!isPreview) return revision;
      settle(file, revision);
      file.previewed = revision.after;
      if (changesFile(revision)) {
        run.printer.diff(subject.spec.label, describe(subject.spec, revision, file.hasSecrets).shown);
        run.printer.warn(subject.spec.label, revision.warnings);
      }
      return revision;
    }),
  );
}

export function noteUnknown(run: Run, name: string, unknown: readonly string[]): void {
  run.printer.note(name, `no diff yet: ${unknown.join(", ")} will be known during the update.`);
}

export function notePending(run: Run, spec: Spec, refusal: Refusal): void {
  const cause = wordsFor(refusal, spec.declared.secret);
  run.printer.note(spec.label, `no diff yet, and up will fail unless an earlier step mends this: ${cause}`);
}
