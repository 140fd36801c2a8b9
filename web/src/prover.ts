// The page's end of a worker. A worker that traps or is stopped gives way to a fresh one.

import type { Calls, Reply, Request } from "./protocol";

/** WebAssembly never returns memory, so a worker that has taken more than this is not kept idle. */
const MAX_IDLE_BYTES = 256 << 20;

let compiled: Promise<WebAssembly.Module> | undefined;

async function download(): Promise<WebAssembly.Module> {
  try {
    const response = await fetch(new URL("wkat.wasm", import.meta.url));
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    // Streaming needs the right type, which not every host sends.
    if (response.headers.get("Content-Type") === "application/wasm")
      return await WebAssembly.compileStreaming(response);
    return await WebAssembly.compile(await response.arrayBuffer());
  } catch (error) {
    compiled = undefined;
    throw new Error(`the prover could not be loaded: ${messageOf(error)}`);
  }
}

/** The prover's code, compiled once for all workers. */
export function load(): Promise<WebAssembly.Module> {
  compiled ??= download();
  return compiled;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export class Prover {
  #worker: Worker | undefined;
  #memoryBytes = 0;
  #lastCall: Promise<unknown> = Promise.resolve();

  /** Calls run in order. One that `signal` aborts is rejected with the signal's reason. */
  call<Name extends keyof Calls>(
    signal: AbortSignal,
    name: Name,
    ...parameters: Parameters<Calls[Name]>
  ): Promise<ReturnType<Calls[Name]>> {
    const result = this.#lastCall.then(async () => this.#send({ module: await load(), name, parameters }, signal));
    this.#lastCall = result.catch(() => {});
    return result as Promise<ReturnType<Calls[Name]>>;
  }

  /** Gives back the memory of large work, once the calls so far have ended. An open problem may be forgotten. */
  release(): void {
    this.#lastCall = this.#lastCall.then(() => this.#memoryBytes > MAX_IDLE_BYTES && this.#discardWorker());
  }

  async #send(request: Request, signal: AbortSignal): Promise<unknown> {
    signal.throwIfAborted();
    this.#worker ??= new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    const worker = this.#worker;
    const ended = new AbortController();
    const reply = await new Promise<Reply | null>((resolve) => {
      const untilEnded = { signal: ended.signal };
      const failure = { error: "the prover's worker failed", hasTrapped: true };
      worker.addEventListener("message", (event) => resolve(event.data), untilEnded);
      worker.addEventListener("error", () => resolve(failure), untilEnded);
      worker.addEventListener("messageerror", () => resolve(failure), untilEnded);
      signal.addEventListener("abort", () => resolve(null), untilEnded);
      worker.postMessage(request);
    });
    ended.abort();
    if (reply && "value" in reply) {
      this.#memoryBytes = reply.memoryBytes;
      return reply.value;
    }
    if (!reply || reply.hasTrapped) this.#discardWorker();
    throw reply ? new Error(reply.error) : signal.reason;
  }

  #discardWorker(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#memoryBytes = 0;
  }
}
