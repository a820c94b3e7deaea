// Node.js takes longer to find and link a hundred small modules than actor-lint takes to analyze a small program.
// So the entries that tsc wrote are replaced by bundles of our own code. Dependencies stay outside.
import { chmodSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";

const dist = fileURLToPath(new URL("../dist", import.meta.url));
const { dependencies } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));
const ENTRIES = ["index", "cli/main", "parallel/worker"];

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

/** A chunk takes these modules and all that they import: what `--help` needs, and then what every analysis needs. */
const groups = Object.entries({
  base: ["version", "support/errors", "support/location", "report/terminal"],
  core: ["lint", "report/index"],
}).map(([name, modules]) => ({
  name,
  test: (id) => modules.some((module) => path.resolve(id) === path.join(dist, `${module}.js`)),
}));

rmSync(path.join(dist, "chunks"), { recursive: true, force: true });
await build({
  input: Object.fromEntries(ENTRIES.map((entry) => [entry, path.join(dist, `${entry}.js`)])),
  platform: "node",
  external: (name) => Object.keys(dependencies).some((other) => name === other || name.startsWith(`${other}/`)),
  plugins: [keepUrls],
  output: { dir: dist, format: "esm", chunkFileNames: "chunks/[name].js", keepNames: true, codeSplitting: { groups } },
});
chmodSync(path.join(dist, "cli/main.js"), 0o755);
