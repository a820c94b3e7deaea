import { defineConfig } from "vitest/config";

// The files run one after another in one process, so that they share a JVM.
export default defineConfig({
  test: {
    include: ["test/pekko/*.test.ts"],
    setupFiles: ["test/harness/steady-clock.ts"],
    server: { deps: { external: [/dist\/bundle/] } },
    isolate: false,
    fileParallelism: false,
    testTimeout: 0,
    hookTimeout: 0,
  },
});
