import { createHash } from "node:crypto";
import type { ServerHostKeyAlgorithm } from "ssh2";
import { HostError } from "../error";

const FINGERPRINT = /^SHA256:[A-Za-z\d+/]{43}$/;

/** A key as `type base64`, from the bytes that a server sends. */
export function formatKey(blob: Buffer): string {
  return `${blob.toString("latin1", 4, 4 + blob.readUInt32BE(0))} ${blob.toString("base64")}`;
}

/** Finds the key in a line of a .pub or known_hosts file. A fingerprint is given back as it is. */
export function parseKey(text: string): string | undefined {
  if (FINGERPRINT.test(text.trim())) return text.trim();
  const base64 = text.split(/\s+/).find((word) => /^AAAA[A-Za-z\d+/]{40,}=*$/.test(word));
  const key = base64 && formatKey(Buffer.from(base64, "base64"));
  return key && /^(ssh-(ed25519|rsa|dss)|ecdsa-sha2-nistp\d+) /.test(key) ? key : undefined;
}

export function fingerprint(key: string): string {
  if (FINGERPRINT.test(key)) return key;
  const blob = Buffer.from(key.slice(key.indexOf(" ") + 1), "base64");
  return `SHA256:${createHash("sha256").update(blob).digest("base64").replace(/=+$/, "")}`;
}

export function typeOf(key: string): string | undefined {
  return FINGERPRINT.test(key) ? undefined : key.split(" ")[0];
}

/** Puts the types of the expected keys first, because a server shows only one of its keys. */
export function algorithmsFor(expected: readonly string[]): ServerHostKeyAlgorithm[] {
  const all: ServerHostKeyAlgorithm[] = [
    "ssh-ed25519",
    "ecdsa-sha2-nistp256",
    "ecdsa-sha2-nistp384",
    "ecdsa-sha2-nistp521",
    "rsa-sha2-512",
    "rsa-sha2-256",
    "ssh-rsa",
  ];
  const types = expected.map(typeOf);
  const isExpected = (algorithm: string) => Number(types.includes(keyTypeFor(algorithm)));
  return all.sort((a, b) => isExpected(b) - isExpected(a));
}

export function keyTypeFor(algorithm: string): string {
  return algorithm.startsWith("rsa-") ? "ssh-rsa" : algorithm;
}

export function keyMismatch(address: string, shown: string, expected: readonly string[], source: string): HostError {
  return new HostError(
    "HOST_KEY_MISMATCH",
    `${address} shows the host key ${fingerprint(shown)}, but ${source} has ${expected.map(fingerprint).join(" or ")}. ` +
      "It was rebuilt, or someone is intercepting the connection. If you have checked the new key, give it as hostKey.",
  );
}
