import wasmName from "geodpc:wasm-name";
import workerName from "geodpc:worker-name";
import { startPage } from "../app/page.js";

let wasm: Promise<ArrayBuffer> | undefined;

async function fetchWasm(): Promise<ArrayBuffer> {
  const response = await fetch(wasmName);
  if (!response.ok) throw new Error(`geodpc.wasm could not be fetched (status ${response.status})`);
  return response.arrayBuffer();
}

startPage(
  {
    createWorker: (): Worker => new Worker(workerName, { type: "module" }),
    wasm(): Promise<ArrayBuffer> {
      wasm ??= fetchWasm().catch((error: unknown): never => {
        wasm = undefined;
        throw error;
      });
      return wasm;
    },
  },
  { script: "geodpc.embed.js", offline: "geodpc-offline.html", notices: "NOTICES.txt" },
);
