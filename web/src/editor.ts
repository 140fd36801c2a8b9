// One CodeMirror editor. Tab is left to the browser, so that the keyboard is never trapped in it.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { Compartment } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { highlighting } from "./highlighting";
import type { Notation } from "./problem";
import type { Diagnostic, Place } from "./protocol";

export interface EditorEvents {
  edit(): void;
  submit(): void;
}

export class Editor {
  readonly #field: Place["field"];
  readonly #view: EditorView;
  readonly #language = new Compartment();

  constructor(field: Place["field"], parent: HTMLElement, events: EditorEvents) {
    const isText = field === "text";
    const submit = (): boolean => {
      events.submit();
      return true;
    };
    this.#field = field;
    this.#view = new EditorView({
      parent,
      extensions: [
        isText ? [lineNumbers(), lintGutter()] : keymap.of([{ key: "Enter", run: submit }]),
        keymap.of([{ key: "Mod-Enter", run: submit }, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
        history(),
        bracketMatching(),
        highlightSpecialChars(),
        placeholder(isText ? "goal (x + y)* = x* (y x*)*" : "b + a a* b"),
        this.#language.of([]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": isText ? "Problem" : "Expression" }),
        EditorView.updateListener.of(({ transactions }) => {
          if (transactions.some((it) => it.docChanged && !it.isUserEvent("replace"))) events.edit();
        }),
      ],
    });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** Undo brings back the text that this replaces. */
  replace(text: string): void {
    const changes = { from: 0, to: this.#view.state.doc.length, insert: text };
    const annotations = isolateHistory.of("full");
    this.#view.dispatch({
      changes,
      annotations,
      userEvent: "replace",
      selection: { anchor: 0 },
      scrollIntoView: false,
    });
    this.#view.scrollDOM.scrollTo(0, 0);
  }

  highlight(notation: Notation): void {
    this.#view.dispatch({ effects: this.#language.reconfigure(highlighting(notation)) });
  }

  /** Underlines the diagnostics that have a place in this editor. */
  mark(diagnostics: Diagnostic[]): void {
    const marks = diagnostics.flatMap(({ severity, message, place }) =>
      place?.field === this.#field ? [{ severity, message, ...this.#within(place) }] : [],
    );
    this.#view.dispatch(setDiagnostics(this.#view.state, marks));
  }

  describe(place: Place): string {
    const { from } = this.#within(place);
    const line = this.#view.state.doc.lineAt(from);
    return `${this.#field === "text" ? `Line ${line.number}` : "Expression"}, column ${from - line.from + 1}`;
  }

  select(place: Place): void {
    const { from, to } = this.#within(place);
    this.#view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.#view.focus();
  }

  /** The text may have become shorter since the place was found. */
  #within({ from, to }: Place): { from: number; to: number } {
    const { length } = this.#view.state.doc;
    return { from: Math.min(from, length), to: Math.min(to, length) };
  }
}
