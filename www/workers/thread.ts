import { GeodpcError, type Progress } from "geodpc";
import { messageOf } from "../ui/format.js";
import type { Reply, Request } from "./protocol.js";

/** Where workers and the module come from: files beside the page, or text inside one script. */
export interface Engine {
  createWorker(): Worker;
  wasm(): Promise<ArrayBuffer>;
}

/** The worker failed, as opposed to refusing its input. */
export class WorkerDeath extends Error {}

/** A worker that was ended from outside sends no event, so one that stays silent this long is dead. */
const answerTimeout = 4000;

interface Task {
  resolve(result: unknown): void;
  reject(error: Error): void;
  onProgress?: Progress;
}

/** One worker, doing one job at a time. */
export class Thread {
  readonly #worker: Worker;
  readonly #sent: Promise<void>;
  #task?: Task;
  #loaded = false;
  #timer?: ReturnType<typeof setTimeout>;
  alive = true;

  constructor(engine: Engine) {
    this.#worker = engine.createWorker();
    this.#worker.addEventListener("message", ({ data }: MessageEvent<Reply>): void => this.#receive(data));
    this.#worker.addEventListener("messageerror", (): void => this.#die("its answer could not be read"));
    this.#worker.addEventListener("error", (event: ErrorEvent): void => {
      event.preventDefault();
      this.#die(event.message ?? "its script could not be loaded");
    });
    this.#sent = engine.wasm().then(
      (wasm: ArrayBuffer): void => this.#post({ kind: "load", wasm }),
      (error: unknown): void => this.#die(messageOf(error)),
    );
  }

  /** Gives `undefined` if the thread is stopped first. */
  run(name: string, input: unknown, onProgress?: Progress): Promise<unknown> {
    return new Promise((resolve, reject): void => {
      this.#task = { resolve, reject, onProgress };
      if (this.#loaded) this.#timer = setTimeout((): void => this.#die("it did not answer"), answerTimeout);
      this.#sent.then((): void => this.#post({ kind: "run", name, input })).catch(reject);
    });
  }

  stop(): void {
    this.alive = false;
    this.#worker.terminate();
    this.#finish()?.resolve(undefined);
  }

  #post(request: Request): void {
    this.#worker.postMessage(request);
  }

  #finish(): Task | undefined {
    const task = this.#task;
    this.#task = undefined;
    clearTimeout(this.#timer);
    return task;
  }

  #die(cause: string): void {
    this.#finish()?.reject(new WorkerDeath(`A background worker stopped: ${cause}.`));
    this.stop();
  }

  #receive(reply: Reply): void {
    if (reply.kind === "loaded") this.#loaded = true;
    else if (reply.kind === "started") clearTimeout(this.#timer);
    else if (reply.kind === "progress") this.#task?.onProgress?.(reply.fraction);
    else if (reply.kind === "done") this.#finish()?.resolve(reply.result);
    else if (reply.kind === "broken") this.#die(reply.message);
    else if (reply.kind === "refused") {
      const { code, message, argument } = reply;
      this.#finish()?.reject(code ? new GeodpcError(code, message, argument) : new Error(message));
    }
  }
}
