// The program and the provider must agree on this, and a program loads nothing of the provider.
import { createHash } from "node:crypto";

/** Equal for values that Pulumi passes on alike: it keeps neither the order of keys nor empty ones. */
export function checksumOf(value: unknown): string {
  const canonical = (_: string, member: unknown): unknown => {
    if (typeof member !== "object" || member === null || Array.isArray(member)) return member;
    const entries = Object.entries(member).filter(([, inner]) => inner != null);
    return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
  };
  return createHash("sha256")
    .update(JSON.stringify(value ?? null, canonical))
    .digest("base64url")
    .slice(0, 12);
}
