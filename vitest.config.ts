import { defineConfig } from "vitest/config";

// The tests in test/browser need Chromium, and have a config of their own.
export default defineConfig({
  test: { include: ["test/*.test.ts"], testTimeout: 120_000, maxWorkers: "100%" },
});
