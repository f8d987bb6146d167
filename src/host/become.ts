import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { quote } from "shlex";
import { type Access, type BecomeOptions, becomeOf, loginUserOf, secondsOf } from "./access";
import { addressOf } from "./connection";
import { connectionLost, HostError, inOneLine, noShell, silence } from "./error";
import type { Passwords } from "./passwords";
import type { Channel, Transport } from "./transport";

const WRONG_PASSWORD = "sudo refused the password. Correct become.password.";
const KILL_SECONDS = 3;

/** How a talk with sudo or doas ended, and what had been said by then. */
interface Talk {
  end: "ready" | "asked again" | "exited" | "cut" | "silent";
  /** Sudo's process. Undefined if `sh` never ran. */
  pid: string | undefined;
  hasAsked: boolean;
  stdout: string;
  stderr: string;
}

/** Turns a running shell into another user's, if `access` says so. */
export async function become(channel: Channel, access: Access, transport: Transport, passwords: Passwords) {
  const { user, password, method = "sudo" } = becomeOf(access) ?? {};
  if (user === undefined) return;
  const failure = (cause: string) => new HostError("BECOME_FAILED", `Could not become ${user}: ${cause}`);
  const verdict =
    password === undefined
      ? () => {}
      : await passwords.claim("sudo", addressOf(access.connection), loginUserOf(access), password);
  if (!verdict) throw failure(WRONG_PASSWORD);

  const { end, pid, hasAsked, stdout, stderr } = await talk(channel, { method, user, password }, secondsOf(access));
  const isWrong = hasAsked && (end === "asked again" || /incorrect|authentication fail/i.test(stderr));
  // A password that got no answer in time may well have been counted as a failure.
  verdict(end === "ready" || (isWrong || (hasAsked && end === "silent") ? false : undefined));
  if (end === "ready") return;
  if (end === "asked again" && pid) await kill(pid, channel, transport);
  if (isWrong) throw failure(WRONG_PASSWORD);
  if (end !== "exited") throw end === "cut" ? connectionLost() : silence(secondsOf(access));
  throw pid ? failure(explain(method, stderr)) : noShell(`${stdout} ${stderr}`);
}

/** The password is sent only once sudo has asked for it, so it can never reach a shell. */
function talk(
  channel: Channel,
  { method, user, password }: BecomeOptions & { user: string },
  seconds: number,
): Promise<Talk> {
  const token = randomBytes(12).toString("hex");
  const [prompt, ready] = [`${token}-password`, `${token}-ready`];
  const asking = password === undefined ? "-n" : `-S -p ${prompt}`;

  return new Promise((resolve) => {
    let [stdout, stderr, hasAsked] = ["", "", false];
    const timer = setTimeout(() => finish("silent"), seconds * 1000);
    const finish = (end: Talk["end"]) => {
      clearTimeout(timer);
      channel.stdout.off("data", onOutput);
      channel.stderr.off("data", onError);
      const pid = new RegExp(`${token}-(\\d+)\n`).exec(stdout)?.[1];
      resolve({ end, pid, hasAsked, stdout: stdout.slice(0, 500), stderr });
    };
    const onOutput = (chunk: Buffer) => {
      stdout += chunk.toString();
      if (stdout.includes(`${ready}\n`)) finish("ready");
    };
    const onError = (chunk: Buffer) => {
      stderr += chunk.toString();
      if (!stderr.includes(prompt)) return;
      stderr = stderr.slice(stderr.indexOf(prompt) + prompt.length);
      if (hasAsked) return finish("asked again");
      hasAsked = true;
      channel.stdin.write(`${password}\n`);
    };
    channel.stdout.on("data", onOutput);
    channel.stderr.on("data", onError);
    void channel.ended.then((exited) => finish(exited ? "exited" : "cut"));
    // -k ignores a remembered password, so that every login proves the same thing.
    const start = method === "doas" ? "doas -n" : `sudo -H -k ${asking}`;
    const command = `${start} -u ${quote(user)} -- sh -c 'echo ${ready}; exec sh'`;
    channel.stdin.write(`echo ${token}-$$; exec ${command}\n`);
  });
}

/** At a second prompt, PAM counts an end of input as one more failure, and any signal that sudo can catch too. */
async function kill(pid: string, channel: Channel, transport: Transport): Promise<void> {
  const killing = transport.open(KILL_SECONDS).then((other) => {
    other?.stdin.on("error", () => {}).end(`kill -9 ${pid}\n`);
    other?.stdout.resume();
    channel.stdout.resume();
    return other && channel.ended;
  });
  await Promise.race([killing.catch(() => {}), sleep(KILL_SECONDS * 1000, undefined, { ref: false })]);
}

function explain(method: string, stderr: string): string {
  if (!/(password|authentication|authorization)( is)? required/i.test(stderr))
    return `${inOneLine(stderr)}. The login user needs ${method}, and the right to run sh through it without a terminal.`;
  return method === "doas"
    ? "doas wants a password, which it reads only from a terminal. Add nopass to its rule."
    : "sudo wants a password. Give become: { password }, or allow NOPASSWD in sudoers.";
}
