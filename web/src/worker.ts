// Runs the prover off the page's thread, one call at a time.

import * as wasm from "../generated/wkat_web.js";
import type { Problem } from "./problem";
import type { Answer, Bytes, Calls, Format, Limits, Reading, Reply, Request } from "./protocol";

let session: wasm.Session | undefined;
let panic: string | undefined;

// A panic ends in a trap that carries no message, so the prover reports it first.
Object.assign(globalThis, {
  reportPanic(message: string): void {
    panic = message;
  },
});

const calls: Calls = {
  read: (problem: Problem): Reading => JSON.parse(wasm.read(JSON.stringify(problem))),
  open(problem: Problem, limits: Limits, failed: number[]): Reading {
    session?.free();
    session = undefined;
    session = new wasm.Session(JSON.stringify(problem), limits.seconds, limits.mebibytes, Uint32Array.from(failed));
    return JSON.parse(session.reading());
  },
  answer(goal: number): Answer {
    if (!session) throw "no problem is open";
    const answer = session.answer(goal);
    return { ...JSON.parse(answer.json()), certificate: answer.into_certificate() };
  },
  check: (certificate: Bytes, problem: Problem): Answer => JSON.parse(wasm.check(certificate, JSON.stringify(problem))),
  view: wasm.view,
  export: (certificate: Bytes, format: Format): Bytes => wasm.export_as(certificate, format) as Bytes,
};

/** Why the prover trapped, in words. */
function cause(trap: unknown): string {
  const report = panic ?? String(trap);
  // Browsers word an overflow of their own stack differently. The module's stack overflows out of bounds.
  if (/call stack|too much recursion|out of bounds memory|memory access out/i.test(report)) {
    return "the browser ran out of stack; the command line has no such limit";
  }
  // A failed allocation aborts with no panic.
  if (/^RuntimeError: .*unreachable|capacity overflow|to allocate|allocation|out of memory/i.test(report)) {
    return "the browser ran out of memory; the command line can use more";
  }
  return `internal error, please report it: ${report}`;
}

function reply({ module, name, parameters }: Request): Reply {
  try {
    const { memory } = wasm.initSync({ module });
    const value: unknown = Reflect.apply(calls[name], undefined, parameters);
    return { value, memoryBytes: memory.buffer.byteLength };
  } catch (error) {
    // The prover's own refusals are strings.
    return typeof error === "string" ? { error, hasTrapped: false } : { error: cause(error), hasTrapped: true };
  }
}

addEventListener("message", (event: MessageEvent<Request>): void => postMessage(reply(event.data)));
