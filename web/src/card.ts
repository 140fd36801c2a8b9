// One goal among the answers: its verdict, the view of its certificate, and the downloads.

import "../../src/export/html/view.js";
import { button, element, message } from "./dom";
import type { Answer, Bytes, Format } from "./protocol";
import { messageOf, Prover } from "./prover";

const EXPORTS: { format: Format; label: string; extension: string; onlyIf?: Answer["verdict"] }[] = [
  { format: "text", label: "Text", extension: "txt" },
  { format: "latex", label: "LaTeX", extension: "tex" },
  { format: "html", label: "HTML", extension: "html" },
  { format: "coq", label: "Coq", extension: "v", onlyIf: "proved" },
  { format: "relation-algebra", label: "relation-algebra", extension: "v", onlyIf: "proved" },
  { format: "dot", label: "DOT", extension: "dot", onlyIf: "refuted" },
];

/** A worker of its own, so that answers can be read and saved while the search goes on. */
export const exporter = new Prover();

function duration(seconds: number): string {
  return seconds < 1 ? `${Math.ceil(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`;
}

function save(name: string, contents: Bytes): void {
  const link = element("a", "");
  link.href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  // Some browsers read the address only once the user has chosen a folder.
  setTimeout(() => URL.revokeObjectURL(link.href), 600_000);
}

export class Card {
  readonly element = element("details", "card");
  readonly #verdict = element("span", "card-verdict", "working");
  readonly #time = element("span", "card-time");
  readonly #body = element("div", "card-body");
  readonly #clock: number;
  /** Coq takes a file's name for that of its module, so it keeps to letters, digits and `_`. */
  readonly #fileName: string;
  /** Aborts when the card leaves the page. */
  readonly #signal: AbortSignal;

  constructor(name: string, signal: AbortSignal) {
    this.#fileName = name.replace(/\.cert$/, "").replace(/[^\p{L}\p{N}]/gu, "_");
    this.#signal = signal;
    this.element.dataset.verdict = "working";
    const title = element("span", "card-name", name);
    this.element.append(element("summary", "", title, this.#verdict, this.#time), this.#body);
    const start = performance.now();
    this.#clock = window.setInterval(() => {
      this.#time.textContent = `${Math.round((performance.now() - start) / 1000)} s`;
    }, 1000);
  }

  /** `label` stands in place of the verdict. The view is made when the card is first open. */
  show(answer: Answer, isOpen: boolean, label: string = answer.verdict): void {
    const { verdict, result, remarks, warnings = [], seconds, certificate } = answer;
    window.clearInterval(this.#clock);
    this.element.dataset.verdict = verdict;
    this.#verdict.textContent = label;
    if (seconds !== undefined) this.#time.textContent = duration(seconds);
    if (result !== undefined) this.#body.append(element("pre", "card-result", result));
    this.#body.append(...remarks.map((it) => message("remark", it)), ...warnings.map((it) => message("warning", it)));
    if (certificate) {
      const view = element("div", "card-view");
      this.#body.append(view, this.#downloads(certificate, verdict));
      const fill = (): Promise<void> => this.#fillView(view, certificate);
      if (isOpen || this.element.open) void fill();
      else this.element.addEventListener("toggle", fill, { once: true });
    }
    this.element.open ||= isOpen;
  }

  async #fillView(view: HTMLElement, certificate: Bytes): Promise<void> {
    view.ariaBusy = "true";
    view.replaceChildren(message("remark", "Typesetting…"));
    try {
      // The one place where the page takes markup. The export has escaped all that came from the user.
      view.innerHTML = await exporter.call(this.#signal, "view", certificate);
    } catch (error) {
      view.replaceChildren(message("error", `It cannot be shown: ${messageOf(error)}`));
    }
    view.ariaBusy = "false";
    exporter.release();
  }

  #downloads(certificate: Bytes, verdict: Answer["verdict"]): HTMLElement {
    const failure = element("div", "");
    failure.role = "alert";
    const offer = ({ format, label, extension }: (typeof EXPORTS)[number]): HTMLElement => {
      const control = button(label, async () => {
        if (control.ariaBusy === "true") return;
        control.ariaBusy = "true";
        failure.replaceChildren();
        try {
          save(`${this.#fileName}.${extension}`, await exporter.call(this.#signal, "export", certificate, format));
        } catch (error) {
          failure.replaceChildren(message("error", messageOf(error)));
        }
        control.ariaBusy = "false";
        exporter.release();
      });
      return control;
    };
    const offers = EXPORTS.filter(({ onlyIf = verdict }) => onlyIf === verdict).map(offer);
    const itself = button("Certificate", () => save(`${this.#fileName}.cert`, certificate));
    return element("div", "card-downloads", element("span", "", "Download"), itself, ...offers, failure);
  }
}
