// Copies what the Scala and Java front end reads at run time. The grammars' packages are large and have install
// scripts, so they stay development dependencies, and only their WebAssembly and licences are shipped.
import { copyFileSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const grammars = path.join(root, "dist/grammars");
mkdirSync(grammars, { recursive: true });
for (const name of ["tree-sitter-scala", "tree-sitter-java"]) {
  const folder = path.dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));
  copyFileSync(path.join(folder, `${name}.wasm`), path.join(grammars, `${name}.wasm`));
  copyFileSync(path.join(folder, "LICENSE"), path.join(grammars, `${name}.LICENSE`));
}

const library = path.join(root, "dist/library");
rmSync(library, { recursive: true, force: true });
mkdirSync(library);
for (const models of ["jvm", "akka"].map((name) => path.join(root, "src/libraries", name, "models"))) {
  for (const name of readdirSync(models)) copyFileSync(path.join(models, name), path.join(library, name));
}
