// Tells from a program's words that it wants something of a person. A server's banner is among those words, and also
// speaks of logins, so the patterns are narrow.
import { HostError, inOneLine } from "../error";

/** How long such words must stand before they count. */
export const PROMPT_SECONDS = 5;
/** A sign-in's address can be long, and is of no use if it is cut. */
export const KEPT_CHARACTERS = 4000;

const SECRET = String.raw`(pass(word|phrase|code)|\b(enter|mfa|otp|verification)\b.*\b(code|token|pin)\b|\botp\b|\buser ?name\b)[^\n]*:`;
const QUESTIONS = [
  new RegExp(String.raw`${SECRET}\s*$`, "i"),
  /([[(]y(es)?\/no?[\])][:?]?|\b(do|are|would|continue|proceed|trust|accept)\b.*\?|press (enter|return|any key).*) *$/i,
];
const SIGN_IN = [
  new RegExp(String.raw`^(enter\b.*)?${SECRET}|not a (terminal|tty)|/dev/tty|non-interactive`, "im"),
  /\b(token|session|credentials?|cert(ificate)?|profile)\b.{0,60}\bexpired(?!.*refreshing)/i,
  /expired.?(token|session|credential|cert)|\btoken\b.{0,60}(is invalid|does not exist)/i,
  /\bnot (logged|signed) in\b|^logged out|reauthenticat|(unable to locate|no valid|invalid) credentials/im,
  /\b(auth|sso|az|tsh|access) login\b|\b(tap|touch) (any|your) .*key|confirm user presence/i,
  /\b(browser|to (sign in|log ?in|authenticate),|following (url|link))[^]{0,200}https?:\/\//i,
];
/** Whatever was said before these, the way was open up to a host that is down. */
const HOST_DOWN = /connect to host|open failed|Connection refused|No route to host|NotConnected|failed to connect/;

/** Whether an output ends in a question. */
export function isQuestion(said: string): boolean {
  return QUESTIONS.some((words) => words.test(said));
}

export function wantsSignIn(said: string): boolean {
  return SIGN_IN.some((words) => words.test(said)) && !HOST_DOWN.test(said);
}

/** For a request that the user can still meet, as in a browser. */
export function signInNotice(said: string): string {
  return `waiting for a sign-in: ${inOneLine(said, KEPT_CHARACTERS)}`;
}

export function noAnswer(seconds: number, said: string): HostError {
  return new HostError(
    "TIMEOUT",
    `The command gave no shell in ${seconds} s, and said: ${inOneLine(said, KEPT_CHARACTERS)} It must ask nothing, so sign in by hand first.`,
  );
}
