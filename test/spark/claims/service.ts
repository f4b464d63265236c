import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

export interface Traffic {
  connections: number;
  requests: number;
}

/** Serves HTTP on a free loopback port for as long as `use` runs, and counts what arrives. */
export async function withService<T>(use: (port: number) => Promise<T>): Promise<T & Traffic> {
  const traffic = { connections: 0, requests: 0 };
  const server = createServer({ keepAliveTimeout: 0 }, (request, response) => {
    traffic.requests++;
    request.resume().on("end", () => response.end("ok"));
  });
  server.on("connection", () => traffic.connections++).listen(0, "127.0.0.1");
  await once(server, "listening");
  try {
    return { ...(await use((server.address() as AddressInfo).port)), ...traffic };
  } finally {
    server.close().closeAllConnections();
  }
}
