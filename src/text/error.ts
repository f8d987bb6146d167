/** Why the engine refused an edit. Codes are stable; messages may improve. */
export type ErrorCode =
  | "INVALID_OPTIONS"
  | "INVALID_PATTERN"
  | "INVALID_TEMPLATE"
  | "UNSUPPORTED_PATTERN"
  | "PATTERN_TIMEOUT"
  | "FILE_MISSING"
  | "FILE_TOO_LARGE"
  | "BINARY_FILE"
  | "ENCODING"
  | "NO_MATCH"
  | "ANCHOR_MISSING"
  | "SECTION_MISSING"
  | "SEVERAL_MATCHES"
  | "BROKEN_MARKERS"
  | "BROKEN_LIST"
  | "BROKEN_SYNTAX"
  | "EMPTY_LIST"
  | "MISPLACED"
  | "NOT_IDEMPOTENT"
  | "CONFLICT"
  | "INVALID_RECORD";

/** An edit that was refused. The message names the cause and the cure, and holds nothing from the file. */
export class LineInFileError extends Error {
  override readonly name = "LineInFileError";

  constructor(
    readonly code: ErrorCode,
    message: string,
  ) {
    super(message);
  }
}

/** Whether an edit does not fit the text. A search that runs away is never an answer. */
export function isMisfit(error: unknown): error is LineInFileError {
  return error instanceof LineInFileError && error.code !== "PATTERN_TIMEOUT";
}

export function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (isMisfit(error)) return undefined;
    throw error;
  }
}

/** The only way that an edit's own text enters a message, so that `withoutQuotes` can take it out again. */
export function quote(text: string): string {
  const short = text.length > 200 ? `${text.slice(0, 200)}…` : text;
  return `“${short.replaceAll("\n", "\\n").replaceAll("\r", "\\r")}”`;
}

/** The message with all quoted text hidden, for edits whose text is a secret. */
export function withoutQuotes(message: string): string {
  return message.replace(/“[^\n]*”/g, "[secret]");
}

/** Names lines for a message, from indexes that count from 0. */
export function lineNumbers(indexes: readonly number[]): string {
  const shown = indexes.slice(0, 10).map((index) => index + 1);
  return `${indexes.length === 1 ? "line" : "lines"} ${shown.join(", ")}${indexes.length > 10 ? ", …" : ""}`;
}
