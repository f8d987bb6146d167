import type { AnyAuthMethod, AuthenticationType } from "ssh2";
import { addressOf, type SshConnection } from "../access";
import { HostError } from "../error";
import type { Passwords, Verdict } from "../passwords";

const NAMES: Partial<Record<AnyAuthMethod["type"], string>> = {
  publickey: "the private key",
  password: "the password",
  agent: "the SSH agent",
};

/** Offers one dial's methods in turn. The password has two, and once a server has judged it, the other is left out. */
export class Login {
  private readonly left: AnyAuthMethod[];
  private sent: { type: string; verdict: Verdict } | undefined;
  private isOver = false;

  constructor(
    private readonly connection: SshConnection,
    private readonly methods: readonly AnyAuthMethod[],
    private readonly passwords: Passwords,
  ) {
    this.left = methods.length > 0 ? [...methods] : [{ type: "none", username: connection.user ?? "root" }];
  }

  /** `offered` and `wasAccepted` are the server's answer to the method before; null before the first. */
  async next(
    offered: readonly AuthenticationType[] | null,
    wasAccepted: boolean | null,
  ): Promise<AnyAuthMethod | false> {
    const isOffered = (type: string) => !offered || offered.some((one) => one === type);
    this.judge(wasAccepted || (this.sent && isOffered(this.sent.type) ? false : undefined));
    for (let method; (method = this.left.shift());) {
      if (method.type !== "password" && method.type !== "keyboard-interactive") return method;
      if (!isOffered(method.type)) continue;
      const { user = "root", password = "" } = this.connection;
      const verdict = await this.passwords.claim("ssh", addressOf(this.connection), user, password);
      if (!verdict) continue;
      this.sent = { type: method.type, verdict };
      if (!this.isOver) return method;
      this.judge(undefined);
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
    return new HostError(
      "LOGIN_REFUSED",
      `${addressOf(this.connection)} refused the login of ${this.connection.user ?? "root"}. ` +
        (tried.length > 0
          ? `Tried ${tried.join(" and ")}. Check connection.user and the credentials; SSH certificates are not supported.`
          : "Give privateKey, privateKeyPath or password, or start an SSH agent."),
    );
  }

  private judge(isRight: boolean | undefined): void {
    this.sent?.verdict(isRight);
    this.sent = undefined;
  }
}
