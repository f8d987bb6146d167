import { execFile } from "node:child_process";
import { promisify } from "node:util";
import type { SystemSshConnection } from "../connection";
import { Hopeless, inOneLine } from "../error";
import { projectFolder } from "../project";
import { cannotStart } from "./child";

const TAKES_VALUE = /[BbcDEeFIiJLlmOoPpQRSWw]/;
/** These choose another job for ssh than a login, or hide why it failed. */
const RESERVED = /[EfGMOQqSsVWy]/;

/** The first value that ssh is given wins, so these override the user's. */
const OVERRIDES = [
  "BatchMode=yes",
  "ControlMaster=yes",
  "ControlPersist=no",
  "RemoteCommand=none",
  "RequestTTY=no",
  "ClearAllForwardings=yes",
  "PermitLocalCommand=no",
  "LogLevel=INFO",
].flatMap((option) => ["-o", option]);

/** What is wrong with `args`. A stray word would become the destination, and an open option would swallow the `--`. */
export function problemIn(args: readonly string[]): string | undefined {
  for (let index = 0; index < args.length; index++) {
    const word = args[index] ?? "";
    if (!/^-\w/.test(word))
      return `must hold only options, each word apart, as in ["-p", "2222"]. Word ${index + 1} is none.`;
    const valueAt = word.search(TAKES_VALUE);
    const [reserved] = RESERVED.exec(valueAt < 0 ? word : word.slice(0, valueAt + 1)) ?? [];
    if (reserved)
      return `cannot have -${reserved}: the session, its log and its control socket are set up for you. Drop it.`;
    if (valueAt === word.length - 1 && ++index === args.length)
      return `ends with -${word.slice(-1)}, which needs a value.`;
  }
  return undefined;
}

export interface LoginPlan {
  /** For the master, and for each session on it. */
  options: string[];
  sessionOptions: string[];
  /** Whom a login dials first. */
  firstHop: string;
}

/** Asks ssh what its config makes of a destination, which dials nothing. */
export async function planLogin({ ssh, args = [] }: SystemSshConnection, seconds: number): Promise<LoginPlan> {
  const options = [...OVERRIDES, "-N", ...args];
  const terms = { cwd: projectFolder(), timeout: seconds * 1000 };
  const { stdout } = await promisify(execFile)("ssh", ["-G", ...options, "--", ssh], terms).catch(
    (error: NodeJS.ErrnoException & { stderr?: string }) => {
      if (typeof error.code === "string") throw cannotStart("ssh", error);
      const said = inOneLine(error.stderr ?? "");
      throw new Hopeless(
        "UNREACHABLE",
        `ssh will not dial ${ssh}: ${said}. Correct the connection, or your ssh config.`,
      );
    },
  );
  const setting = (name: string) => new RegExp(`^${name} (?!none$|0$)(.*)`, "m").exec(stdout)?.[1];
  if (!setting("connecttimeout")) options.push("-o", "ConnectTimeout=15");
  if (!setting("serveraliveinterval")) options.push("-o", "ServerAliveInterval=10");
  // An older ssh does not know this option, and then does not list it.
  if (setting("forkafterauthentication") === "yes") options.unshift("-o", "ForkAfterAuthentication=no");
  return {
    options,
    sessionOptions: [...stdout.matchAll(/^sendenv (.*)/gm)].flatMap(([, name]) => ["-o", `SendEnv=${name}`]),
    firstHop: setting("proxyjump")?.split(",")[0] ?? setting("proxycommand") ?? setting("hostname") ?? ssh,
  };
}
