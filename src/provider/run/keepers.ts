import type { State } from "../state";

/**
 * The deletes with `onDestroy: "keep"` in a run that has no saved stack. They need no host, but a neighbour whose record
 * is older than theirs would take their work back with its own.
 */
export class Keepers {
  private readonly byFile = new Map<string, State[]>();
  private readonly begun = new Set<string>();

  /** Takes in a keeper. Gives whether it is late: a neighbour's delete has begun without it. */
  arrive(keeper: State): boolean {
    const file = fileOf(keeper);
    this.byFile.set(file, [...(this.byFile.get(file) ?? []), keeper]);
    return this.begun.has(file);
  }

  /** Notes that a delete begins. Gives the keepers that have arrived on its file. */
  begin(state: State): readonly State[] {
    this.begun.add(fileOf(state));
    return this.byFile.get(fileOf(state)) ?? [];
  }
}

function fileOf({ undo: { machine, path } }: State): string {
  return JSON.stringify([machine.address, machine.id, machine.keys[machine.address], path]);
}
