import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { native, REPOSITORY, test } from "./site";

const PROBLEM = "goal sliding: (x y)* x = x (y x)*\ngoal commuting: x y = y x";

/** The buttons of the proof and of the refutation, with the format that each saves. */
const EXPORTS: Record<string, string>[] = [
  { Text: "text", LaTeX: "latex", HTML: "html", Coq: "coq", "relation-algebra": "relation-algebra" },
  { Text: "text", LaTeX: "latex", HTML: "html", DOT: "dot" },
];

test("wkat-check accepts the downloaded certificates, and the exports are the command line's", async ({ site }) => {
  const problem = test.info().outputPath("problem.wkat");
  writeFileSync(problem, PROBLEM);
  await site.visitWith(PROBLEM);
  await site.run();
  for (const [index, exports] of EXPORTS.entries()) {
    const card = site.cards.nth(index);
    await expect(card.locator(".card-downloads > button")).toHaveText(["Certificate", ...Object.keys(exports)]);
    const certificate = await site.download(card, "Certificate");
    const checked = JSON.parse(native("wkat-check", [certificate, "--problem", problem, "--json"]).stdout);
    expect(checked).toMatchObject({ accepted: true, verdict: ["proved", "refuted"][index] });
    for (const [label, format] of Object.entries(exports)) {
      const exported = native("wkat", ["export", certificate, "--to", format]);
      expect(exported.status).toBe(0);
      expect(readFileSync(await site.download(card, label), "utf8")).toBe(exported.stdout);
    }
  }
});

test("a dropped certificate is checked, and a tampered one rejected", async ({ site }) => {
  const certificate = readFileSync(join(REPOSITORY, "tests/frozen/rewriting-proof.cert"), "utf8");
  await site.visitWith(PROBLEM);
  await site.drop("good.cert", certificate);
  await expect.poll(() => site.verdicts()).toEqual(["good.cert: accepted, proved"]);
  await expect(site.cards.locator("article")).toBeVisible();
  await site.drop("bad.cert", certificate.replace(/conclusion: \d+/, "conclusion: 0"));
  await expect.poll(() => site.verdicts()).toEqual(["bad.cert: rejected"]);
  expect(await site.text()).toBe(PROBLEM);
});

test("a chosen problem in UTF-16 is opened, and undo brings back the text", async ({ site, page }) => {
  await site.visitWith(PROBLEM);
  const buffer = Buffer.from("\ufeffgoal λ ≤ λ*\r\ngoal a = a", "utf16le");
  await page.locator("#chooser").setInputFiles({ name: "saved.wkat", mimeType: "text/plain", buffer });
  await expect.poll(() => site.text()).toBe("goal λ ≤ λ*\ngoal a = a");
  await site.editor.press("ControlOrMeta+Z");
  expect(await site.text()).toBe(PROBLEM);
});
