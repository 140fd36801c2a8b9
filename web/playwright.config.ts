import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));

export const LAUNCH = { executablePath: process.env.CHROMIUM ?? onPath.find(existsSync), args: ["--disable-quic"] };

export default defineConfig({
  testDir: "tests",
  projects: ["tests", "bench", "screenshot"].map((name) => ({
    name,
    testMatch: name === "tests" ? "*.test.ts" : `${name}.ts`,
  })),
  workers: 1,
  reporter: "list",
  forbidOnly: true,
  // These only end a run that hangs: no test depends on speed.
  timeout: 600_000,
  expect: { timeout: 180_000 },
  use: {
    actionTimeout: 180_000,
    launchOptions: LAUNCH,
  },
});
