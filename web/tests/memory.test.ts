import { expect } from "@playwright/test";
import { LAUNCH } from "../playwright.config";
import { test } from "./site";

// A browser that gives WebAssembly 64 MiB.
test.use({ launchOptions: { ...LAUNCH, args: [...LAUNCH.args, "--js-flags=--wasm-max-mem-pages=1024"] } });

test("a problem that exhausts the memory ends with a message, and the page goes on", async ({ site, page }) => {
  const text = `goal ${Array.from({ length: 70 }, (_, index) => `a${index}^100000`).join(" + ")} = 0`;
  await site.visitWith(text);
  await site.run();
  await expect(page.locator("#cards")).toContainText("ran out of memory");
  expect(await site.text()).toBe(text);
  await site.type("goal x <= x*");
  await site.run();
  expect(await site.verdicts()).toEqual(["goal1: proved"]);
});
