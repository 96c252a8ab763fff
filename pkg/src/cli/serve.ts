import { once } from "node:events";
import { readdirSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Command, UsageError, wholeNumber } from "./command.js";

const HOST = "127.0.0.1";
const DEFAULT_PORT = 8350;

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".txt": "text/plain; charset=utf-8",
  ".json": "application/json",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".woff2": "font/woff2",
};

/** Each file's address and path. A request is only ever looked up here, so it cannot name another file. */
function listFiles(folder: string, address: string): [string, string][] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry): [string, string][] => {
    const [at, path] = [address + encodeURIComponent(entry.name), join(folder, entry.name)];
    if (entry.isDirectory()) return listFiles(path, `${at}/`);
    return entry.isFile() ? [[at, path]] : [];
  });
}

async function respond(
  files: Map<string, string>,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  if (request.method !== "GET" && request.method !== "HEAD") {
    response.writeHead(405, { allow: "GET, HEAD" }).end();
    return;
  }
  const path = files.get((request.url ?? "").replace(/\?.*/, "").replace(/\/$/, "/index.html"));
  const body = path && (await readFile(path).catch((): undefined => undefined));
  if (!path || !body) {
    response.writeHead(404, { "content-type": "text/plain" }).end("Not found\n");
    return;
  }
  response.writeHead(200, {
    "content-type": TYPES[extname(path)] ?? "application/octet-stream",
    "content-length": body.length,
    "cache-control": "no-cache",
    "x-content-type-options": "nosniff",
  });
  response.end(body);
}

async function listen(server: Server, port: number | undefined): Promise<void> {
  try {
    await once(server.listen(port ?? DEFAULT_PORT, HOST), "listening");
  } catch (error: unknown) {
    if (port === undefined) return listen(server, 0);
    const { code, message } = error as NodeJS.ErrnoException;
    throw new Error(code === "EADDRINUSE" ? `port ${port} is in use; choose another with --port` : message);
  }
}

export const serveCommand: Command = {
  help: `Usage: geodpc serve [--port N]

Serves the page on ${HOST} and prints its address. Ctrl-C stops it.

  --port N    default ${DEFAULT_PORT}, or a free port if that is taken; 0 picks a free port
`,
  flags: { port: { type: "string" } },
  async run(operands, flags): Promise<string> {
    if (operands.length > 0)
      throw new UsageError(`serve takes no file, but got ${JSON.stringify(operands[0])}`);
    const port = wholeNumber(flags, "port", 65_535);
    const files = new Map(listFiles(fileURLToPath(new URL("./www", import.meta.url)), "/"));
    const server = createServer((request, response) => respond(files, request, response));
    await listen(server, port);
    return `http://${HOST}:${(server.address() as AddressInfo).port}/\n`;
  },
};
