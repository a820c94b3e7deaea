import { defineConfig } from "vitest/config";

export default defineConfig({ test: { include: ["test/install/*.test.ts"], testTimeout: 0, hookTimeout: 0 } });
