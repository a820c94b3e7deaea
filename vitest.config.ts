import { defineConfig } from "vitest/config";

// The tests in test/browser need Chromium, and have a config of their own.
export default defineConfig({
  test: {
    include: ["test/*.test.ts"],
    // No test may depend on the speed of the machine.
    setupFiles: ["test/support/steady-clock.ts"],
    testTimeout: 0,
    hookTimeout: 0,
    maxWorkers: "100%",
  },
});
