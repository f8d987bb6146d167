import { existsSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Tell } from "../dialling";
import { connectionLost, noShell } from "../error";
import type { Channel, Transport } from "../transport";
import { awaitShell, channelOf, type Child, start } from "./child";
import { isQuestion, KEPT_CHARACTERS, noAnswer, PROMPT_SECONDS, signInNotice, wantsSignIn } from "./prompts";
import type { LoginPlan } from "./ssh-arguments";
import { failureOf } from "./ssh-failure";

/**
 * Runs the master, and ends it with all that it started when its input closes: also if this process is killed.
 * ssh can miss a TERM just after its login.
 */
const KEEPER = `exec 3<&0; folder=$1; shift
{ read -r _ <&3; rm -rf -- "$folder"; trap '' TERM; kill -TERM -$$; sleep 1; kill -KILL -$$; } >/dev/null 2>&1 &
exec "$@" </dev/null 3<&-`;
/** So a session cannot dial by itself if the master has gone. The master's config decides on -A. */
const UNCONFIGURED = ["-F", "/dev/null", "-o", "ProxyCommand=false", "-TA"];
/** ssh's own exit status, which it also gives for a shell that a signal has ended. */
const SSH_FAILED = 255;

/** One login by the user's own ssh: a master connection of ours alone, so that it proves what a new login would. */
export class SystemSsh implements Transport {
  readonly keys = {};
  isAlive = true;
  private said = "";
  private saidAt = Infinity;
  private readonly socket: string;
  private readonly master: Child;

  private constructor(
    destination: string,
    private readonly plan: LoginPlan,
  ) {
    const folder = socketFolder();
    this.socket = join(folder, "s");
    const askpass = { SSH_ASKPASS: join(__dirname, "askpass.sh"), SSH_ASKPASS_REQUIRE: "force" };
    const ssh = ["ssh", ...plan.options, "-S", this.socket, "--", destination];
    this.master = start(["sh", "-c", KEEPER, "sh", folder, ...ssh], { env: { ...process.env, ...askpass } });
    this.master.stdout.resume();
    this.master.stderr.on("data", (chunk: Buffer) => {
      this.said = (this.said + chunk.toString()).slice(-KEPT_CHARACTERS);
      this.saidAt = Date.now();
    });
    this.master.on("error", () => this.close()).on("exit", () => this.close());
  }

  static async logIn(destination: string, plan: LoginPlan, seconds: number, tell: Tell): Promise<SystemSsh> {
    const login = new SystemSsh(destination, plan);
    const silent = new Promise((resolve) => login.master.on("close", resolve));
    const deadline = Date.now() + seconds * 1000;
    for (let hasTold = false; login.isAlive && Date.now() < deadline; await sleep(10)) {
      if (existsSync(login.socket)) return login;
      if (Date.now() - login.saidAt < PROMPT_SECONDS * 1000) continue;
      if (isQuestion(login.said)) {
        login.close();
        throw noAnswer(PROMPT_SECONDS, login.said);
      }
      if (!hasTold && (hasTold = wantsSignIn(login.said))) tell(destination, signInNotice(login.said));
    }
    if (login.isAlive) login.said += `no login in ${seconds} s (timeout)`;
    login.close();
    await Promise.race([silent, sleep(1000, undefined, { ref: false })]);
    throw failureOf(destination, login.said);
  }

  async open(seconds: number): Promise<Channel | undefined> {
    const child = start(["ssh", ...UNCONFIGURED, ...this.plan.sessionOptions, "-S", this.socket, "x", "exec sh"]);
    const channel = channelOf(child, (status) => status === SSH_FAILED || status === null);
    const exit = await awaitShell(child, seconds);
    if (!exit) return channel;
    if (/Session open refused/.test(exit.said)) return undefined;
    if (exit.status !== SSH_FAILED || /exec request failed/.test(exit.said)) throw noShell(exit.said);
    this.close();
    throw connectionLost();
  }

  close(): void {
    this.isAlive = false;
    this.master.stdin.end();
  }
}

/** A socket's path has room for about 100 bytes, and ssh expands a % in it. */
function socketFolder(): string {
  const usual = tmpdir();
  const fits = Buffer.byteLength(usual) <= 60 && !/[%$]/.test(usual) && existsSync(usual);
  return mkdtempSync(join(fits ? usual : "/tmp", "lineinfile-"));
}
