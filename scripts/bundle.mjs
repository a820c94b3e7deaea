// Node.js takes longer to find and link a hundred small modules than actor-lint takes to analyze a small program.
// So the entries that tsc wrote are replaced by bundles of our own code. Dependencies stay outside.
import { chmodSync, rmSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";

const dist = fileURLToPath(new URL("../dist", import.meta.url));
const ENTRIES = ["index", "cli/main"];

/** A module that finds a file by its own URL must still find it from a chunk. Chunks are one folder deep. */
const keepUrls = {
  name: "keep-urls",
  transform(code, id) {
    const original = `../${path.relative(dist, id).split(path.sep).join("/")}`;
    return code.replaceAll("import.meta.url", `new URL(${JSON.stringify(original)}, import.meta.url).href`);
  },
  generateBundle(_, chunks) {
    if (chunks["index.js"].code.includes("import.meta.url")) this.error("index.js is not one folder deep");
  },
};

rmSync(path.join(dist, "chunks"), { recursive: true, force: true });
await build({
  input: Object.fromEntries(ENTRIES.map((entry) => [entry, path.join(dist, `${entry}.js`)])),
  platform: "node",
  external: (name) => !name.startsWith(".") && !path.isAbsolute(name),
  plugins: [keepUrls],
  output: { dir: dist, format: "esm", chunkFileNames: "chunks/[name]-[hash].js", keepNames: true },
});
chmodSync(path.join(dist, "cli/main.js"), 0o755);
