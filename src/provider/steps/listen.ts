import { createConnection } from "node:net";
import { createInterface } from "node:readline";
import type { Closing, Link, Opening } from "../inputs/hints";
import type { Run } from "../run/run";
import { previewRemovals } from "./preview-removal";

const links = new WeakMap<Run, Promise<void>>();

/** Fetches the saved stack from the program, once a run, and previews the deletes when the program says that it has ended. */
export function listen(run: Run, { port, token }: Link): Promise<void> {
  const opening =
    links.get(run) ??
    new Promise<void>((resolve) => {
      const socket = createConnection(port, "127.0.0.1").unref();
      socket.write(`${token}\n`);
      socket.on("error", () => {}).on("close", resolve);
      const hear = async (message: Opening | Closing) => {
        if ("saved" in message) return resolve(run.stack.load(message.saved));
        // Pulumi checks only the targets of --target, and then deletes nothing else.
        if (run.checks >= message.declared) await previewRemovals(run, run.stack.unmet(message.undeclared));
        socket.end();
      };
      const lines = createInterface({ input: socket }).on("error", () => {});
      lines.on("line", (line) => void hear(JSON.parse(line) as Opening | Closing).catch(() => socket.destroy()));
    });
  links.set(run, opening);
  return opening;
}
