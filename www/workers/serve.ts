import { GeodpcError, init } from "geodpc";
import { messageOf } from "../ui/format.js";
import type { JobTable, Reply, Request } from "./protocol.js";

const progressInterval = 50;

function reply(message: Reply): void {
  postMessage(message);
}

function failure(error: unknown): Reply {
  const message = messageOf(error);
  if (error instanceof WebAssembly.RuntimeError) return { kind: "broken", message };
  if (!(error instanceof GeodpcError)) return { kind: "refused", message };
  return { kind: "refused", message, code: error.code, argument: error.argument };
}

async function run(jobs: JobTable, name: string, input: unknown): Promise<void> {
  reply({ kind: "started" });
  let last = performance.now();
  function progress(fraction: number): void {
    if (performance.now() - last < progressInterval) return;
    last = performance.now();
    reply({ kind: "progress", fraction });
  }
  try {
    reply({ kind: "done", result: await jobs[name]?.(input as never, progress) });
  } catch (error: unknown) {
    reply(failure(error));
  }
}

/** The worker's side: loads the module, then answers one job at a time. */
export function serve(jobs: JobTable): void {
  let loading: Promise<void> | undefined;
  addEventListener("message", async ({ data }: MessageEvent<Request>): Promise<void> => {
    try {
      if (data.kind === "load") loading = init(data.wasm);
      await loading;
    } catch (error: unknown) {
      return reply({ kind: "broken", message: messageOf(error) });
    }
    if (data.kind === "load") reply({ kind: "loaded" });
    else await run(jobs, data.name, data.input);
  });
}
