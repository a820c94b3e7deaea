// Rewrites the `.out` files of fixtures/jvm-language with what a real JVM prints. It needs javac, scalac and scala.
// The programs under `reasoned` need Scala 2.13, Scala 3 or Java 21, and are left as they are.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../fixtures/jvm-language", import.meta.url));
const folders = process.argv.length > 2 ? process.argv.slice(2) : ["scala", "java", "mixed"];
const execute = (command, ...args) =>
  execFileSync(command, args, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

for (const folder of folders) {
  const files = readdirSync(path.join(root, folder)).map((name) => path.join(root, folder, name));
  const [scala, java] = [".scala", ".java"].map((extension) => files.filter((file) => file.endsWith(extension)));
  const classes = mkdtempSync(path.join(tmpdir(), "jvm-expected-"));
  try {
    if (scala.length > 0) execute("scalac", "-nowarn", "-d", classes, ...scala, ...java);
    if (java.length > 0) execute("javac", "-nowarn", "-cp", classes, "-d", classes, ...java);
    for (const file of [...scala, ...java]) {
      const text = readFileSync(file, "utf8");
      if (!/\b(def|void) main\b/.test(text)) continue;
      const { dir, name } = path.parse(file);
      const main = `${/^package ([\w.]+)/m.exec(text)[1]}.${name}`;
      writeFileSync(path.join(dir, `${name}.out`), execute(scala.length > 0 ? "scala" : "java", "-cp", classes, main));
    }
  } finally {
    rmSync(classes, { recursive: true });
  }
}
