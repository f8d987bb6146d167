// Tells from a program's words that it wants something of a person.
import { HostError, inOneLine } from "../error";

/** How long such words must stand before they count. */
export const PROMPT_SECONDS = 5;

const QUESTION =
  /(\?|[[(]y(es)?\/no?[\])]:?|\b(pass(word|phrase|code)|code|token|otp|pin|user ?name|enter)\b.*:|press (enter|return|any key).*) *$/i;
/** A server's banner also speaks of logins, so these are narrow. */
const SIGN_IN = [
  /\b(token|session|credentials?|certificate)\b.{0,60}\bexpired|expired.?(token|session|credential|certificate)/i,
  /\bnot (logged|signed) in\b|reauthenticat|(unable to locate|no valid|invalid) credentials/i,
  /\b(auth|sso|az|tsh|access) login\b/i,
  /\b(sign[ -]?in|log[ -]?in|authenticate|browser)\b[^]{0,200}https?:\/\/|https?:\/\/[^]{0,200}\benter the code\b/i,
  /Confirm user presence/,
];

/** Whether an output ends in a question, with no newline after it. */
export function isQuestion(said: string): boolean {
  return QUESTION.test(said);
}

export function wantsSignIn(said: string): boolean {
  return SIGN_IN.some((words) => words.test(said));
}

export function noAnswer(seconds: number, said: string): HostError {
  return new HostError(
    "TIMEOUT",
    `The command gave no shell in ${seconds} s, and said: ${inOneLine(said)} It must ask nothing, so sign in by hand first.`,
  );
}
