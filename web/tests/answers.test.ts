import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { AMPLE_SECONDS } from "../playwright.config";
import { jsonLines, native, REPOSITORY, test } from "./site";

const [PROVED, REFUTED] = ["proved", "refuted"];

/** The verdicts of each example, in the menu's order. */
const EXAMPLES: Record<string, string[]> = {
  tour: [],
  regex: [PROVED, PROVED, REFUTED],
  textbook: [PROVED, REFUTED],
  loops: [PROVED, PROVED, PROVED, REFUTED],
  mistakes: [],
  compiler: [],
  simplify: ["simplified"],
  route: ["bound proved"],
  clearance: [PROVED, REFUTED],
  "ski-rental": [PROVED],
};

/** These examples are files of `certificates/`, and must get the verdicts of the command line. */
const WORKED: Record<string, string> = {
  tour: "tour.wkat",
  mistakes: "mistakes.wkat",
  compiler: "redundant_load.wkat",
};

const RESULTS: Record<string, RegExp> = { route: /^27$/, simplify: /^open;? read\*$/ };

test("a first visit answers the tour, and the menu has the examples that are tested", async ({ site, page }) => {
  await site.visit();
  await expect(site.cards.first().locator(".card-verdict")).toHaveText(PROVED);
  const offered = page.locator("#examples option:enabled:not([hidden])");
  expect(await offered.evaluateAll((all) => all.map((it) => it.getAttribute("value")))).toEqual(Object.keys(EXAMPLES));
});

for (const [id, verdicts] of Object.entries(EXAMPLES)) {
  const [file, result] = [WORKED[id], RESULTS[id]];
  test(`the example ${id} gets ${file ? "the command line's" : "its"} verdicts`, async ({ site, page }) => {
    await site.visitWith("");
    await site.limit("Seconds", AMPLE_SECONDS);
    await page.getByLabel("Example").selectOption(id);
    await site.finish();
    if (file) {
      const { stdout } = native("wkat", [
        "prove",
        join(REPOSITORY, "certificates", file),
        "--json",
        `--timeout=${AMPLE_SECONDS}`,
      ]);
      const answers = jsonLines<{ goal: string; verdict: string }>(stdout);
      expect(await site.verdicts()).toEqual(answers.map(({ goal, verdict }) => `${goal}: ${verdict}`));
    } else {
      expect(await site.cards.locator(".card-verdict").allTextContents()).toEqual(verdicts);
    }
    if (result) await expect(site.cards.locator(".card-result")).toHaveText(result);
    expect(await page.locator(".card-view article").count()).toBe(await page.locator(".card[open]").count());
    await expect(page.locator(".message.error")).toHaveCount(0);
  });
}

test("a refutation is drawn", async ({ site }) => {
  await site.visitWith("goal commuting: x y = y x");
  await site.run();
  expect(await site.verdicts()).toEqual(["commuting: refuted"]);
  await expect(site.cards.locator("svg").first()).toBeVisible();
});

test("a derivation is typeset, and unfolds to an axiom", async ({ site, page }) => {
  await site.visitWith("goal sliding: (x y)* x = x (y x)*");
  await site.run();
  const view = page.locator(".card-view");
  await expect(view.locator("math").first()).toBeVisible();
  for (let opened = 0; !(await view.textContent())?.includes("Axiom"); opened++) {
    expect(opened).toBeLessThan(200);
    const closed = await view.locator("details:not([open])").first().elementHandle();
    await closed?.evaluate((details: HTMLDetailsElement) => {
      details.open = true;
      return new Promise((resolve) => details.addEventListener("toggle", () => resolve(null)));
    });
  }
  await expect(view.getByText("Axiom").first()).toBeVisible();
});

test("an error is marked at its place, after letters of several bytes", async ({ site, page }) => {
  await site.visitWith("");
  await site.type("# größe 𝑥\ngoal λ + unheard = λ");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("unheard");
  await site.run();
  await expect(site.cards).toHaveCount(0);
  await page.locator("#cards").getByRole("button", { name: "Line 2, column 10" }).click();
  await page.keyboard.insertText("λ");
  await expect(page.locator("#diagnostics .error")).toHaveCount(0);
  await site.run();
  expect(await site.verdicts()).toEqual(["goal1: proved"]);
});

test("an error in the expression is marked there", async ({ site, page }) => {
  await site.visitWith("actions load");
  await page.getByRole("radio", { name: "Simplify" }).check();
  await page.getByRole("textbox", { name: "Expression" }).fill("load + unheard");
  await expect(page.locator("#expression .cm-lintRange-error")).toHaveText("unheard");
});

test("a warning is marked at its place, and the goal is answered", async ({ site, page }) => {
  await site.visitWith("goal while p do\n    a;\n    b\n  = (p a)* !p b");
  await expect(page.locator("#text .cm-lintRange-warning").first()).toBeVisible();
  await site.run();
  expect(await site.verdicts()).toEqual(["goal1: proved"]);
  await expect(site.cards.locator(".message.warning").first()).toBeVisible();
});

test("names and elements that look like markup stay text", async ({ site, page }) => {
  const markup = "</script></svg></math><img src=x class=injected><b class=injected>&amp;";
  const [zero, one, it] = ['"none"', '"all"', `"${markup}"`];
  const table = `(elements: [${zero}, ${it}, ${one}], zero: ${zero}, one: ${one},
    add: [[${zero}, ${it}, ${one}], [${it}, ${it}, ${one}], [${one}, ${one}, ${one}]],
    mul: [[${zero}, ${zero}, ${zero}], [${zero}, ${it}, ${it}], [${zero}, ${it}, ${one}]])`;
  const name = "<i class=injected>.ron";
  await site.visitWith(`semiring table "${name}"\nactions script, img
    goal iframe: (script@${it}) img = (script img)@${it}\ngoal style: script@${it} = script`);
  await site.drop(name, table);
  await expect(page.locator("#tables")).toContainText(name);
  await site.run();
  expect(await site.verdicts()).toEqual(["iframe: proved", "style: refuted"]);
  for (const view of await page.locator(".card-view").all()) {
    await view.locator("summary").evaluateAll((all: HTMLElement[]) => all.map((summary) => summary.click()));
    expect((await view.innerText()).replaceAll("\u00a0", " ")).toContain(markup);
  }
  await expect(page.locator(".injected")).toHaveCount(0);

  await site.drop(
    "<i class=injected>.cert",
    readFileSync(await site.download(site.cards.first(), "Certificate"), "utf8"),
  );
  await expect(page.locator(".card-result")).toContainText(markup);
  await site.finish();
  await expect(page.locator(".injected")).toHaveCount(0);

  await site.type(`semiring table "${name}"\ngoal a@"<u class=injected>" = a`);
  await expect(page.locator("#diagnostics")).toContainText("<u class=injected>");
  await expect(page.locator(".injected")).toHaveCount(0);
});
