import { once } from "node:events";
import { createConnection, createServer } from "node:net";

/**
 * A TCP proxy between two loopback ports. `delay` is for each direction, in ms. Set `cutIf` to cut a connection in
 * place of passing a chunk on, `isDown` to drop new connections, and `isSilent` to swallow everything.
 */
export async function startProxy(t, targetPort, { delay = 0 } = {}) {
  const sockets = new Set();
  const proxy = { connections: 0, roundTrips: 0, bytesDown: 0, cutIf: undefined, isDown: false, isSilent: false };
  const later = (action) => (delay ? setTimeout(action, delay) : action());
  const server = createServer({ noDelay: true }, (client) => {
    proxy.connections++;
    if (proxy.isDown) return client.destroy();
    const upstream = createConnection({ port: targetPort, host: "127.0.0.1", noDelay: true });
    const bytes = { up: 0, down: 0 };
    let wasAnswered = true;
    for (const [from, to, direction] of [
      [client, upstream, "up"],
      [upstream, client, "down"],
    ]) {
      sockets.add(from);
      from.on("error", () => {}).on("close", () => (sockets.delete(from), later(() => to.end())));
      from.on("data", (chunk) => {
        bytes[direction] += chunk.length;
        if (proxy.cutIf?.({ direction, ...bytes })) return (client.destroy(), upstream.destroy());
        if (proxy.isSilent) return;
        if (direction === "down") proxy.bytesDown += chunk.length;
        else if (wasAnswered) [wasAnswered, proxy.roundTrips] = [false, proxy.roundTrips + 1];
        later(() => (to.write(chunk), (wasAnswered ||= direction === "down")));
      });
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return Object.assign(proxy, { port: server.address().port });
}
