// Serves the built page on localhost, and drives it as a user does.

import { type SpawnSyncReturns, spawnSync } from "node:child_process";
import { join, resolve } from "node:path";
import { test as base, expect, type Locator, type Page } from "@playwright/test";
import { context } from "esbuild";

export const WEB = resolve(import.meta.dirname, "..");
export const REPOSITORY = resolve(WEB, "..");

/** Runs a program of the command line, as `cargo build` has built it in this profile. */
export function native(program: string, args: string[], profile = "debug"): SpawnSyncReturns<string> {
  const path = join(resolve(REPOSITORY, process.env.CARGO_TARGET_DIR ?? "target"), profile, program);
  const ended = spawnSync(path, args, { encoding: "utf8", maxBuffer: 1 << 30 });
  if (ended.error) throw ended.error;
  return ended;
}

export function jsonLines<Line>(output: string): Line[] {
  return output
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

export class Site {
  readonly page: Page;
  readonly address: string;
  readonly editor: Locator;
  readonly cards: Locator;
  readonly status: Locator;

  constructor(page: Page, address: string) {
    this.page = page;
    this.address = address;
    this.editor = page.getByRole("textbox", { name: "Problem" });
    this.cards = page.locator(".card");
    this.status = page.locator("#status");
  }

  async visit(fragment = ""): Promise<void> {
    await this.page.goto(this.address + fragment);
    await this.finish();
  }

  /** Opens the page on a draft, which it does not run. */
  async visitWith(text: string): Promise<void> {
    await this.page.goto(`${this.address}icon.svg`);
    await this.page.evaluate((text) => localStorage.setItem("wkat.draft", JSON.stringify({ text })), text);
    await this.visit();
  }

  async type(text: string): Promise<void> {
    await this.editor.press("ControlOrMeta+A");
    await this.page.keyboard.insertText(text);
  }

  async text(): Promise<string> {
    return (await this.editor.locator(".cm-line").allTextContents()).join("\n");
  }

  async limit(name: "Seconds" | "MiB", value: number): Promise<void> {
    if (await this.page.getByLabel(name).isHidden()) await this.page.getByText("Limits for each goal").click();
    await this.page.getByLabel(name).fill(String(value));
  }

  async start(): Promise<void> {
    await this.page.locator("#run").click();
  }

  /** Waits for the work to end, and for the open cards to be typeset. */
  async finish(): Promise<void> {
    await expect(this.page.locator("#answers")).toHaveAttribute("data-state", "idle");
    await expect(this.page.locator("[aria-busy=true]")).toHaveCount(0);
  }

  async run(): Promise<void> {
    await this.start();
    await this.finish();
  }

  /** Each card as `name: verdict`. */
  verdicts(): Promise<string[]> {
    return this.cards.evaluateAll((cards) =>
      cards.map((it) => [".card-name", ".card-verdict"].map((part) => it.querySelector(part)?.textContent).join(": ")),
    );
  }

  /** Returns the path of the saved file. */
  async download(card: Locator, label: string): Promise<string> {
    // Chromium drops a download that is the eleventh within a second, which no hand could click.
    await this.page.waitForTimeout(200);
    const started = this.page.waitForEvent("download");
    await card.getByRole("button", { name: label, exact: true }).click();
    const download = await started;
    const path = base.info().outputPath(label, download.suggestedFilename());
    await download.saveAs(path);
    return path;
  }

  async drop(name: string, text: string): Promise<void> {
    const dataTransfer = await this.page.evaluateHandle(
      (file) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([file.text], file.name));
        return transfer;
      },
      { name, text },
    );
    await this.editor.dispatchEvent("drop", { dataTransfer });
  }
}

/** Every test also fails on an error in the console, and on a request for anything but the page's own files. */
export const test = base.extend<{ site: Site }, { address: string }>({
  address: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads what a fixture needs from this pattern.
    async ({}, use): Promise<void> => {
      const server = await context({ logLevel: "silent" });
      const { port } = await server.serve({ servedir: WEB, host: "127.0.0.1", port: 0 });
      // Below the root, where many hosts put a site.
      await use(`http://127.0.0.1:${port}/dist/`);
      await server.dispose();
    },
    { scope: "worker" },
  ],
  site: async ({ page, context, address }, use): Promise<void> => {
    const faults: string[] = [];
    context.on("weberror", (it) => faults.push(String(it.error())));
    context.on(
      "console",
      (it) => it.type() === "error" && !it.location().url.endsWith(".ico") && faults.push(it.text()),
    );
    context.on(
      "request",
      (it) => it.url().startsWith(address) || it.url().endsWith("/favicon.ico") || faults.push(it.url()),
    );
    await use(new Site(page, address));
    expect(faults).toEqual([]);
  },
});
