// Asking the engine one thing at a time. Nothing can interrupt a worker, so a busy one is replaced.

import { XzReadableStream } from "xz-decompress";
import { byId } from "#explorer/view/dom.js";

/** @import { Reply, Request } from "./messages.js" */

/** @typedef {{request: Request, resolve: (reply: Reply<any>) => void}} Job */

/**
 * How long work that is no longer wanted may go on after the last key. Most ends by itself in that
 * time, and its worker then keeps the compiled grammar.
 */
const PATIENCE_MS = 200;

const workerAddress = URL.createObjectURL(new Blob([WORKER_SCRIPT], { type: "text/javascript" }));
const compiled = compile();

async function compile() {
  const packed = atob(byId("module").textContent ?? "");
  const bytes = new Uint8Array(packed.length);
  for (let at = 0; at < packed.length; at++) bytes[at] = packed.charCodeAt(at);
  const unpacked = new XzReadableStream(new Blob([bytes]).stream());
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

/**
 * @param {string} _key
 * @param {unknown} value
 */
function wellFormed(_key, value) {
  return typeof value === "string" ? value.toWellFormed() : value;
}

export class Lane {
  /** @type {Promise<Worker> | undefined} */
  #worker;
  /** @type {Job | undefined} What the worker has been given. */
  #running;
  /** @type {Job | undefined} What is waited for. */
  #wanted;
  #timer = 0;

  /** @param {(isBusy: boolean) => void} showBusy */
  constructor(showBusy) {
    this.showBusy = showBusy;
  }

  /**
   * It takes the place of the request before it, whose promise then never settles.
   * @template Answer
   * @param {Request} request
   * @returns {Promise<Reply<Answer>>}
   */
  ask(request) {
    return new Promise((resolve) => this.#want({ request, resolve }));
  }

  /** The last request's promise never settles. */
  cancel() {
    this.#want(undefined);
  }

  /** @param {Job | undefined} job */
  #want(job) {
    this.#wanted = job;
    this.showBusy(job !== undefined);
    clearTimeout(this.#timer);
    if (this.#running) this.#timer = setTimeout(() => this.#replaceWorker(), PATIENCE_MS);
    else this.#runWanted();
  }

  #replaceWorker() {
    this.#worker?.then(
      (worker) => worker.terminate(),
      () => {},
    );
    this.#worker = undefined;
    this.#runWanted();
  }

  async #runWanted() {
    clearTimeout(this.#timer);
    const job = this.#wanted;
    this.#running = job;
    if (!job) return;
    try {
      const worker = await (this.#worker ??= startWorker());
      worker.onmessage = ({ data }) => this.#receive(job, data);
      worker.onerror = (event) => this.#receive(job, { crash: event.message ?? "its worker did not start" });
      worker.postMessage(JSON.stringify(job.request, wellFormed));
    } catch (error) {
      this.#receive(job, { crash: String(error) });
    }
  }

  /**
   * @param {Job} job
   * @param {Reply<unknown> | {crash: string}} message
   */
  #receive(job, message) {
    if (job !== this.#running) return;
    if (job === this.#wanted) {
      this.#wanted = undefined;
      job.resolve(
        "crash" in message ? { fault: { message: `the engine failed: ${message.crash}`, hints: [] } } : message,
      );
      // An answer often leads straight to the next request, and that is still the same wait.
      setTimeout(() => this.showBusy(this.#wanted !== undefined));
    }
    if ("crash" in message) this.#replaceWorker();
    else this.#runWanted();
  }
}

async function startWorker() {
  const worker = new Worker(workerAddress);
  worker.postMessage(await compiled);
  return worker;
}
