import { hasCode, HostError } from "../../host/error";
import { LineInFileError, withoutQuotes } from "../../text/error";
import type { Spec } from "../inputs/spec";
import { defuse } from "./printer";

const REBUILT =
  "To forget the edits on a machine that was rebuilt, run `LINEINFILE_DELETE_UNREACHABLE=true pulumi refresh`, then up.";

/** An error for the user. Pulumi prints the string and the stack of a thrown error too, so both are kept short. */
export class Failure extends Error {
  constructor(
    private readonly label: string,
    message: string,
  ) {
    super(`${defuse(label)}: ${message.split("\n").map(defuse).join("\n")}`);
    this.stack = "failed";
  }

  override toString(): string {
    return defuse(this.label);
  }
}

export type Refusal = HostError | LineInFileError;

export function isRefusal(error: unknown): error is Refusal {
  return error instanceof HostError || error instanceof LineInFileError;
}

/** What an earlier step of the same `up` may yet put right, so that only `up` fails on it. */
export function mayBeProvided(error: unknown): error is Refusal {
  const codes = ["FILE_MISSING", "SECTION_MISSING", "ANCHOR_MISSING", "NO_MATCH", "UNKNOWN_OWNER", "HOST_KEY_UNKNOWN"];
  return isRefusal(error) && codes.includes(error.code);
}

/** A problem's words, less any text of a resource that has a secret. */
export function wordsFor({ code, message }: { code: string; message: string }, spec?: Spec): string {
  return (spec?.declared.secret ? withoutNames(withoutQuotes(message), spec) : message).replace(/$/m, ` [${code}]`);
}

function withoutNames(message: string, { declared, options }: Spec): string {
  const names = [...(declared.order ?? []), options.owner, options.group].filter((name) => name !== undefined);
  return names.reduce<string>(
    (text, name) => text.replaceAll(`edits.${name}:`, "edits.[secret]:").replaceAll(`named ${name}`, "named [secret]"),
    message.replace(/^(edits\..*: Unknown option )[\w.-]+\./, "$1[secret]."),
  );
}

/** Turns a refusal into a failure. Any other error is a bug, and keeps its stack. */
export function failureOf(
  error: unknown,
  spec: Spec,
  { nearSecret = false, wayOut = hasCode(error, "HOST_KEY_MISMATCH") ? REBUILT : "" } = {},
): Error {
  if (!isRefusal(error)) return error as Error;
  const { secret } = spec.declared;
  const output = error instanceof HostError ? error.output : undefined;
  const shown =
    output &&
    (secret || nearSecret
      ? "The command's output is not shown, because the file holds a secret."
      : output.replaceAll("\r\n", "\n"));
  return new Failure(spec.label, [wordsFor(error, spec), shown, wayOut].filter(Boolean).join("\n"));
}
