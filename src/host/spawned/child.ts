import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { HostError, silence } from "../error";
import { projectFolder } from "../project";
import type { Channel } from "../transport";
import { isQuestion, KEPT_CHARACTERS, noAnswer, PROMPT_SECONDS, signInNotice, wantsSignIn } from "./prompts";

export type Child = ChildProcessWithoutNullStreams;

/** How a program ended that was to give a shell. */
export interface Exit {
  status: number | null;
  said: string;
}

/** Detached, so that a Ctrl-C meant for Pulumi cannot stop a write halfway, and no prompt finds a terminal. */
export function start(
  [program = "", ...args]: readonly string[],
  { env = process.env, cwd = projectFolder() } = {},
): Child {
  const child = spawn(program, args, { detached: true, cwd, env });
  child.stdin.on("error", () => {});
  return child;
}

/** `isCut` tells from an exit status that it was the connection which went. */
export function channelOf(child: Child, isCut: (status: number | null) => boolean = () => false): Channel {
  const ended = new Promise<boolean>((resolve) =>
    child.on("error", () => resolve(true)).on("close", (status) => resolve(!isCut(status))),
  );
  const { stdin, stdout, stderr } = child;
  return { stdin, stdout, stderr, ended, close: () => stdin.end() };
}

/** Waits for a shell to answer through a program. Gives how that ended, if it did so first. */
export function awaitShell(child: Child, seconds: number, tell?: (notice: string) => void): Promise<Exit | undefined> {
  const token = randomBytes(8).toString("hex");
  let [stdout, stderr] = ["", ""];
  let timer: NodeJS.Timeout | undefined;
  return new Promise<Exit | undefined>((resolve, reject) => {
    const giveUp = (error: HostError) => {
      killGroup(child);
      reject(error);
    };
    const said = () => `${stdout}\n${stderr}`;
    const wait = (waited: number) => {
      const isAsking = [stdout, stderr].some(isQuestion);
      if (waited >= seconds || isAsking) return giveUp(said().trim() ? noAnswer(waited, said()) : silence(seconds));
      if (tell && wantsSignIn(said())) {
        tell(signInNotice(said()));
        tell = undefined;
      }
      const more = Math.min(PROMPT_SECONDS, seconds - waited);
      timer = setTimeout(wait, more * 1000, waited + more);
    };
    wait(0);
    child.on("error", (error) => reject(cannotStart(child.spawnfile, error)));
    const end = (status: number | null) => resolve({ status, said: said() });
    // What a failed program has started may hold its output open.
    child.on("close", end).on("exit", (status) => status && setTimeout(end, 1000, status).unref());
    child.stderr.on("data", (chunk: Buffer) => (stderr = (stderr + chunk.toString()).slice(-KEPT_CHARACTERS)));
    child.stdout.on("data", function listen(chunk: Buffer) {
      stdout = (stdout + chunk.toString()).slice(-KEPT_CHARACTERS);
      const hasNoTerminal = new RegExp(`${token}(\\d)\\s`).exec(stdout)?.[1];
      if (hasNoTerminal === undefined) return;
      child.stdout.off("data", listen);
      if (hasNoTerminal === "1") resolve(undefined);
      else
        giveUp(
          new HostError("LOGIN_REFUSED", "The shell has a terminal, which would alter the file's bytes. Drop -t."),
        );
    });
    child.stdin.write(`[ -t 0 ] || [ -t 1 ]; echo ${token}$?\n`);
  }).finally(() => clearTimeout(timer));
}

export function cannotStart(program: string, { code }: NodeJS.ErrnoException): HostError {
  const cause = code === "ENOENT" ? "was not found" : `could not be started (${code})`;
  return new HostError(
    "TOOL_MISSING",
    `The program ${program} ${cause} on the machine that runs Pulumi. Install it, or correct the PATH.`,
  );
}

function killGroup({ pid }: Child): void {
  try {
    if (pid) process.kill(-pid);
  } catch {
    // It has ended.
  }
}
