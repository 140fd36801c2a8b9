// What the page asks of a worker. `web/prover` reads and writes the same shapes.

import type { Problem } from "./problem";

export type Bytes = Uint8Array<ArrayBuffer>;

export interface Limits {
  seconds: number;
  mebibytes: number;
}

/** A range in one of the two editors, in UTF-16 units. */
export interface Place {
  field: "text" | "expression";
  from: number;
  to: number;
}

export interface Diagnostic {
  severity: "error" | "warning";
  message: string;
  place: Place | null;
}

/** A problem with an error has no goals. `simplify` and `optimum` have one. */
export interface Reading {
  diagnostics: Diagnostic[];
  goals: string[];
}

export interface Answer {
  verdict: "proved" | "refuted" | "unknown" | "stopped" | "rejected";
  /** The simplified expression, the optimum, or what a certificate states. */
  result?: string;
  /** Sentences on the result, or on why there is none. */
  remarks: string[];
  warnings?: string[];
  seconds?: number;
  certificate?: Bytes;
}

export type Format = "text" | "latex" | "html" | "coq" | "relation-algebra" | "dot";

export interface Calls {
  read(problem: Problem): Reading;
  /** Reads a problem and keeps it for `answer`. The lemmas among the `failed` goals are not tried again. */
  open(problem: Problem, limits: Limits, failed: number[]): Reading;
  answer(goal: number): Answer;
  /** Replays a certificate, and says whether it answers a goal of the problem. */
  check(certificate: Bytes, problem: Problem): Answer;
  /** The derivation or the counterexample, as HTML. */
  view(certificate: Bytes): string;
  export(certificate: Bytes, format: Format): Bytes;
}

export interface Request<Name extends keyof Calls = keyof Calls> {
  module: WebAssembly.Module;
  name: Name;
  parameters: Parameters<Calls[Name]>;
}

/** After a trap the prover's state is broken, and the worker must be replaced. */
export type Reply = { value: unknown; memoryBytes: number } | { error: string; hasTrapped: boolean };
