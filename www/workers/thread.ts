import { GeodpcError, type Progress } from "geodpc";
import { messageOf } from "../ui/format.js";
import type { Reply, Request } from "./protocol.js";

/** Where workers and the module come from: files beside the page, or text inside one script. */
export interface Engine {
  createWorker(): Worker;
  wasm(): Promise<ArrayBuffer>;
  /** A smaller module to begin with, while the whole one has not arrived. It traps on what it lacks. */
  starter?(): Promise<ArrayBuffer> | undefined;
}

/** The worker failed, as opposed to refusing its input. */
export class WorkerDeath extends Error {}

/** A worker that was ended from outside sends no event, so one that stays silent this long is dead. */
const answerTimeout = 4000;

/** The jobs that may try the starter. Others might catch its trap, and take it for a result. */
const starterJobs: readonly string[] = ["check", "run", "analyzeRuns"];

interface Task {
  name: string;
  input: unknown;
  resolve(result: unknown): void;
  reject(error: Error): void;
  onProgress?: Progress;
}

/** One worker, doing one job at a time. */
export class Thread {
  readonly #engine: Engine;
  #worker!: Worker;
  #sent!: Promise<void>;
  #onStarter = false;
  #task?: Task;
  #loaded = false;
  #timer?: ReturnType<typeof setTimeout>;
  alive = true;

  constructor(engine: Engine) {
    this.#engine = engine;
    this.#start(engine.starter?.());
  }

  /** Gives `undefined` if the thread is stopped first. */
  run(name: string, input: unknown, onProgress?: Progress): Promise<unknown> {
    return new Promise((resolve, reject): void => {
      this.#task = { name, input, resolve, reject, onProgress };
      if (this.#onStarter && !starterJobs.includes(name)) this.#leaveStarter();
      else this.#send();
    });
  }

  stop(): void {
    this.alive = false;
    this.#worker.terminate();
    this.#finish()?.resolve(undefined);
  }

  #start(starter?: Promise<ArrayBuffer>): void {
    const worker = this.#engine.createWorker();
    [this.#worker, this.#onStarter, this.#loaded] = [worker, starter !== undefined, false];
    // A worker that has been replaced may still have something to say.
    const receive = (reply: Reply): void => void (worker === this.#worker && this.#receive(reply));
    const die = (cause: string): void => void (worker === this.#worker && this.#die(cause));
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>): void => receive(data));
    worker.addEventListener("messageerror", (): void => die("its answer could not be read"));
    worker.addEventListener("error", (event: ErrorEvent): void => {
      event.preventDefault();
      die(event.message ?? "its script could not be loaded");
    });
    this.#sent = (starter ?? this.#engine.wasm()).then(
      (wasm: ArrayBuffer): void => worker.postMessage({ kind: "load", wasm } satisfies Request),
      (error: unknown): void => die(messageOf(error)),
    );
  }

  #send(): void {
    if (!this.#task) return;
    const [worker, { name, input, reject }] = [this.#worker, this.#task];
    if (this.#loaded) this.#timer = setTimeout((): void => this.#die("it did not answer"), answerTimeout);
    this.#sent
      .then((): void => worker.postMessage({ kind: "run", name, input } satisfies Request))
      .catch(reject);
  }

  /** Does the job again, in a worker that has the whole module. */
  #leaveStarter(): void {
    clearTimeout(this.#timer);
    this.#worker.terminate();
    this.#start();
    this.#send();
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
    else if (reply.kind === "broken" && this.#onStarter && this.alive) this.#leaveStarter();
    else if (reply.kind === "broken") this.#die(reply.message);
    else if (reply.kind === "refused") {
      const { code, message, argument } = reply;
      this.#finish()?.reject(code ? new GeodpcError(code, message, argument) : new Error(message));
    }
  }
}
