// A TCP relay on loopback whose connections a test can cut or silence.
import { once } from "node:events";
import net from "node:net";
import { onTestFinished } from "vitest";

export async function startRelay(port) {
  const sockets = new Set();
  const server = net.createServer((near) => {
    relay.connections++;
    if (relay.refusing) return near.destroy();
    const far = net.connect(port, "127.0.0.1");
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from.setNoDelay());
      from.on("error", () => {}).on("close", () => to.destroy());
      from.pipe(to);
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const relay = {
    port: server.address().port,
    connections: 0,
    refusing: false,
    cut: () => sockets.forEach((socket) => socket.destroy()),
    /** As when a router forgets them: nothing passes, and nobody is told. */
    silence: () => sockets.forEach((socket) => socket.unpipe().pause()),
  };
  onTestFinished(() => {
    server.close();
    relay.cut();
  });
  return relay;
}
