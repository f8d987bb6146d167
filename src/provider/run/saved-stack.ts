import type { HostKeys, LoginOptions } from "../../host/access";
import { addressOf, isBuiltIn, isSpawned } from "../../host/connection";
import { areDifferent, type Machine } from "../../host/files/session";
import type { Props } from "../inputs/check-inputs";
import { idOf, load, type State } from "../state";

/** The stack's resources as they were saved before this run, if the program could read them. */
export class SavedStack {
  private states: Map<string, State> | undefined;
  private readonly byFile = new Map<string, State[]>();
  /** By machine id and path: the addresses that have resources there. */
  private readonly ways = new Map<string, Set<string>>();
  /** By address: the saved resources that have a host key for it, oldest first. */
  private readonly trusters = new Map<string, Map<State, string>>();
  private readonly met = new Set<string>();
  private readonly dropped = new Set<string>();

  get isKnown(): boolean {
    return this.states !== undefined;
  }

  load(outputs: readonly Props[]): void {
    this.states = new Map();
    for (const one of outputs) {
      // A state that cannot be read fails its own step, with the reason.
      const state = attempt(() => load(one));
      if (!state) continue;
      this.states.set(idOf(state), state);
      const key = `${state.undo.machine.address} ${state.undo.path}`;
      if (!this.byFile.get(key)?.push(state)) this.byFile.set(key, [state]);
      const alike = `${state.undo.machine.id} ${state.undo.path}`;
      this.ways.set(alike, (this.ways.get(alike) ?? new Set<string>()).add(state.undo.machine.address));
    }
    for (const state of [...this.states.values()].sort((a, b) => a.undo.record.time - b.undo.record.time)) {
      for (const [address, key] of Object.entries(state.undo.machine.keys))
        this.trusters.set(
          folded(address),
          (this.trusters.get(folded(address)) ?? new Map<State, string>()).set(state, key),
        );
    }
  }

  /** Trust belongs to the stack and the address. It ends with the last resource there, which may go with its machine. */
  keyOf(address: string): string | undefined {
    return [...(this.trusters.get(folded(address))?.values() ?? [])].at(-1);
  }

  keysFor(connection: LoginOptions["connection"] | undefined): HostKeys {
    if (!isBuiltIn(connection)) return {};
    const address = addressOf(connection);
    const key = this.keyOf(address);
    return { ...this.keysFor(connection.proxy), ...(key && { [address]: key }) };
  }

  /** The resource has been deleted. */
  drop(state: State): void {
    this.dropped.add(idOf(state));
    const known = this.states?.get(idOf(state));
    for (const address of Object.keys(state.undo.machine.keys))
      if (known) this.trusters.get(folded(address))?.delete(known);
  }

  hasDropped(state: State | undefined): boolean {
    return state !== undefined && this.dropped.has(idOf(state));
  }

  /** Clones share a host key and an id, so only the address tells whose file it is. */
  on({ address, hostKey, id }: Machine, path: string): State[] {
    return (this.byFile.get(`${address} ${path}`) ?? []).filter(
      ({ spec, undo: { machine } }) =>
        machine.keys[address] === hostKey && !(isSpawned(spec.options.connection) && areDifferent(machine.id, id)),
    );
  }

  /** For each other address, the resources that were saved for this path on a machine with this id. */
  elsewhere({ address, id }: Machine, path: string): State[][] {
    const others = [...(this.ways.get(`${id} ${path}`) ?? [])].filter((other) => other !== address);
    return others.map((other) => this.byFile.get(`${other} ${path}`) ?? []);
  }

  /** The others that were saved for the same file. */
  beside(state: State): State[] {
    const { machine, path } = state.undo;
    return (this.byFile.get(`${machine.address} ${path}`) ?? []).filter((other) => idOf(other) !== idOf(state));
  }

  /** Notes that the program still has a resource, perhaps under another name. */
  meet(state: State): void {
    this.met.add(idOf(state));
  }

  /** Those of some ids, or of all, that this run has not met. */
  unmet(ids: Iterable<string> = this.states?.keys() ?? []): State[] {
    return [...ids].flatMap((id) => (this.met.has(id) ? [] : (this.states?.get(id) ?? [])));
  }
}

/** Host names ignore case. */
function folded(address: string): string {
  return address.toLowerCase();
}

function attempt(read: () => State): State | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
