// What we need to know of the Pulumi SDK's insides. If a later SDK hides any of it, the answers only get less sharp.
import { isAbsolute } from "node:path";
import * as pulumi from "@pulumi/pulumi";
import * as settings from "@pulumi/pulumi/runtime/settings";
import * as state from "@pulumi/pulumi/runtime/state";

interface Pending {
  _debugCtx?: unknown;
}

interface Store {
  terminated?: boolean;
  settings?: { rpcDone?: Promise<unknown>; monitor?: unknown };
  callbacks?: { _server?: { callTracker?: { callsStarted?: number; callsSucceeded?: number; callsFailed?: number } } };
  leakCandidates?: Set<Pending>;
}

const { getStore, getLocalStore } = state as { getStore?: () => Store; getLocalStore?: () => Store | undefined };
const newestCalls = new WeakMap<object, Pending | undefined>();
const NOTHING = Promise.resolve();
const ENGINE_CALL = /^(monitor\..*\)|Invoking function: .* asynchronously)$/s;

/** Whether the program runs under the Automation API, in a process that outlives it. */
export function isInline(): boolean {
  return getLocalStore?.() !== undefined;
}

/** Whether a real engine runs the program, and not mocks. */
export function hasEngine(): boolean {
  const monitor = settings.getMonitor();
  return monitor !== undefined && !("mocks" in monitor);
}

/** The folder of Pulumi.yaml, where the SDK knows it. */
export function projectRoot(): string | undefined {
  const root = (settings as { getRootDirectory?: () => string }).getRootDirectory?.();
  return root && isAbsolute(root) && !isInline() ? root : undefined;
}

/** Keeps an inline program from ending, until the function that it gives is called. */
export function holdOpen(): () => void {
  return settings.rpcKeepAlive();
}

/** Settles when all that holds the program open now has ended. It is another promise once more has begun. */
export function pendingWork(): Promise<unknown> {
  return getStore?.().settings?.rpcDone ?? NOTHING;
}

/** Whether the SDK has let go of the engine, which it does when all deletes are done. */
export function hasEnded(): boolean {
  return hasEngineGone() || getStore?.().settings?.monitor == null;
}

/** Whether the engine has hung up. */
export function hasEngineGone(): boolean {
  return getStore?.().terminated === true;
}

/** Whether the engine has yet to answer a call, as while it creates a resource. One that has called back waits for the program. */
export function isEngineBusy(): boolean {
  const [pending, excused] = [getStore?.().leakCandidates ?? new Set<Pending>(), runningCallbacks()];
  // A large program has many thousands of promises, so the newest call answers for as long as it lasts.
  const newest = newestCalls.get(pending);
  if (excused <= 0 && newest && pending.has(newest)) return true;
  const calls = [...pending].filter(({ _debugCtx: label }) => typeof label === "string" && ENGINE_CALL.test(label));
  newestCalls.set(pending, calls.at(-1));
  return calls.length > Math.max(excused, 0);
}

/** How many transforms and resource hooks the engine is waiting for. Only their server sees all, and until their outputs resolve. */
function runningCallbacks(): number {
  const { callsStarted = 0, callsSucceeded = 0, callsFailed = 0 } = getStore?.().callbacks?._server?.callTracker ?? {};
  return callsStarted - callsSucceeded - callsFailed;
}

/** The resources that a dependency stands for: a component means all that is in it by now. */
export function standsFor(resource: pulumi.Resource): pulumi.Resource[] {
  if (!pulumi.ComponentResource.isInstance(resource)) return [resource];
  const { __childResources: children = [] } = resource as { __childResources?: Iterable<pulumi.Resource> };
  return [...children].flatMap(standsFor);
}
