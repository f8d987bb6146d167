import { type Warning, wordsOf } from "../../text/history/apply/warnings";
import type { Spec } from "../inputs/spec";
import type { Planned } from "../plan/planned";
import { describe } from "./describe";
import type { Printer } from "./printer";
import { type Disclosure, disclosureFor, exposureOf, type Secrecy } from "./secrecy";

/** Prints a step's diff and its warnings. */
export function report(printer: Printer, spec: Spec, planned: Planned, secrecy: Secrecy): void {
  printer.diff(spec.label, describe(spec, planned, secrecy).shown);
  warn(printer, spec, planned.warnings, disclosureFor(spec, exposureOf(planned), secrecy));
}

/** A plan without the warnings that the run's other deletes will make void. */
export function besideDeletes<P extends Planned>(planned: P, isDeleted: (id: string) => boolean): P {
  return { ...planned, warnings: planned.warnings.filter(({ whileStays }) => !(whileStays && isDeleted(whileStays))) };
}

/** A replacement takes over the original of a drifted line that it overwrites, which its delete cannot know. */
export function beforeReplacement(losses: readonly Warning[], isReplaced: boolean): Warning[] {
  const proviso = "If the replacement overwrites that line, its original is remembered after all.";
  return losses.map((loss) =>
    isReplaced && loss.text?.length ? { ...loss, message: `${loss.message} ${proviso}` } : loss,
  );
}

export function warn(printer: Printer, spec: Spec, warnings: readonly Warning[], { mayShow }: Disclosure): void {
  for (const { message } of warnings.filter(({ isNote }) => isNote)) printer.note(spec.label, message);
  const messages = warnings
    .filter(({ isNote }) => !isNote)
    .map((warning) => wordsOf(warning, warning.text?.every(mayShow) ?? false));
  printer.warn(spec.label, [...new Set(messages)]);
}
