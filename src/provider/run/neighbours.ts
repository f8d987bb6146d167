import type { Machine } from "../../host/files/session";
import { idOf, type State } from "../state";
import { type Operation, runningOperation } from "./command-line";
import { SavedStack } from "./saved-stack";
import { exportedResources, isOurs } from "./stack-export";

export interface Beside {
  states: State[];
  /** Pulumi is sure to delete them all in this run. */
  areDoomed: boolean;
}

/**
 * The other resources on a file, for a run that has no program to read the saved stack. It takes an export of the stack,
 * so only a delete that is in doubt asks, and a run exports once.
 */
export class Neighbours {
  private exported: Promise<{ operation: Operation; stack: SavedStack } | undefined> | undefined;

  /** Undefined if they cannot be told. */
  async of(state: State, machine: Machine): Promise<Beside | undefined> {
    const { operation, stack } = (await (this.exported ??= read().catch(() => undefined))) ?? {};
    const states = stack?.on(machine, state.undo.path) ?? [];
    // Without the resource itself, it is some other stack.
    if (!operation || !states.some((one) => idOf(one) === idOf(state))) return undefined;
    return { states, areDoomed: operation.isDestroy && operation.isWhole };
  }
}

async function read() {
  const operation = await runningOperation();
  if (!operation) return undefined;
  const resources = await exportedResources(operation, "ignore");
  // Pulumi drops these without a call, so whether they are still there is a matter of timing.
  const deleted = resources.filter((one) => isOurs(one) && !one.retainOnDelete && !one.deletedWith);
  const stack = new SavedStack();
  stack.load(deleted.map(({ outputs }) => outputs));
  return { operation, stack };
}
