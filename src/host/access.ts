import { type Connection, isBuiltIn, userOf } from "./connection";

/** Whom to become, and how. */
export interface BecomeOptions {
  /**
   * The program that does it. doas reads a password only from a terminal, so its rule must say `nopass`.
   * @default "sudo"
   * @example method: "doas"
   */
  method?: "sudo" | "doas";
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
   * The machine: `{ host }` for the built-in SSH client, `{ ssh }` for your own, `{ command }` for a container, or
   * `"local"` for the one that runs Pulumi.
   * @example connection: { host: "192.0.2.10", user: "admin" }
   */
  connection: Connection;
  /**
   * Works through sudo or doas, as root or as another user.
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
  return isBuiltIn(connection) ? userOf(connection) : "";
}
