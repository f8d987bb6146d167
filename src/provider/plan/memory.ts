import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { Snapshot } from "../../host/files/snapshot";

const LARGE_BYTES = 8 * 1024 * 1024;
let collect: (() => void) | undefined;

/** Each edit leaves a copy of the file behind, and V8 would let many of them pile up. For a large file, that matters. */
export function freeCopies(snapshot: Snapshot | undefined): void {
  if ((snapshot?.file?.content.length ?? 0) < LARGE_BYTES) return;
  setFlagsFromString("--expose-gc");
  (collect ??= runInNewContext("gc") as () => void)();
}
