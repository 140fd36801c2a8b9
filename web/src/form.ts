// The left pane: the problem as the user enters it, with its errors and warnings.

import { button, element, message, part } from "./dom";
import { Editor, type EditorEvents } from "./editor";
import type { Command, Notation, Problem } from "./problem";
import type { Diagnostic, Limits } from "./protocol";
import { messageOf, Prover } from "./prover";

/** The text is read once typing has paused for this long. */
const PAUSE_MILLISECONDS = 400;
const MAX_LISTED_DIAGNOSTICS = 20;

const ACTIONS: Record<Command, string> = { prove: "Prove", simplify: "Simplify", optimum: "Find the optimum" };

export class Form {
  readonly #form = part("form", HTMLFormElement);
  readonly #commands = this.#form.elements.namedItem("command") as RadioNodeList;
  readonly #notation = part("notation", HTMLSelectElement);
  readonly #alphabet = part("alphabet", HTMLInputElement);
  readonly #editors: { text: Editor; expression: Editor };
  readonly #events: EditorEvents;
  readonly #reader = new Prover();
  #tables = new Map<string, string>();
  #reading = new AbortController();
  #pause: number | undefined;

  constructor(events: EditorEvents) {
    this.#events = events;
    const ofEditor = { edit: (): void => this.#edited(), submit: (): void => this.#form.requestSubmit() };
    this.#editors = {
      text: new Editor("text", part("text", HTMLElement), ofEditor),
      expression: new Editor("expression", part("expression", HTMLElement), ofEditor),
    };
    for (const control of [part("commands", HTMLElement), this.#notation, this.#alphabet]) {
      control.addEventListener("input", () => {
        this.#showSettings();
        this.#edited();
      });
    }
    this.#form.addEventListener("submit", (event) => {
      event.preventDefault();
      events.submit();
    });
    // The browser can only point at a bad limit that is in sight.
    this.#form.addEventListener("invalid", () => part("limits", HTMLElement).setAttribute("open", ""), true);
  }

  get problem(): Problem {
    return {
      text: this.#editors.text.text,
      command: this.#commands.value as Command,
      expression: this.#editors.expression.text,
      notation: this.#notation.value as Notation,
      alphabet: this.#alphabet.value,
      tables: [...this.#tables],
    };
  }

  get limits(): Limits {
    const [seconds, mebibytes] = [part("seconds", HTMLInputElement), part("mebibytes", HTMLInputElement)];
    return { seconds: seconds.valueAsNumber, mebibytes: mebibytes.valueAsNumber };
  }

  /** This is not an edit. */
  fill(problem: Problem): void {
    this.#editors.text.replace(problem.text);
    this.#editors.expression.replace(problem.expression);
    this.#commands.value = problem.command;
    this.#notation.value = problem.notation;
    this.#alphabet.value = problem.alphabet;
    this.#tables = new Map(problem.tables);
    this.#showSettings();
    this.#showDiagnostics([]);
    this.#readAfterPause();
  }

  /** Changes parts of the problem on the user's behalf. */
  edit(changes: Partial<Problem>): void {
    this.fill({ ...this.problem, ...changes });
    this.#events.edit();
  }

  submit(): void {
    this.#form.requestSubmit();
  }

  /** A diagnostic as a paragraph, with a button that selects its place. */
  describe({ severity, message: text, place }: Diagnostic): HTMLElement {
    const paragraph = message(severity, text);
    if (place) {
      const editor = this.#editors[place.field];
      paragraph.prepend(button(editor.describe(place), () => editor.select(place)));
    }
    return paragraph;
  }

  #edited(): void {
    this.#readAfterPause();
    this.#events.edit();
  }

  #showSettings(): void {
    const [command, notation] = [this.#commands.value as Command, this.#notation.value as Notation];
    part("expression-row", HTMLElement).hidden = command === "prove";
    part("alphabet-row", HTMLElement).hidden = notation !== "alphabet";
    part("run", HTMLElement).textContent = ACTIONS[command];
    for (const editor of Object.values(this.#editors)) editor.highlight(notation);
    const table = (name: string): HTMLElement => {
      const remove = button("Remove", () => this.edit({ tables: [...this.#tables].filter(([it]) => it !== name) }));
      return element("li", "", "Table ", element("code", "", name), remove);
    };
    part("tables", HTMLElement).replaceChildren(...Array.from(this.#tables.keys(), table));
  }

  #readAfterPause(): void {
    // A reading that is still at work is of a text that is gone.
    this.#reading.abort();
    this.#reading = new AbortController();
    window.clearTimeout(this.#pause);
    this.#pause = window.setTimeout(() => this.#read(this.#reading.signal), PAUSE_MILLISECONDS);
  }

  async #read(signal: AbortSignal): Promise<void> {
    const problem = this.problem;
    const isBlank = (problem.command === "prove" ? problem.text : problem.expression).trim() === "";
    const diagnostics = isBlank
      ? []
      : await this.#reader.call(signal, "read", problem).then(
          (reading) => reading.diagnostics,
          (error): Diagnostic[] => [{ severity: "error", message: messageOf(error), place: null }],
        );
    this.#reader.release();
    if (!signal.aborted) this.#showDiagnostics(diagnostics);
  }

  #showDiagnostics(diagnostics: Diagnostic[]): void {
    for (const editor of Object.values(this.#editors)) editor.mark(diagnostics);
    const listed = diagnostics.slice(0, MAX_LISTED_DIAGNOSTICS).map((it) => this.describe(it));
    part("diagnostics", HTMLElement).replaceChildren(...listed);
  }
}
