// The page's time against that of the native build, and the size of its download. docs/web.md has the method.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { downloadSizes } from "./download";
import { jsonLines, native, REPOSITORY, Site, test } from "./site";

const RUNS = 3;

const PROBLEMS = [
  "certificates/tour.wkat",
  "tests/problems/valid/kleene.wkat",
  "tests/problems/valid/programs.wkat",
  "tests/problems/valid/random_tropical.wkat",
  "tests/problems/invalid/random_tropical.wkat",
  "tests/problems/horn/general.wkat",
  "tests/problems/scale/coins.wkat",
  "tests/problems/scale/cyclic.wkat",
  "web/examples/ski_rental.wkat",
];

function timeNative(path: string): { seconds: number; verdicts: string[] } {
  const start = performance.now();
  const flags = ["--json", "--jobs", "1", "--out", test.info().outputPath("certificates")];
  const { stdout } = native("wkat", ["prove", path, ...flags], "release");
  const seconds = (performance.now() - start) / 1000;
  const answers = jsonLines<{ goal: string; verdict: string }>(stdout);
  return { seconds, verdicts: answers.map(({ goal, verdict }) => `${goal}: ${verdict}`) };
}

/** From the click to the last verdict, by the page's own clock. */
async function timePage(site: Site): Promise<number> {
  const seconds = await site.page.locator("#answers").evaluate(
    (answers) =>
      new Promise<number>((resolve) => {
        const start = performance.now();
        document.getElementById("run")?.click();
        const ended = (): void => resolve((performance.now() - start) / 1000);
        new MutationObserver(ended).observe(answers, { attributeFilter: ["data-state"] });
      }),
  );
  await site.finish();
  return seconds;
}

function row(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

test("time", async ({ browser, address }) => {
  test.setTimeout(0);
  row("Problem", "Goals", "Native, s", "First run / native", "Later runs / native");
  for (const problem of PROBLEMS) {
    const path = join(REPOSITORY, problem);
    const natives = Array.from({ length: RUNS }, () => timeNative(path));
    const seconds = Math.min(...natives.map((it) => it.seconds));
    const [firsts, laters]: [number[], number[]] = [[], []];
    for (const { verdicts } of natives) {
      const site = new Site(await browser.newPage(), address);
      await site.visitWith(readFileSync(path, "utf8"));
      await site.page.waitForLoadState("networkidle");
      firsts.push(await timePage(site));
      laters.push(await timePage(site));
      expect(await site.verdicts()).toEqual(verdicts);
      await site.page.close();
    }
    const ratios = [firsts, laters].map((times) => (Math.min(...times) / seconds).toFixed(1));
    row(`\`${problem}\``, natives[0]?.verdicts.length ?? 0, seconds.toFixed(3), ...ratios);
  }
});

test("download", () => {
  row("File", "kB", "kB with gzip");
  for (const { file, stored, compressed } of downloadSizes()) {
    row(`\`${file}\``, Math.round(stored / 1000), Math.round(compressed / 1000));
  }
});
