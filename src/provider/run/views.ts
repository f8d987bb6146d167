import type { Machine, Session } from "../../host/files/session";

/** More ways than this that look alike are a fleet of clones, and not spellings of one machine. */
export const MOST_WAYS = 4;

/** Finds out which connections lead to the same files. */
export class Views {
  private readonly known = new Map<string, Promise<string>>();
  private readonly alike = new Map<string, Machine[]>();

  /** The session's machine, with the `view` of the first connection that led there. */
  async machineOf(session: Session): Promise<Machine> {
    const { machine } = session;
    const view = this.known.get(machine.view) ?? this.find(session);
    this.known.set(machine.view, view);
    return { ...machine, view: await view };
  }

  /** Clones of a running machine say the same of themselves. Only the machine itself has another session's shell. */
  private async find(session: Session): Promise<string> {
    const { machine } = session;
    const looks = `${machine.id} ${machine.instance}`;
    const earlier = machine.instance ? (this.alike.get(looks) ?? []) : [];
    this.alike.set(looks, [...earlier, machine].slice(0, MOST_WAYS));
    for (const other of earlier)
      if (await session.seesShellOf(other).catch(() => false)) return this.known.get(other.view) ?? other.view;
    return machine.view;
  }
}
