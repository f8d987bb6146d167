import { Dropped, Hopeless, HostError, inOneLine } from "../error";
import { KEPT_CHARACTERS, wantsSignIn } from "./prompts";

/** ssh ends with 255 whatever went wrong, so only its words tell. */
export function failureOf(destination: string, said: string): HostError {
  const lines = (pattern: RegExp) =>
    inOneLine(said.match(new RegExp(`^.*(${pattern.source}).*$`, "gm"))?.join(" ") ?? "");
  const byHand = `Check that \`ssh -o BatchMode=yes -S none ${destination}\` works, with any args: nothing can be asked here, and no master of yours is used.`;
  if (/IDENTIFICATION HAS CHANGED|REVOKED HOST KEY|revoked by file/.test(said)) {
    const cause = lines(/SHA256:|Offending|has changed|revoked/);
    const cure =
      "It was rebuilt, or someone is intercepting the connection. If you have checked the key, correct known_hosts.";
    return new HostError(
      "HOST_KEY_MISMATCH",
      `ssh refuses the host key on the way to ${destination}: ${cause} ${cure}`,
    );
  }
  if (/Host key verification failed/.test(said) && /Certificate invalid/.test(said)) {
    const message = `ssh refuses a host certificate on the way to ${destination}: ${lines(/Certificate invalid/)} Have a new one signed, or check this machine's clock.`;
    return new HostError("HOST_KEY_UNKNOWN", message);
  }
  if (/Host key verification failed/.test(said)) {
    const message = `ssh does not know a host key on the way to ${destination}: ${inOneLine(said)} Log in once with ssh to add it.`;
    return new HostError("HOST_KEY_UNKNOWN", message);
  }
  const refusal = /Permission denied( \(|: a hop)|[Tt]oo many authentication failures/;
  if (refusal.test(said))
    return new HostError(
      "LOGIN_REFUSED",
      `The login to ${destination} was refused: ${lines(new RegExp(`${refusal.source}|Load key`))} ${byHand} If the key is locked, add it to your agent.`,
    );
  const missing =
    /(?<!s)sh:.* (not found|No such file|Permission denied|cannot execute)|env: .*No such file|[Uu]nknown command: |Plugin is not found/;
  if (missing.test(said))
    return new HostError(
      "TOOL_MISSING",
      `The ProxyCommand of ${destination} is missing, or cannot run: ${lines(missing)}. Install it, make it executable, or correct the PATH.`,
    );
  if (wantsSignIn(said))
    return new HostError(
      "LOGIN_REFUSED",
      `The way to ${destination} wants a sign-in: ${inOneLine(said, KEPT_CHARACTERS)} Sign in by hand first. ${byHand}`,
    );
  const isDrop =
    /^(kex_exchange_identification|Connection (closed|reset) by)/m.test(said) &&
    !/connect to host|open failed|resolve/.test(said);
  const Kind = /Unable to negotiate|administratively prohibited/.test(said) ? Hopeless : isDrop ? Dropped : HostError;
  return new Kind("UNREACHABLE", `Could not reach ${destination}: ${inOneLine(said)} ${byHand}`);
}
