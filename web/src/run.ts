// Answers the goals of a problem one by one. Whatever ends the work on a goal, the next one is tried.

import type { Problem } from "./problem";
import type { Answer, Limits, Reading } from "./protocol";
import { messageOf, Prover } from "./prover";

/** The prover keeps its own time limit. It is ended from outside if it takes twice that, and this much more. */
const GRACE_SECONDS = 10;

const prover = new Prover();

export class Run {
  readonly #problem: Problem;
  readonly #limits: Limits;
  readonly #whole = new AbortController();
  #goal = new AbortController();
  #isOpen = false;
  /** The goals that were not proved. A fresh worker must not try such a lemma again. */
  readonly #failed: number[] = [];
  /** A fresh worker may need this long again, for the lemmas that were proved. */
  #provingSeconds = 0;

  constructor(problem: Problem, limits: Limits) {
    this.#problem = problem;
    this.#limits = limits;
  }

  get isStopped(): boolean {
    return this.#whole.signal.aborted;
  }

  stop(): void {
    this.#whole.abort();
    this.skip();
  }

  /** Gives up the goal in progress. */
  skip(): void {
    this.#goal.abort();
  }

  async open(): Promise<Reading> {
    const reading = await prover.call(this.#whole.signal, "open", this.#problem, this.#limits, this.#failed);
    this.#isOpen = true;
    return reading;
  }

  async answer(goal: number): Promise<Answer> {
    this.#goal = new AbortController();
    const answer = await this.#attempt(goal, this.#goal.signal);
    if (answer.verdict === "proved") this.#provingSeconds += answer.seconds ?? 0;
    else this.#failed.push(goal);
    return answer;
  }

  close(): void {
    prover.release();
  }

  async #attempt(goal: number, skipped: AbortSignal): Promise<Answer> {
    const { seconds } = this.#limits;
    const overdue = new AbortController();
    const giveUp = (): void => overdue.abort(`no answer in ${seconds} s; raise --timeout`);
    let timer: number | undefined;
    try {
      if (!this.#isOpen) await this.open();
      timer = window.setTimeout(giveUp, (2 * (seconds + this.#provingSeconds) + GRACE_SECONDS) * 1000);
      return await prover.call(AbortSignal.any([skipped, overdue.signal]), "answer", goal);
    } catch (error) {
      this.#isOpen = false;
      return unanswered(error, skipped);
    } finally {
      window.clearTimeout(timer);
    }
  }
}

/** The answer for work that ended in `error`. */
export function unanswered(error: unknown, stopped: AbortSignal): Answer {
  return stopped.aborted ? { verdict: "stopped", remarks: [] } : { verdict: "unknown", remarks: [messageOf(error)] };
}
