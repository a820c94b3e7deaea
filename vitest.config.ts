import path from "node:path";
import { defineConfig } from "vitest/config";
import { IS_FULL_SIZE } from "./test/harness/sizes.js";

/** These search large systems or start many processes, and run only at full size. */
const SLOW = [
  "driver/{compare,parallel}",
  "eval/heap/{abstractions,protocol}",
  "frontends/mutation",
  "mailboxes/plug-ins",
  "search/{counting,many-actors,scale,shared-heap}",
];
const dist = path.join(import.meta.dirname, "dist");

// The folders of test/ that need Chromium, a JVM or the npm registry have configs of their own.
export default defineConfig({
  // The tests get the compiled source, and share it. Node.js runs that several times as fast as Vite's loader does.
  resolve: { alias: [{ find: /^(\.\.\/)+src\/(.*\.js)$/, replacement: `${dist}/$2` }] },
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/{browser,install,pekko}/**", ...(IS_FULL_SIZE ? [] : SLOW.map((name) => `test/${name}.test.ts`))],
    server: { deps: { external: [/\/dist\//] } },
    isolate: false,
    // No test may depend on the speed of the machine.
    setupFiles: ["test/harness/steady-clock.ts"],
    testTimeout: 0,
    hookTimeout: 0,
    maxWorkers: "100%",
  },
});
