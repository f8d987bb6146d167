/** How to reach a machine over SSH. Any connection of `@pulumi/command` fits. */
export interface SshConnection {
  /**
   * The machine's name or address.
   * @example host: server.publicIp
   */
  host: string;
  /**
   * The port that its SSH server listens on.
   * @default 22
   * @example port: 2222
   */
  port?: number;
  /**
   * The user to log in as.
   * @default "root"
   * @example user: "admin"
   */
  user?: string;
  /**
   * The user's password, also given to keyboard-interactive prompts. Always saved as a secret.
   * @example password: config.requireSecret("password")
   */
  password?: string;
  /**
   * The text of a private key, in OpenSSH, PEM or PKCS#8 form. Always saved as a secret. Certificates are not supported.
   * @example privateKey: key.privateKeyOpenssh
   */
  privateKey?: string;
  /**
   * A private key's file on the machine that runs Pulumi, in place of `privateKey`. It keeps the key out of state.
   * @example privateKeyPath: "~/.ssh/id_ed25519"
   */
  privateKeyPath?: string;
  /**
   * The passphrase of an encrypted private key. Always saved as a secret.
   * @example privateKeyPassword: config.requireSecret("passphrase")
   */
  privateKeyPassword?: string;
  /**
   * The socket of an SSH agent, which is tried after the key and the password.
   * @default the SSH_AUTH_SOCK environment variable
   * @example agentSocketPath: "/run/user/1000/ssh-agent.sock"
   */
  agentSocketPath?: string;
  /**
   * The public key that the machine must show, or its `SHA256:` fingerprint. It wins over `hostKeyCheck`.
   * @example hostKey: "ssh-ed25519 AAAAC3Nz..."
   */
  hostKey?: string;
  /**
   * How to trust the machine when there is no `hostKey`. `"first-use"` saves its key in state and checks it from then
   * on. `"known-hosts"` looks in `~/.ssh/known_hosts` and `/etc/ssh/ssh_known_hosts`. `"off"` accepts any key.
   * @default "first-use"
   * @example hostKeyCheck: "known-hosts"
   */
  hostKeyCheck?: "first-use" | "known-hosts" | "off";
  /**
   * How many times a write dials a machine that does not answer yet; -1 for no limit. A preview dials once.
   * @default 10
   * @example dialErrorLimit: 30
   */
  dialErrorLimit?: number;
  /**
   * Seconds allowed for each dial, login included.
   * @default 15
   * @example perDialTimeout: 5
   */
  perDialTimeout?: number;
  /**
   * A bastion to go through, with its own login. It can have a `proxy` too.
   * @example proxy: { host: "bastion.example.com", user: "jump" }
   */
  proxy?: SshConnection;
}

/** Whom to become with sudo. */
export interface BecomeOptions {
  /**
   * The user to act as.
   * @default "root"
   * @example user: "postgres"
   */
  user?: string;
  /**
   * The login user's password, if sudo asks for it. Always saved as a secret.
   * @example password: config.requireSecret("sudoPassword")
   */
  password?: string;
}

export interface LoginOptions {
  /**
   * The machine: an SSH connection, or `"local"` for the one that runs Pulumi.
   * @example connection: { host: "192.0.2.10", user: "admin" }
   */
  connection: "local" | SshConnection;
  /**
   * Works through sudo, as root or as another user.
   * @default false
   * @example become: true
   */
  become?: boolean | BecomeOptions;
  /**
   * Seconds allowed for each step on the host, hooks included.
   * @default 120
   * @example timeout: 30
   */
  timeout?: number;
}

/** How hard to try. A failure is remembered, and only a more patient caller tries again. */
export const Patience = {
  /** One dial. */
  Glance: 0,
  /** One dial, even if a glance has failed: an earlier step may have changed things. */
  Again: 1,
  /** Up to `dialErrorLimit` dials. */
  Wait: 2,
} as const;
export type Patience = (typeof Patience)[keyof typeof Patience];

/** Host keys by `addressOf`. */
export type HostKeys = Readonly<Record<string, string>>;

export interface Access extends LoginOptions {
  patience: Patience;
  /** The keys that were seen on first use. */
  savedKeys?: HostKeys;
}

export function secondsOf({ timeout = 120 }: LoginOptions): number {
  return Math.ceil(timeout);
}

export function becomeOf({ become }: LoginOptions): (BecomeOptions & { user: string }) | undefined {
  return become ? { user: "root", ...(become === true ? {} : become) } : undefined;
}

export function loginUserOf({ connection }: LoginOptions): string {
  return connection === "local" ? "" : (connection.user ?? "root");
}

/** Where a machine is dialled. The same private address behind another bastion is another place. */
export function addressOf(connection: LoginOptions["connection"]): string {
  if (connection === "local") return connection;
  const { host, port = 22, proxy } = connection;
  const address = port === 22 ? host : `${host.includes(":") ? `[${host}]` : host}:${port}`;
  return proxy ? `${address} via ${addressOf(proxy)}` : address;
}

/** Whether the only check of a host is the key that was seen first. */
export function trustsFirstUse({ hostKey, hostKeyCheck = "first-use" }: SshConnection): boolean {
  return !hostKey && hostKeyCheck === "first-use";
}
