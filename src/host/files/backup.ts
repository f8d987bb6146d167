import { posix } from "node:path";
import type { WriteOptions } from "./options";
import type { Session } from "./session";
import { sumOf } from "./snapshot";

/** A name may have 255 bytes, and the time takes some of them. */
const NAME_BYTES = 200;
let lastTime = 0;

/** A backup's path is `${prefix}${time}~`. */
export interface Backup {
  prefix: string;
  time: string;
}

export function nameBackup(path: string, { backup }: WriteOptions, session: Session): Backup | undefined {
  if (!backup) return undefined;
  lastTime = Math.max(Date.now(), lastTime + 1);
  const time = new Date(lastTime).toISOString().replaceAll(":", "");
  const whole = posix.basename(path);
  const name = whole.slice(0, new TextEncoder().encodeInto(whole, new Uint8Array(NAME_BYTES)).read);
  const directory = backup === true ? undefined : backup.directory;
  // Files of one name from different folders can share the directory, and long names can start alike.
  const tag = directory || name !== whole ? `${sumOf(path).slice(0, 8)}.` : "";
  return { prefix: posix.join(directory ? session.absolute(directory) : posix.dirname(path), `${name}.${tag}`), time };
}
