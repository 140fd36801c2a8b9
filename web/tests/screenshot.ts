// Takes the picture that the README shows.

import { join } from "node:path";
import { test, WEB } from "./site";

test.use({ viewport: { width: 1280, height: 760 }, deviceScaleFactor: 1.5 });

test("screenshot", async ({ site, page }) => {
  await site.visit("#example=tour");
  await page.screenshot({ path: join(WEB, "screenshot.png") });
});
