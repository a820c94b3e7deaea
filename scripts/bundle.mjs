// Node.js takes longer to start its loader of ES modules, and to link a hundred of them, than actor-lint takes to
// analyze a small program. So the package ships what tsc wrote as a few CommonJS files. Dependencies stay outside.
import { chmodSync, readFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";

const dist = fileURLToPath(new URL("../dist", import.meta.url));
const { dependencies } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));
const compiled = (module) => path.join(dist, `${module}.js`);

/** A module that finds a file by its own URL must still find it from the bundle. */
const keepUrls = {
  name: "keep-urls",
  transform(code, id) {
    const original = `../${path.relative(dist, id).split(path.sep).join("/")}`;
    return code.replaceAll("import.meta.url", `new URL(${JSON.stringify(original)}, import.meta.url).href`);
  },
};

/** A chunk takes these modules and all that they import: what `--help` needs, and then what every analysis needs. */
const groups = Object.entries({
  base: ["support/version", "cli/faults", "cli/exit"],
  core: ["driver/lint", "report/index"],
}).map(([name, modules]) => ({ name, test: (id) => modules.map(compiled).includes(path.resolve(id)) }));

await build({
  input: { index: compiled("index"), main: compiled("cli/main"), worker: compiled("driver/parallel/worker") },
  platform: "node",
  external: (name) => Object.keys(dependencies).some((other) => name === other || name.startsWith(`${other}/`)),
  plugins: [keepUrls],
  output: {
    dir: path.join(dist, "bundle"),
    cleanDir: true,
    format: "cjs",
    strict: true,
    entryFileNames: "[name].cjs",
    chunkFileNames: "part-[name].cjs",
    keepNames: true,
    codeSplitting: { groups },
  },
});
chmodSync(path.join(dist, "bundle/main.cjs"), 0o755);
