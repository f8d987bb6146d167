import type { AnyAuthMethod } from "ssh2";
import { addressOf, type SshConnection, userOf } from "../connection";
import { Hopeless, HostError, USE_SSH } from "../error";
import type { Passwords, Verdict } from "../passwords";
import { AgentKey, methodsOf } from "./agent";
import type { AgentKeys, Method } from "./credentials";

const NAMES: Partial<Record<Method["type"], string>> = {
  publickey: "the private key",
  password: "the password",
  "agent keys": "the SSH agent",
};

/**
 * Offers one dial's methods in turn. One that the server does not want yet waits, for it may want two. The password has
 * two methods, and once a server has judged it, the other is left out.
 */
export class Login {
  private readonly left: Method[];
  private readonly user: string;
  private last: AnyAuthMethod | undefined;
  private verdict: Verdict | undefined;
  private deadAgent: string | undefined;
  private isHalfway = false;
  private isPasswordWrong = false;
  private isOver = false;

  constructor(
    private readonly connection: SshConnection,
    private readonly methods: readonly Method[],
    private readonly passwords: Passwords,
  ) {
    this.user = userOf(connection);
    // The answer to an agent's key is not passed on, so "none" first asks what the server wants.
    const isBlind = methods.length === 0 || (methods.length > 1 && methods[0]?.type === "agent keys");
    this.left = isBlind ? [{ type: "none", username: this.user }, ...methods] : [...methods];
  }

  /** `offered` and `wasAccepted` are the server's answer to the method before; null before the first. */
  async next(offered: readonly string[] | null, wasAccepted: boolean | null): Promise<AnyAuthMethod | false> {
    const { last, left } = this;
    // ssh2 does not pass on the answer to an agent's key.
    const hasSigned = last?.type === "agent" && last.agent instanceof AgentKey && last.agent.hasSigned;
    const isOffered = ({ type }: Method) =>
      !offered || hasSigned || offered.includes(type.startsWith("agent") ? "publickey" : type);
    const wasTooEarly = last && !wasAccepted && !isOffered(last);
    this.judge(wasAccepted || (wasTooEarly ? undefined : false));
    if (wasTooEarly) left.unshift(last);
    this.isHalfway ||= hasSigned || wasAccepted === true;
    // After one key, a password is likelier to be wanted than another key.
    if (hasSigned) left.sort((a, b) => Number(isPassword(b)) - Number(isPassword(a)));

    for (let method; (method = left.find(isOffered));) {
      const index = left.indexOf(method);
      left.splice(index, 1);
      if (method.type === "agent keys") left.splice(index, 0, ...(await this.keysOf(method)));
      else if (!isPassword(method) || (await this.maySendPassword())) return (this.last = method);
    }
    return false;
  }

  /** The dial has ended. A password that got no answer may well have been counted as a failure. */
  end(isIn: boolean): void {
    this.isOver = true;
    this.judge(isIn);
  }

  refusal(): HostError {
    const tried = this.methods.flatMap(({ type }) => NAMES[type] ?? []);
    if (tried.length === 0) return this.refused("Give privateKey, privateKeyPath or password, or start an SSH agent.");
    return this.refused(
      this.isHalfway
        ? "It accepted a first step, and wants a second. Give both a key and the right password."
        : `Tried ${tried.join(" and ")}. Check connection.user and the credentials. The built-in client shows no certificate, ` +
            `uses no hardware key and reads no ~/.ssh/config. ${USE_SSH}`,
    );
  }

  tooManyTries(): HostError {
    if (this.isPasswordWrong && this.isHalfway) return this.refusal();
    return this.refused(
      "It hung up after too many authentication failures, as when an agent holds many keys. " +
        "Pick the right one: give its file, or its .pub file, as privateKeyPath.",
      Hopeless,
    );
  }

  private refused(why: string, Kind = HostError): HostError {
    const password = this.isPasswordWrong ? " The password was wrong." : "";
    const agent = this.deadAgent
      ? `The SSH agent at ${this.deadAgent} does not answer: start it, or correct its path. `
      : "";
    return new Kind(
      "LOGIN_REFUSED",
      `${addressOf(this.connection)} refused the login of ${this.user}. ${agent}${why}${password}`,
    );
  }

  /** A dead agent is no reason to stop: the other methods may work. */
  private async keysOf(agent: AgentKeys): Promise<Method[]> {
    const methods = await methodsOf(agent, this.user);
    if (!methods) this.deadAgent = agent.socket;
    return methods ?? [];
  }

  private async maySendPassword(): Promise<boolean> {
    const { password = "" } = this.connection;
    this.verdict = await this.passwords.claim("ssh", addressOf(this.connection), this.user, password);
    this.isPasswordWrong ||= !this.verdict;
    if (this.isOver) this.judge(undefined);
    return this.verdict !== undefined;
  }

  private judge(isRight: boolean | undefined): void {
    this.isPasswordWrong ||= this.verdict !== undefined && isRight === false;
    this.verdict?.(isRight);
    this.verdict = undefined;
  }
}

function isPassword({ type }: Method): boolean {
  return type === "password" || type === "keyboard-interactive";
}
