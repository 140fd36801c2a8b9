// The right pane: the progress of the work, and a card for each goal or certificate.

import { Card, exporter } from "./card";
import { message, part } from "./dom";
import type { Problem } from "./problem";
import type { Answer, Diagnostic, Limits } from "./protocol";
import { messageOf } from "./prover";
import { Run, unanswered } from "./run";

/** Later cards start closed, so that a long file is not typeset whole. */
const OPEN_CARDS = 8;

const RESULTS = { prove: "proved", simplify: "simplified", optimum: "bound proved" };

function tally(labels: string[]): string {
  return Array.from(new Set(labels), (label) => `${labels.filter((it) => it === label).length} ${label}`).join(", ");
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

export class Answers {
  readonly #pane = part("answers", HTMLElement);
  readonly #cards = part("cards", HTMLElement);
  readonly #status = part("status", HTMLElement);
  readonly #progress = part("progress", HTMLProgressElement);
  readonly #stop = part("stop", HTMLButtonElement);
  readonly #skip = part("skip", HTMLButtonElement);
  readonly #describe: (diagnostic: Diagnostic) => HTMLElement;
  /** Aborts when other work takes the pane. */
  #shown = new AbortController();
  #work: { stop(): void; skip(): void } | undefined;

  constructor(describe: (diagnostic: Diagnostic) => HTMLElement) {
    this.#describe = describe;
    this.#stop.addEventListener("click", () => this.#work?.stop());
    this.#skip.addEventListener("click", () => this.#work?.skip());
    document.addEventListener("keydown", ({ key, defaultPrevented }) => {
      if (key === "Escape" && !defaultPrevented) this.#work?.stop();
    });
  }

  /** Says that the answers are those of an earlier text. */
  outdate(): void {
    part("outdated", HTMLElement).hidden = !this.#cards.hasChildNodes();
  }

  clear(status: string): void {
    this.#work?.stop();
    this.#shown.abort();
    this.#shown = new AbortController();
    this.#cards.replaceChildren();
    this.outdate();
    this.#end(status);
  }

  async run(problem: Problem, limits: Limits): Promise<void> {
    const run = new Run(problem, limits);
    const shown = this.#begin(run);
    const status = await this.#answerAll(run, problem, shown).catch((error) => {
      if (run.isStopped) return "Stopped.";
      this.#cards.append(message("error", messageOf(error)));
      return "Nothing was answered.";
    });
    run.close();
    if (!shown.aborted) this.#end(status);
  }

  async check(files: File[], problem: Problem): Promise<void> {
    const stopped = new AbortController();
    const stop = (): void => stopped.abort();
    const shown = this.#begin({ stop, skip: stop });
    const labels: string[] = [];
    for (const file of files) {
      this.#status.textContent = `Checking ${file.name}`;
      const card = new Card(file.name, shown);
      this.#cards.append(card.element);
      let answer: Answer;
      try {
        const certificate = new Uint8Array(await file.arrayBuffer());
        answer = await exporter.call(stopped.signal, "check", certificate, problem);
        if (answer.verdict !== "rejected") answer.certificate = certificate;
      } catch (error) {
        answer = unanswered(error, stopped.signal);
      }
      labels.push(answer.certificate ? "accepted" : answer.verdict);
      card.show(answer, labels.length <= OPEN_CARDS, answer.certificate && `accepted, ${answer.verdict}`);
      if (stopped.signal.aborted) break;
    }
    exporter.release();
    if (!shown.aborted) this.#end(`${count(files.length, "certificate")}: ${tally(labels)}`);
  }

  /** Returns the closing status. */
  async #answerAll(run: Run, { command }: Problem, shown: AbortSignal): Promise<string> {
    const { diagnostics, goals } = await run.open();
    if (goals.length === 0) {
      this.#cards.append(...diagnostics.filter((it) => it.severity === "error").map(this.#describe));
      return "The problem has an error.";
    }
    const labels: string[] = [];
    this.#progress.max = goals.length;
    for (const [index, name] of goals.entries()) {
      this.#status.textContent = goals.length > 1 ? `Goal ${index + 1} of ${goals.length}: ${name}` : "Working…";
      if (goals.length > 1) this.#progress.value = index;
      this.#reveal(this.#skip, index + 1 < goals.length);
      const card = new Card(name, shown);
      this.#cards.append(card.element);
      const answer = await run.answer(index);
      const label = answer.verdict === "proved" ? RESULTS[command] : answer.verdict;
      card.show(answer, index < OPEN_CARDS || !answer.certificate, label);
      labels.push(label);
      if (run.isStopped) break;
    }
    if (command !== "prove") return run.isStopped ? "Stopped." : "Done.";
    const untried = Array<string>(goals.length - labels.length).fill("not tried");
    return `${count(goals.length, "goal")}: ${tally([...labels, ...untried])}`;
  }

  #begin(work: { stop(): void; skip(): void }): AbortSignal {
    this.clear("Starting the prover…");
    this.#work = work;
    this.#pane.dataset.state = "working";
    this.#progress.removeAttribute("value");
    this.#progress.hidden = this.#stop.hidden = false;
    return this.#shown.signal;
  }

  #end(status: string): void {
    this.#work = undefined;
    this.#status.textContent = status;
    this.#pane.dataset.state = "idle";
    for (const control of [this.#progress, this.#stop, this.#skip]) this.#reveal(control, false);
  }

  /** The keyboard's focus must not vanish with a button. */
  #reveal(control: HTMLElement, isShown: boolean): void {
    if (!isShown && document.activeElement === control) this.#pane.focus({ preventScroll: true });
    control.hidden = !isShown;
  }
}
