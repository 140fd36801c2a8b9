import { expect } from "@playwright/test";
import { downloadSizes } from "./download";
import { Site, test } from "./site";

const PROBLEM = "# 100% & <λ>\ngoal peeling: x x* <= x*";

test("a link holds the problem, for a browser that has never seen it", async ({ site, page, browser }) => {
  await site.visitWith(PROBLEM);
  await page.getByRole("radio", { name: "Optimum" }).check();
  await page.getByRole("textbox", { name: "Expression" }).fill("x x*");
  await page.getByRole("button", { name: "Copy link" }).click();
  const link = await page.getByRole("textbox", { name: "Link" }).inputValue();

  const other = new Site(await browser.newPage(), link);
  await other.visit();
  expect(await other.text()).toBe(PROBLEM);
  await expect(other.page.getByRole("textbox", { name: "Expression" })).toHaveText("x x*");
  expect(await other.verdicts()).toEqual(["optimum: bound proved"]);
  await other.page.close();

  await page.goto(link.slice(0, -10));
  await expect(page.locator("#notice .error")).toBeVisible();
  expect(await site.text()).toBe(PROBLEM);
});

test("the draft outlives a reload and a look at an example", async ({ site, page }) => {
  await site.visitWith("");
  await site.type(PROBLEM);
  await page.reload();
  await expect.poll(() => site.text()).toBe(PROBLEM);
  await page.getByLabel("Example").selectOption("loops");
  await page.reload();
  await expect(site.editor).toContainText("while");
  await page.getByLabel("Example").selectOption("draft");
  await expect.poll(() => site.text()).toBe(PROBLEM);
});

test("the keyboard alone proves a goal and saves its certificate", async ({ site, page }) => {
  const tabTo = async (selector: string): Promise<void> => {
    for (let presses = 0; (await page.locator(`${selector}:focus`).count()) === 0; presses++) {
      expect(presses).toBeLessThan(200);
      await page.keyboard.press("Tab");
    }
  };
  await site.visitWith("");
  await tabTo("#text .cm-content");
  await page.keyboard.type("goal x <= x*");
  await page.keyboard.press("ControlOrMeta+Enter");
  await site.finish();
  expect(await site.verdicts()).toEqual(["goal1: proved"]);
  await tabTo(".card-downloads button");
  const download = page.waitForEvent("download");
  await page.keyboard.press("Enter");
  expect((await download).suggestedFilename()).toBe("goal1.cert");
});

test("the page fits a phone", async ({ site, page }) => {
  await page.setViewportSize({ width: 340, height: 700 });
  await site.visit("#example=loops");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(340);
});

test("the theme follows the system until one is chosen, and the choice is kept", async ({ site, page }) => {
  const isDark = (): Promise<boolean> =>
    page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)) < 128);
  await site.visitWith("");
  expect(await isDark()).toBe(false);
  await page.emulateMedia({ colorScheme: "dark" });
  await expect.poll(isDark).toBe(true);
  await page.getByLabel("Theme").selectOption("light");
  await page.reload();
  await expect.poll(isDark).toBe(false);
});

test("the download is under 3 MB compressed", () => {
  const sizes = downloadSizes();
  expect(sizes.map((it) => it.file)).toContain("wkat.wasm");
  expect(sizes.reduce((sum, it) => sum + it.compressed, 0)).toBeLessThan(3_000_000);
});
