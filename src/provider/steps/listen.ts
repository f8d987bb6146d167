import { lstat, readFile } from "node:fs/promises";
import { createConnection } from "node:net";
import { createInterface } from "node:readline";
import { rendezvousFor } from "../../rendezvous";
import type { Closing, Link, Opening } from "../inputs/hints";
import type { Run } from "../run/run";
import { close } from "./close";

/** A program that is busy computing answers late. */
const ANSWER_MS = 120_000;
const links = new WeakMap<Run, Promise<void>>();

/** Fetches the saved stack from the program, once a run, and waits for the program to say that it has ended. */
export function listen(run: Run, { port, token, proof }: Link): Promise<void> {
  const opening =
    links.get(run) ??
    new Promise<void>((resolve) => {
      const socket = createConnection(port, "127.0.0.1").unref();
      socket.write(`${token}\n`);
      socket.on("error", () => {}).on("close", resolve);
      const timer = setTimeout(() => socket.destroy(), ANSWER_MS);
      socket.once("data", () => clearTimeout(timer)).once("close", () => clearTimeout(timer));
      const hear = async (message: Opening | Closing) => {
        if ("saved" in message)
          return message.proof === proof ? resolve(run.stack.load(message.saved)) : void socket.destroy();
        await close(run, message);
        socket.end();
      };
      const lines = createInterface({ input: socket }).on("error", () => {});
      lines.on("line", (line) => void hear(JSON.parse(line) as Opening | Closing).catch(() => socket.destroy()));
    });
  links.set(run, opening);
  return opening;
}

/** Listens to the program that has left its link for a resource, if there is one. */
export async function listenFor(run: Run, undo: unknown): Promise<void> {
  if (run.stack.isKnown) return;
  const path = rendezvousFor(undo);
  const owner = await lstat(path).then(
    ({ uid }) => uid,
    () => undefined,
  );
  if (owner === undefined || owner !== (process.getuid?.() ?? owner)) return;
  const link = await readFile(path, "utf8")
    .then((text) => JSON.parse(text) as Link)
    .catch(() => undefined);
  if (link) await listen(run, link);
}
