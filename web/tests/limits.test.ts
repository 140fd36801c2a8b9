import { expect } from "@playwright/test";
import { AMPLE_SECONDS } from "../playwright.config";
import { type Site, test } from "./site";

/** That 15 pigeons do not fit in 14 holes, which takes a Boolean solver exponentially many steps. */
function pigeonhole(): string {
  const [pigeons, holes] = [[...Array(15).keys()], [...Array(14).keys()]];
  const sits = (pigeon: number, hole: number): string => `p${pigeon * 100 + hole}`;
  const housed = pigeons.map((pigeon) => `(${holes.map((hole) => sits(pigeon, hole)).join(" + ")})`);
  const alone = (hole: number): string[] =>
    pigeons.flatMap((one) => pigeons.slice(0, one).map((other) => `(!${sits(one, hole)} + !${sits(other, hole)})`));
  return `${housed.join(" ")}\n${holes.map((hole) => `(${alone(hole).join(" ")})`).join("\n")} = 0`;
}

const EASY = "goal easy: x <= x*";
const ENDLESS = `goal endless: ${pigeonhole()}`;

/** The text is still there, and a fresh goal is answered. */
async function expectRecovery(site: Site, text: string): Promise<void> {
  await expect(site.editor).toContainText(text.slice(0, 20));
  await site.type(EASY);
  await site.limit("Seconds", AMPLE_SECONDS);
  await site.run();
  expect(await site.verdicts()).toEqual(["easy: proved"]);
}

/** Has the worker run `fault` in place of its clock while it answers the first goal. */
async function injectFault(site: Site, fault: string): Promise<void> {
  const prelude = `addEventListener("message", ({ data }) => {
    if (data.name === "answer" && data.parameters[0] === 0) performance.now = function now() { ${fault} };
  });`;
  await site.page.context().route("**/worker.js", async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: prelude + (await response.text()) });
  });
}

test("answers come goal by goal, and Stop ends the work", async ({ site, page }) => {
  await site.visitWith(`${EASY}\n${ENDLESS}\ngoal later: x = x`);
  await site.limit("Seconds", AMPLE_SECONDS);
  await site.start();
  await expect.poll(() => site.verdicts()).toEqual(["easy: proved", "endless: working"]);
  await expect(page.getByRole("progressbar")).toHaveAttribute("value", "1");
  await site.download(site.cards.first(), "LaTeX");
  await page.getByRole("button", { name: "Stop" }).click();
  await site.finish();
  expect(await site.verdicts()).toEqual(["easy: proved", "endless: stopped"]);
  await expect(site.status).toHaveText("3 goals: 1 proved, 1 stopped, 1 not tried");
  await expectRecovery(site, EASY);
});

test("a skipped lemma is not tried again for the goals after it", async ({ site, page }) => {
  await site.visitWith(`lemma endless: ${pigeonhole()}\ngoal later: x y = y x => x y y = y y x`);
  await site.limit("Seconds", AMPLE_SECONDS);
  await site.start();
  await page.getByRole("button", { name: "Skip this goal" }).click();
  await site.finish();
  expect(await site.verdicts()).toEqual(["endless: stopped", "later: proved"]);
});

test("a goal that runs out of time says so", async ({ site }) => {
  await site.visitWith(ENDLESS);
  await site.limit("Seconds", 0.5);
  await site.run();
  expect(await site.verdicts()).toEqual(["endless: unknown"]);
  await expect(site.cards).toContainText("--timeout");
  await expectRecovery(site, ENDLESS);
});

test("a prover that ignores its time limit is ended", async ({ site }) => {
  await injectFault(site, "for (;;);");
  await site.visitWith(EASY);
  await site.limit("Seconds", 0.5);
  await site.run();
  await expect(site.cards).toContainText("--timeout");
});

test("a goal that overflows the stack says so, and the next is answered", async ({ site }) => {
  await injectFault(site, "return now() + 1;");
  await site.visitWith(`goal deep: x = x\n${EASY}`);
  await site.run();
  expect(await site.verdicts()).toEqual(["deep: unknown", "easy: proved"]);
  await expect(site.cards.first()).toContainText("ran out of stack");
});

test("a text too deep for the stack ends with a message", async ({ site, page }) => {
  const text = `goal deep: ${"(".repeat(50_000)}a${" b)*".repeat(50_000)} = a`;
  await site.visitWith(text);
  await site.run();
  await expect(page.locator("#cards")).toContainText("ran out of stack");
  await expectRecovery(site, text);
});

test("a prover that cannot be downloaded is reported, and tried again", async ({ browser, address }) => {
  const page = await browser.newPage();
  await page.route("**/wkat.wasm", (route) => route.fulfill({ status: 404 }));
  await page.goto(address);
  await expect(page.locator("#cards")).toContainText("could not be loaded");
  await page.unrouteAll();
  await page.locator("#run").click();
  await expect(page.locator(".card-verdict").first()).toHaveText("proved");
  await page.close();
});
