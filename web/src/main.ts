// Joins the parts of the page, and keeps the address, the menu of examples and the draft in step with the editor.

import "./page.css";
import "../../src/export/html/view.css";
import { Answers } from "./answers";
import { button, element, message, part } from "./dom";
import { EXAMPLES, TOUR } from "./examples";
import { onFiles, sortFiles } from "./files";
import { Form } from "./form";
import { pack, unpack } from "./link";
import { messageOf } from "./prover";
import { recall, recallDraft, remember, rememberDraft } from "./storage";

const READY = "Answers appear here.";

const menu = part("examples", HTMLSelectElement);
const draftOption = new Option("Your draft", "draft");
const form = new Form({ edit: keepDraft, submit: run });
const answers = new Answers((diagnostic) => form.describe(diagnostic));

/** The text that the user last edited. An example or a link does not replace it until that is edited too. */
let draft = recallDraft();
let isDraftStored = true;

function keepDraft(): void {
  draft = form.problem;
  isDraftStored = rememberDraft(draft);
  draftOption.disabled = false;
  menu.value = draftOption.value;
  setFragment("");
  announce();
  answers.outdate();
}

function run(): void {
  void answers.run(form.problem, form.limits);
}

function setFragment(fragment: string): void {
  if (location.hash !== fragment) history.replaceState(null, "", location.pathname + location.search + fragment);
}

/** Shows a notice above the panes, or with no content hides it. */
function announce(...content: HTMLElement[]): void {
  const dismiss = content.length > 0 ? [button("Dismiss", () => announce())] : [];
  part("notice", HTMLElement).replaceChildren(...content, ...dismiss);
}

/** A draft is not run unasked: it may be what made the user reload. */
function showChoice(id: string): void {
  const example = EXAMPLES.find((it) => it.id === id);
  if (draft && !example) {
    menu.value = draftOption.value;
    form.fill(draft);
    answers.clear(READY);
  } else {
    menu.value = (example ?? TOUR).id;
    form.fill((example ?? TOUR).problem);
    form.submit();
  }
}

async function followAddress(): Promise<void> {
  const fields = new URLSearchParams(location.hash.slice(1));
  const packed = fields.get("problem");
  announce();
  if (packed !== null) {
    const problem = await unpack(packed).catch(() => null);
    if (problem) {
      menu.value = "link";
      form.fill(problem);
      form.submit();
      return;
    }
    announce(message("error", "This link holds no problem that can be read. Perhaps it was cut short."));
  }
  showChoice(fields.get("example") ?? draftOption.value);
}

async function share(): Promise<void> {
  setFragment(`#problem=${await pack(form.problem)}`);
  const link = Object.assign(element("input", ""), { value: location.href, readOnly: true, ariaLabel: "Link" });
  try {
    await navigator.clipboard.writeText(link.value);
    announce(message("remark", "Copied. The link holds the whole problem:"), link);
  } catch {
    announce(message("remark", "Copy this link, which holds the whole problem:"), link);
    link.select();
  }
}

async function open(files: File[]): Promise<void> {
  const { certificates, tables, problems } = await sortFiles(files);
  const [text] = problems;
  announce();
  if (tables.length > 0) form.edit({ tables: [...form.problem.tables, ...tables] });
  if (text !== undefined) form.edit({ text, command: "prove", notation: "standard" });
  if (certificates.length > 0) await answers.check(certificates, form.problem);
}

function offerThemes(): void {
  const theme = part("theme", HTMLSelectElement);
  const apply = (): void => document.documentElement.setAttribute("data-theme", theme.value);
  theme.value = recall("theme") ?? "system";
  theme.addEventListener("change", () => {
    remember("theme", theme.value);
    apply();
  });
  apply();
}

function complain(what: string): (error: unknown) => void {
  return (error: unknown): void => announce(message("error", `${what}: ${messageOf(error)}`));
}

offerThemes();
draftOption.disabled = !draft;
menu.append(draftOption, ...EXAMPLES.map(({ id, title }) => new Option(title, id)));
menu.addEventListener("change", () => {
  setFragment(menu.value === draftOption.value ? "" : `#example=${menu.value}`);
  void followAddress();
});
part("share", HTMLElement).addEventListener("click", () => share().catch(complain("No link was made")));
onFiles((files) => open(files).catch(complain("Nothing was opened")));
addEventListener("hashchange", followAddress);
addEventListener("beforeunload", (event) => isDraftStored || event.preventDefault());
// On a phone the answers lie below the editor.
part("run", HTMLElement).addEventListener("click", () => {
  const pane = part("answers", HTMLElement);
  if (pane.getBoundingClientRect().top > innerHeight / 2) pane.scrollIntoView();
});
void followAddress();
