import { randomBytes } from "node:crypto";
import { quote } from "shlex";
import type { BecomeOptions } from "./access";
import { connectionLost, HostError, silence } from "./error";
import type { Channel } from "./transport";

/**
 * Turns a running shell into another user's. The password is sent only once sudo has asked for it, so it can never
 * reach a shell, and a second prompt means that it was wrong.
 */
export function sudo(channel: Channel, { user, password }: BecomeOptions & { user: string }, seconds: number) {
  const token = randomBytes(12).toString("hex");
  const [prompt, ready] = [`${token}-password`, `${token}-ready`];
  const asking = password === undefined ? "-n" : `-S -p ${prompt}`;
  const failure = (cause: string) => new HostError("BECOME_FAILED", `Could not become ${user}: ${cause}`);

  return new Promise<void>((resolve, reject) => {
    let [stdout, stderr, prompts] = ["", "", 0];
    const timer = setTimeout(() => finish(silence(seconds)), seconds * 1000);
    const finish = (error?: HostError) => {
      clearTimeout(timer);
      channel.stdout.off("data", onOutput);
      channel.stderr.off("data", onError);
      if (error) reject(error);
      else resolve();
    };
    const onOutput = (chunk: Buffer) => {
      stdout += chunk.toString();
      if (stdout.includes(`${ready}\n`)) finish();
    };
    const onError = (chunk: Buffer) => {
      stderr += chunk.toString();
      if (!stderr.includes(prompt)) return;
      stderr = stderr.slice(stderr.indexOf(prompt) + prompt.length);
      if (++prompts === 1) channel.stdin.write(`${password}\n`);
      else finish(failure("sudo refused the password. Correct become.password."));
    };
    channel.stdout.on("data", onOutput);
    channel.stderr.on("data", onError);
    void channel.ended.then((exited) => finish(exited ? failure(explain(stderr)) : connectionLost()));
    // -k ignores a remembered password, so that every login proves the same thing.
    channel.stdin.write(`exec sudo -H -k ${asking} -u ${quote(user)} -- sh -c 'echo ${ready}; exec sh'\n`);
  });
}

function explain(stderr: string): string {
  if (/password is required|authentication is required/i.test(stderr)) {
    return "sudo wants a password. Give become: { password }, or allow NOPASSWD in sudoers.";
  }
  const said = stderr.replace(/\s+/g, " ").trim().slice(-500) || "sudo gave no reason";
  return `${said}. The login user needs sudo, and the right to run sh through it without a terminal.`;
}
