import base64 from "geodpc:wasm";
import workerSource from "geodpc:worker";
import type { Engine } from "../workers/thread.js";

let bytes: ArrayBuffer | undefined;
let workerUrl: string | undefined;

function decode(): ArrayBuffer {
  const binary = atob(base64);
  const array = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) array[i] = binary.charCodeAt(i);
  return array.buffer;
}

/** Needs no request. From file://, only a classic worker made from a Blob starts in every browser. */
export const inlineEngine: Engine = {
  createWorker(): Worker {
    workerUrl ??= URL.createObjectURL(new Blob([workerSource], { type: "text/javascript" }));
    return new Worker(workerUrl);
  },
  async wasm(): Promise<ArrayBuffer> {
    bytes ??= decode();
    return bytes;
  },
};
