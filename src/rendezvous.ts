// Under `up --target` of a resource that is leaving, Pulumi checks nothing, so no hints reach the provider. The program
// then leaves its link in a private file, whose name only someone who has that resource's undo record can work out.
import { createHash } from "node:crypto";
import { tmpdir } from "node:os";
import { join } from "node:path";

export function rendezvousFor(undo: unknown): string {
  return join(tmpdir(), `.lineinfile-link-${createHash("sha256").update(String(undo)).digest("hex").slice(0, 32)}`);
}
