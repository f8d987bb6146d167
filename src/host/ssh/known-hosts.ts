import { createHmac } from "node:crypto";
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { parseKey } from "./host-key";

export interface KnownHost {
  /** Less the revoked ones. */
  keys: string[];
  revoked: string[];
  /** A certificate authority vouches for it. */
  hasAuthority: boolean;
  /** False if they are those of the bare name, which ssh falls back on when it has no entry with the port. */
  isExact: boolean;
}

/** What OpenSSH's files hold for a host. */
export async function knownHost(host: string, port: number): Promise<KnownHost> {
  const files = [join(homedir(), ".ssh", "known_hosts"), "/etc/ssh/ssh_known_hosts"];
  const texts = await Promise.all(files.map((file) => readFile(file, "utf8").catch(() => "")));
  const lines = texts.flatMap((text) => text.split("\n"));
  const entriesFor = (name: string) =>
    lines.flatMap((line) => {
      const [, marker, hosts = "", rest = ""] = /^\s*(?:(@\S+)\s+)?([^#\s]\S*)\s+(.*)/.exec(line) ?? [];
      const key = matches(hosts, name.toLowerCase()) && parseKey(rest);
      return key ? [{ marker, key }] : [];
    });
  const bare = entriesFor(host);
  const exact = port === 22 ? bare : entriesFor(`[${host}]:${port}`);
  const revoked = [...exact, ...bare].filter(({ marker }) => marker === "@revoked").map(({ key }) => key);
  const isExact = port === 22 || exact.some(({ marker }) => !marker);
  const keys = (isExact ? exact : bare)
    .filter(({ marker, key }) => !marker && !revoked.includes(key))
    .map(({ key }) => key);
  const hasAuthority = [...exact, ...bare].some(({ marker }) => marker === "@cert-authority");
  return { keys, revoked, isExact, hasAuthority };
}

function matches(hosts: string, name: string): boolean {
  const [, salt, hash] = /^\|1\|(.+)\|(.+)$/.exec(hosts) ?? [];
  if (salt) return createHmac("sha1", Buffer.from(salt, "base64")).update(name).digest("base64") === hash;
  const hits = hosts.split(",").filter((pattern) => {
    const literal = pattern.replace(/^!/, "").replace(/[\\^$.+()[\]{}|]/g, "\\$&");
    return new RegExp(`^${literal.replaceAll("*", ".*").replaceAll("?", ".")}$`, "i").test(name);
  });
  return hits.length > 0 && !hits.some((pattern) => pattern.startsWith("!"));
}
