import { createHmac } from "node:crypto";
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { parseKey } from "./host-key";

/** The keys that OpenSSH's files hold for a host, less the revoked ones. */
export async function knownKeys(host: string, port: number): Promise<string[]> {
  const name = (port === 22 ? host : `[${host}]:${port}`).toLowerCase();
  const files = [join(homedir(), ".ssh", "known_hosts"), "/etc/ssh/ssh_known_hosts"];
  const texts = await Promise.all(files.map((file) => readFile(file, "utf8").catch(() => "")));
  const entries = texts
    .flatMap((text) => text.split("\n"))
    .flatMap((line) => {
      const [, marker, hosts = "", rest = ""] = /^\s*(?:(@\S+)\s+)?([^#\s]\S*)\s+(.*)/.exec(line) ?? [];
      const key = matches(hosts, name) && parseKey(rest);
      return key ? [{ marker, key }] : [];
    });
  const revoked = entries.filter(({ marker }) => marker === "@revoked").map(({ key }) => key);
  return entries.filter(({ marker, key }) => !marker && !revoked.includes(key)).map(({ key }) => key);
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
