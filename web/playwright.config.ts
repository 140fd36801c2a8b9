import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));

export const LAUNCH = { executablePath: process.env.CHROMIUM ?? onPath.find(existsSync), args: ["--disable-quic"] };

/** Enough for any step on a busy machine. It only ends a test that hangs: none depends on speed. */
export const AMPLE_SECONDS = 400;

export default defineConfig({
  testDir: "tests",
  projects: ["tests", "bench", "screenshot"].map((name) => ({
    name,
    testMatch: name === "tests" ? "*.test.ts" : `${name}.ts`,
  })),
  workers: 1,
  reporter: "list",
  forbidOnly: true,
  // A page that is broken outright would have every test wait out its time.
  maxFailures: 3,
  timeout: 2000 * AMPLE_SECONDS,
  expect: { timeout: 1000 * AMPLE_SECONDS },
  use: {
    actionTimeout: 1000 * AMPLE_SECONDS,
    launchOptions: LAUNCH,
  },
});
