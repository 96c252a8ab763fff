import starterName from "geodpc:starter-name";
import wasmName from "geodpc:wasm-name";
import workerName from "geodpc:worker-name";
import { startPage } from "../app/page.js";

async function fetchWasm(name: string): Promise<ArrayBuffer> {
  const response = await fetch(name);
  if (!response.ok) throw new Error(`geodpc.wasm could not be fetched (status ${response.status})`);
  return response.arrayBuffer();
}

const requested: Map<string, Promise<ArrayBuffer>> = new Map();
const arrived: Set<string> = new Set();

/** Fetches a module once. A failed attempt can be repeated. */
function load(name: string): Promise<ArrayBuffer> {
  const bytes = requested.get(name) ?? fetchWasm(name);
  requested.set(name, bytes);
  bytes.then(
    (): unknown => arrived.add(name),
    (): unknown => requested.delete(name),
  );
  return bytes;
}

// The starter serves the first view as it opens. A link, or a reader who stays, will soon need the rest.
if (location.hash) void load(wasmName);
for (const type of ["pointerdown", "keydown", "dragenter"]) {
  addEventListener(type, (): void => void load(wasmName), { once: true, capture: true });
}

startPage(
  {
    createWorker: (): Worker => new Worker(workerName, { type: "module" }),
    wasm: (): Promise<ArrayBuffer> => load(wasmName),
    starter: (): Promise<ArrayBuffer> | undefined => (arrived.has(wasmName) ? undefined : load(starterName)),
  },
  { script: "geodpc.embed.js", offline: "geodpc-offline.html", notices: "NOTICES.txt" },
);
