/** Why a step on a host failed. Codes are stable; messages may improve. */
export type HostErrorCode =
  | "UNREACHABLE"
  | "CONNECTION_LOST"
  | "TIMEOUT"
  | "LOGIN_REFUSED"
  | "BAD_KEY"
  | "HOST_KEY_MISMATCH"
  | "HOST_KEY_UNKNOWN"
  | "BECOME_FAILED"
  | "TOOL_MISSING"
  | "NOT_A_FILE"
  | "FILE_TOO_LARGE"
  | "PERMISSION_DENIED"
  | "IMMUTABLE"
  | "UNSAFE_WRITE"
  | "DISK_FULL"
  | "WRITE_FAILED"
  | "UNKNOWN_OWNER"
  | "ATTRIBUTES_FAILED"
  | "VALIDATE_FAILED"
  | "AFTER_WRITE_FAILED"
  | "LOCKED_OUT"
  | "CONTENDED"
  | "INTERRUPTED";

/** A failure that a user can act on. The message holds no file content and no credentials. */
export class HostError extends Error {
  override readonly name = "HostError";

  constructor(
    readonly code: HostErrorCode,
    message: string,
    /** What a hook printed. It may repeat the file's text, so it is kept apart. */
    readonly output?: string,
  ) {
    super(message);
  }
}

/** The server hung up during the handshake, as a busy sshd does at random. */
export class Dropped extends HostError {}

/** Dialling again would not help. */
export class Hopeless extends HostError {}

/** The cure for what the built-in client cannot do. */
export const USE_SSH = 'To log in with your own ssh, use connection: { ssh: "destination" }.';

export function hasCode(error: unknown, ...codes: HostErrorCode[]): error is HostError {
  return error instanceof HostError && codes.includes(error.code);
}

/** Whether the machine cannot be reached or will not let us in. */
export function isNoAccess(error: unknown): error is HostError {
  return hasCode(error, "UNREACHABLE", "CONNECTION_LOST", "TIMEOUT", "LOGIN_REFUSED", "BECOME_FAILED");
}

export function connectionLost(): HostError {
  return new HostError(
    "CONNECTION_LOST",
    "The connection was cut, and again after reconnecting. Check the network and run again.",
  );
}

export function silence(seconds: number): HostError {
  return new HostError(
    "TIMEOUT",
    `The host said nothing for ${seconds} s. Check that it is healthy, or raise timeout.`,
  );
}

/** `said` is what came in place of the shell's answer. */
export function noShell(said: string): HostError {
  if (/is not recognized as|CommandNotFoundException/.test(said)) return noWindows();
  const cure = /sftp|exec request failed/i.test(said)
    ? "Hosts that offer only SFTP are not supported: a shell is needed."
    : "Use a user that has a login shell, no forced command and no expired password. SFTP alone is not enough.";
  return new HostError("LOGIN_REFUSED", `The login works, but sh would not run (${inOneLine(said)}). ${cure}`);
}

export function noWindows(): HostError {
  return new HostError("TOOL_MISSING", "Windows is not supported. A host must run Linux, macOS or FreeBSD.");
}

/** The end of what a program said. */
export function inOneLine(said: string, length = 500): string {
  return said.replace(/\s+/g, " ").trim().slice(-length) || "it gave no reason";
}
