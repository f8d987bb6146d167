import type { Patience } from "./access";

interface Try<T> {
  result: Promise<T>;
  patience: Patience;
  terms: string | undefined;
}

/** Shares one try at a login among all who need it, so that a failure costs one timeout and one entry in a host's log. */
export class Attempt<T> {
  private current: Try<T> | undefined;

  /** Starts anew if the result has gone stale, or if it failed with less patience or on other `terms`. */
  async get(patience: Patience, start: () => Promise<T>, isLive: (result: T) => boolean, terms?: string): Promise<T> {
    for (;;) {
      const isOurs = !this.current;
      const attempt = (this.current ??= { result: start(), patience, terms });
      try {
        const result = await attempt.result;
        if (isOurs || isLive(result)) return result;
      } catch (error) {
        if (attempt.patience >= patience && attempt.terms === terms) throw error;
      }
      if (this.current === attempt) this.current = undefined;
    }
  }
}
