/** Says what came of a password, once: undefined if the host never judged it. */
export type Verdict = (isRight: boolean | undefined) => void;

/** Lets a wrong password be tried once a run, because a host may lock the account after three failures. */
export class Passwords {
  private readonly right = new Set<string>();
  private readonly turns = new Map<string, Promise<void>>();

  constructor(private readonly wrong = new Set<string>()) {}

  /**
   * Waits until nobody else is trying a password out. Gives undefined if it must not be sent.
   * `use` names the password and all that it is given for.
   */
  async claim(...use: string[]): Promise<Verdict | undefined> {
    const id = JSON.stringify(use);
    while (this.turns.has(id)) await this.turns.get(id);
    if (this.wrong.has(id)) return undefined;
    let endTurn = () => {};
    if (!this.right.has(id))
      this.turns.set(id, new Promise((resolve) => (endTurn = () => resolve(void this.turns.delete(id)))));
    let isGiven = false;
    return (isRight) => {
      if (isGiven) return;
      isGiven = true;
      if (isRight !== undefined) (isRight ? this.right : this.wrong).add(id);
      endTurn();
    };
  }

  /** Knows the refusals so far, and keeps its own to itself. */
  fork(): Passwords {
    return new Passwords(new Set(this.wrong));
  }
}
