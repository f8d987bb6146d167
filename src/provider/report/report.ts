import { wordsOf } from "../../text/history/apply/warnings";
import type { Spec } from "../inputs/spec";
import type { Planned } from "../plan/planned";
import { describe, reasonToHide } from "./describe";
import type { Printer } from "./printer";

/** Prints a step's diff and its warnings. `nearSecret` says that a resource keeps a secret in the file. */
export function report(printer: Printer, spec: Spec, planned: Planned, nearSecret: boolean): void {
  printer.diff(spec.label, describe(spec, planned, nearSecret).shown);
  warn(printer, spec, planned, nearSecret);
}

export function warn(printer: Printer, spec: Spec, planned: Planned, nearSecret: boolean): void {
  const mayShowText = !nearSecret && reasonToHide(spec, planned, nearSecret) === undefined;
  printer.warn(spec.label, [...new Set(planned.warnings.map((warning) => wordsOf(warning, mayShowText)))]);
}
