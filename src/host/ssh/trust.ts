import { addressOf, type SshConnection } from "../connection";
import { HostError, USE_SSH } from "../error";
import { fingerprint, keyMismatch, parseKey } from "./host-key";
import { knownHost } from "./known-hosts";

/** Which keys a host may show. */
export interface Trust {
  /** A server shows one key, so it is asked for the types of these first. */
  expected: string[];
  /** Gives the reason to refuse a key. */
  judge(key: string): HostError | undefined;
}

/** `firstSeen` is the key that the stack or this run has for the address. */
export async function trustFor(connection: SshConnection, firstSeen: string | undefined): Promise<Trust> {
  const { host, port = 22, hostKey, hostKeyCheck = "first-use" } = connection;
  if (hostKeyCheck === "off" && !hostKey) return { expected: [], judge: () => undefined };
  const address = addressOf(connection);
  const known = await knownHost(host, port);
  const unknown = () =>
    new HostError(
      "HOST_KEY_UNKNOWN",
      known.hasAuthority
        ? `known_hosts has only a @cert-authority for ${address}, and the built-in client cannot check certificates. ${USE_SSH}`
        : `known_hosts has no key for ${address}. Log in once with ssh to add it, or give hostKey.`,
    );
  const [keys, source] = hostKey
    ? [[parseKey(hostKey) ?? hostKey], "hostKey"]
    : hostKeyCheck === "known-hosts"
      ? [known.keys, "known_hosts"]
      : [firstSeen ? [firstSeen] : undefined, "the state"];
  if (keys?.length === 0 && known.revoked.length === 0) throw unknown();

  return {
    expected: keys ?? known.keys,
    judge(key) {
      if (known.revoked.includes(key)) {
        const message = `${address} shows the host key ${fingerprint(key)}, which known_hosts marks as @revoked. Give the machine a new key.`;
        return new HostError("HOST_KEY_MISMATCH", message);
      }
      if (!keys || keys.map(fingerprint).includes(fingerprint(key))) return undefined;
      return keys.length > 0 ? keyMismatch(address, key, keys, source) : unknown();
    },
  };
}
