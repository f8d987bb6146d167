import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { Snapshot } from "../../host/files/snapshot";

const LARGE_BYTES = 8 * 1024 * 1024;
let collect: (() => void) | undefined;

/**
 * Each edit leaves a copy of the file behind, and V8 would let many of them pile up. For a large file, this gives the
 * function that frees them. It is no closure, which would keep the snapshot for as long as any place remembers the step.
 */
export function collectorFor(snapshot: Snapshot | undefined): (() => void) | undefined {
  if ((snapshot?.file?.content.length ?? 0) < LARGE_BYTES) return undefined;
  setFlagsFromString("--expose-gc");
  return (collect ??= runInNewContext("gc") as () => void);
}
