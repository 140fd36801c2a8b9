// Takes the picture that the README shows.

import { join } from "node:path";
import { expect } from "@playwright/test";
import { AMPLE_SECONDS } from "../playwright.config";
import { test, WEB } from "./site";

test.use({ viewport: { width: 1280, height: 760 }, deviceScaleFactor: 1.5 });

test("screenshot", async ({ site, page }) => {
  await site.visitWith("");
  await site.limit("Seconds", AMPLE_SECONDS);
  await page.getByText("Limits for each goal").click();
  await page.getByLabel("Example").selectOption("tour");
  await site.finish();
  expect(await page.locator(".card[data-verdict=unknown]").allTextContents()).toEqual([]);
  await page.getByRole("heading", { name: "wkat" }).click();
  // Times would change the picture on every run.
  await page.screenshot({ path: join(WEB, "screenshot.png"), style: ".card-time { display: none }" });
});
