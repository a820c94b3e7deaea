// tsc declares every module. The package needs only the declarations that its entry leads to.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const dist = fileURLToPath(new URL("../dist", import.meta.url));
const needed = new Set([path.join(dist, "index.d.ts")]);
for (const file of needed) {
  for (const [, name] of readFileSync(file, "utf8").matchAll(/(?:from |import\()"(\.[^"]*)\.js"/g))
    needed.add(path.resolve(path.dirname(file), `${name}.d.ts`));
}
for (const name of readdirSync(dist, { recursive: true })) {
  if (name.endsWith(".d.ts") && !needed.has(path.join(dist, name))) rmSync(path.join(dist, name));
}
