import { OLD } from "./checks.mjs";
import { startProxy } from "./proxy.mjs";
import { scratch } from "./scratch.mjs";
import { startServer } from "./servers.mjs";

export const PADDING = "padding\n".repeat(100_000);

/** A file on a server behind a proxy that can cut the connection. `way` is one of ways.mjs, or else the built-in client. */
export async function behindProxy(t, content = OLD, way = (_, server) => server) {
  const [server, files] = [await startServer(t), scratch(t)];
  const proxy = await startProxy(t, server.connection.port);
  const { connection } = way(t, {
    ...server,
    connection: { ...server.connection, port: proxy.port, dialErrorLimit: 1 },
  });
  const args = { connection, path: files.write("f", content) };
  let cuts = 0;
  const cutOnce = (condition) => (proxy.cutIf = (chunk) => condition(chunk) && ((proxy.cutIf = undefined), ++cuts));
  return { proxy, files, args, cutOnce, cuts: () => cuts };
}
