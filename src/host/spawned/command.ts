import { type CommandConnection, nameOf } from "../connection";
import type { Tell } from "../dialling";
import { HostError, inOneLine } from "../error";
import type { Transport } from "../transport";
import { awaitShell, channelOf, type Exit, start } from "./child";

export const local: Transport = {
  keys: {},
  open: () => Promise.resolve(channelOf(start(["sh"], { cwd: process.cwd() }))),
  close() {},
};

/** Runs the command once for each shell. */
export function commandTransport(connection: CommandConnection, tell: Tell): Transport {
  return {
    ...local,
    async open(seconds) {
      const child = start([...connection.command, "sh"]);
      const channel = channelOf(child);
      const exit = await awaitShell(child, seconds, (notice) => tell(nameOf(connection), notice));
      if (exit) throw failureOf(nameOf(connection), exit);
      return channel;
    },
  };
}

function failureOf(name: string, { status, said }: Exit): HostError {
  const start = `The command (${name}) gave no shell`;
  if (status === 0)
    return new HostError(
      "LOGIN_REFUSED",
      `${start}. It must run its last argument and pass its input on, as docker exec -i does.`,
    );
  const cause = `${start}, and ended with ${status ?? "a signal"}: ${inOneLine(said)}`;
  return status === 126 || status === 127
    ? new HostError("TOOL_MISSING", `${cause}. Check that the program is there, and that the target has sh.`)
    : new HostError("UNREACHABLE", `${cause}. Check that it works by hand with sh appended, and asks nothing.`);
}
