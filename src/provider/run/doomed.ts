import { idOf, load, type State } from "../state";
import { runningOperation, runningSelection } from "./command-line";
import type { Run } from "./run";
import { exportedResources, isOurs } from "./stack-export";

/**
 * The other resources on a file that Pulumi is sure to delete in this run, and could delete now, newest first. It takes
 * an export of the stack, so it is asked only when a delete would otherwise fail.
 */
export async function doomedBeside(run: Run, state: State): Promise<State[]> {
  const operation = await runningOperation();
  // The delete half of a replacement comes before the program has ended, when nothing is known to be leaving.
  const isDoomed = (one: State) => operation?.isDestroy || run.leaving.has(idOf(one));
  const resources =
    operation?.isWhole && isDoomed(state) ? await exportedResources(operation, "ignore").catch(() => []) : [];
  const states = new Map(resources.filter(isOurs).map((resource) => [resource, load(resource.outputs)]));
  if (![...states.values()].some((one) => idOf(one) === idOf(state))) return [];

  const remaining = resources.filter((resource) => !run.stack.hasDropped(states.get(resource)));
  const needed = new Set(remaining.flatMap(({ dependencies = [], parent = [] }) => dependencies.concat(parent)));
  const { path, machine } = state.undo;
  return remaining
    .filter(
      (one) => !(needed.has(one.urn) || one.protect || one.retainOnDelete || one.deletedWith || one.resourceHooks),
    )
    .flatMap((resource) => states.get(resource) ?? [])
    .filter((one) => one.undo.path === path && one.undo.machine.address === machine.address && isDoomed(one))
    .sort((a, b) => b.undo.record.time - a.undo.record.time);
}

/** Gives the test of whether a resource that has had no step may outlive this run. */
export async function sparedTest(run: Run): Promise<(id: string) => boolean> {
  const { maySpareAny, hasExclusions } = await runningSelection();
  return (id) => (maySpareAny || hasExclusions) && !run.leaving.has(id) && !run.removals.has(id);
}
