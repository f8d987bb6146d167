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
   * The text of a private key, in OpenSSH, PEM or PKCS#8 form. Always saved as a secret. For a certificate, use `{ ssh }`.
   * @example privateKey: key.privateKeyOpenssh
   */
  privateKey?: string;
  /**
   * A private key's file on the machine that runs Pulumi, in place of `privateKey`. It keeps the key out of state.
   * A `.pub` file, or an encrypted key with no `privateKeyPassword`, picks that identity from the agent.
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

/** How to reach a machine with your own `ssh`, its config and its trust. */
export interface SystemSshConnection {
  /**
   * The destination, as you would give it to `ssh`.
   * @example ssh: "web1"
   */
  ssh: string;
  /**
   * Options that go before the destination. No shell parses them. `-E -f -G -M -O -Q -q -S -s -V -W -y` are refused.
   * @example args: ["-p", "2222"]
   */
  args?: readonly string[];
}

/** How to reach a container, a pod or a chroot. */
export interface CommandConnection {
  /**
   * A program and its arguments, which give a shell on standard input and output once `sh` is appended. No shell parses them.
   * @example command: ["docker", "exec", "-i", "app"]
   */
  command: readonly string[];
}

/** One that is made by a program on the machine that runs Pulumi. It shows us no host key. */
export type SpawnedConnection = SystemSshConnection | CommandConnection;
export type Connection = "local" | SshConnection | SpawnedConnection;

export function isBuiltIn(connection: Connection | undefined): connection is SshConnection {
  return typeof connection === "object" && "host" in connection;
}

export function isSpawned(connection: Connection): connection is SpawnedConnection {
  return connection !== "local" && !isBuiltIn(connection);
}

export function userOf({ user = "root" }: SshConnection): string {
  return user;
}

/** Where a machine is dialled. The same private address behind another bastion is another place. */
export function addressOf(connection: Connection): string {
  if (connection === "local") return connection;
  if (isSpawned(connection))
    return JSON.stringify("ssh" in connection ? [connection.args ?? [], connection.ssh] : connection.command);
  const { host, port = 22, proxy } = connection;
  const address = port === 22 ? host : `${host.includes(":") ? `[${host}]` : host}:${port}`;
  return proxy ? `${address} via ${addressOf(proxy)}` : address;
}

/** What messages call a machine. Options are left out, because one may hold a token. */
export function nameOf(connection: Connection): string {
  if (!isSpawned(connection)) return addressOf(connection);
  if ("ssh" in connection) return connection.ssh;
  const [program = "", ...words] = connection.command;
  const plain = words.filter(
    (word, index) => /^[^-=\s][^=\s]*$/.test(word) && !/^--[^=]+$/.test(words[index - 1] ?? ""),
  );
  return [program.replace(/.*\//, ""), ...plain.slice(-1)].join(" ");
}

/** Whether the only check of a host is the key that was seen first. */
export function trustsFirstUse({ hostKey, hostKeyCheck = "first-use" }: SshConnection): boolean {
  return !hostKey && hostKeyCheck === "first-use";
}
