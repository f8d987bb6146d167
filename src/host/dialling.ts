import { setTimeout as sleep } from "node:timers/promises";
import pLimit, { type Limit } from "p-limit";
import { Patience } from "./access";
import { Dropped, hasCode, Hopeless } from "./error";

/** A default sshd starts to drop handshakes at ten. */
const DIALS_PER_HOST = 8;
const DIALS_IN_ALL = 32;
/** A key may be installed just after sshd starts, but each refusal counts against us on the host. A password goes once. */
const LOGIN_TRIES = 3;
const DROP_TRIES = 4;

/** Tells the user what is being waited for on a machine. */
export type Tell = (name: string, message: string) => void;

interface Terms {
  name: string;
  patience: Patience;
  dialErrorLimit?: number;
  retriesRefusal?: boolean;
}

/** The pace of all the dials of one run, whichever client makes them. */
export class Dialling {
  private readonly limits = new Map<string, Limit>();
  private readonly overall = pLimit(DIALS_IN_ALL);

  constructor(readonly tell: Tell) {}

  inTurn<T>(host: string, dial: () => Promise<T>): Promise<T> {
    const limit = this.limits.get(host) ?? pLimit(DIALS_PER_HOST);
    this.limits.set(host, limit);
    return limit(() => this.overall(dial));
  }

  /** Dials until that works, as far as the terms allow. */
  async persist<T>({ name, patience, dialErrorLimit = 10, retriesRefusal }: Terms, dial: () => Promise<T>): Promise<T> {
    const allowed = patience < Patience.Wait ? 1 : dialErrorLimit < 0 ? Infinity : dialErrorLimit;
    for (let [tries, refusals, hasTold] = [1, 0, false]; ; tries++) {
      try {
        return await dial();
      } catch (error) {
        if (error instanceof Dropped && tries < DROP_TRIES) await sleep(tries * (100 + Math.random() * 300));
        else if (tries >= allowed || error instanceof Hopeless) throw error;
        else if (hasCode(error, "UNREACHABLE")) {
          if (!hasTold) this.tell(name, `waiting for it to come up. ${error.message}`);
          hasTold = true;
          await sleep(Math.min(tries * 750, 5000));
        } else if (hasCode(error, "LOGIN_REFUSED") && retriesRefusal && ++refusals < LOGIN_TRIES)
          await sleep(2000 * refusals);
        else throw error;
      }
    }
  }
}
