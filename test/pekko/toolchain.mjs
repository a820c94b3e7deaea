// Finds a JDK, has Maven fetch the jars of pom.xml, and builds the harness. All of it is cached by content.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const HERE = path.dirname(fileURLToPath(import.meta.url));
export const CACHE = path.join(HERE, "../../node_modules/.cache/pekko-oracle");
/** Some fixtures use the patterns and the collections of Java 21. */
const LEAST_JDK = 21;

export const digest = (...parts) => createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 16);

function execute(command, args, env = process.env) {
  const { status, error, stdout, stderr } = spawnSync(command, args, { encoding: "utf8", env });
  if (status !== 0) throw new Error(`${command} has failed: ${error?.message ?? `\n${stdout}${stderr}`}`);
}

export function scratchFolder() {
  fs.mkdirSync(CACHE, { recursive: true });
  return fs.mkdtempSync(path.join(CACHE, "scratch-"));
}

/** Moves a finished folder into the cache, unless another process was quicker. */
export function publish(folder, target) {
  try {
    fs.renameSync(folder, target);
  } catch (error) {
    if (!fs.existsSync(target)) throw error;
  }
}

/** @param {(folder: string) => void} make */
function cached(name, make) {
  const target = path.join(CACHE, name);
  if (fs.existsSync(target)) return target;
  const folder = scratchFolder();
  try {
    make(folder);
    publish(folder, target);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
  return target;
}

/** The first that is new enough of `JAVA_HOME`, those on the `PATH`, and those where Linux keeps them. */
export function findJdk() {
  const onPath = (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.join(folder, "javac"));
  const installed = fs.existsSync("/usr/lib/jvm") ? fs.readdirSync("/usr/lib/jvm") : [];
  const homes = [
    process.env.JAVA_HOME ?? [],
    onPath.filter(fs.existsSync).map((javac) => path.join(fs.realpathSync(javac), "../..")),
    installed.map((name) => `/usr/lib/jvm/${name}`),
  ].flat();
  for (const home of homes) {
    if (!["release", "bin/javac"].every((file) => fs.existsSync(path.join(home, file)))) continue;
    const version = /^JAVA_VERSION="(\d+)/m.exec(fs.readFileSync(path.join(home, "release"), "utf8"))?.[1];
    if (Number(version) >= LEAST_JDK) return { home, version };
  }
  throw new Error(`no JDK of version ${LEAST_JDK} or later was found; set JAVA_HOME to one`);
}

function fetchJars(home) {
  const pom = path.join(HERE, "pom.xml");
  const name = `jars-${digest(fs.readFileSync(pom, "utf8"))}`;
  const list = (folder) => path.join(folder, "classpath");
  const resolve = (folder) => {
    const args = ["-B", "-q", "-f", pom, "dependency:build-classpath", `-Dmdep.outputFile=${list(folder)}`];
    execute("mvn", args, { JAVA_HOME: home, ...process.env });
  };
  const read = () => fs.readFileSync(list(cached(name, resolve)), "utf8").split(path.delimiter);
  if (!read().every(fs.existsSync)) fs.rmSync(path.join(CACHE, name), { recursive: true });
  return read();
}

export function toolchain() {
  const { home, version } = findJdk();
  const tool = (name) => path.join(home, "bin", name);
  const jars = fetchJars(home);
  const without = (pattern) => jars.filter((jar) => !pattern.test(path.basename(jar))).join(path.delimiter);
  const libraries = without(/^(scala3?-compiler|scala-asm|tasty|jline)/);
  const files = fs.readdirSync(path.join(HERE, "harness")).map((name) => path.join(HERE, "harness", name));
  const texts = files.map((file) => fs.readFileSync(file, "utf8"));
  const harness = cached(`harness-${digest(version, jars, texts)}`, (folder) => {
    const [classes, manifest, jar] = ["classes", "manifest", "harness.jar"].map((name) => path.join(folder, name));
    const sources = files.filter((file) => file.endsWith(".java"));
    execute(tool("javac"), ["-nowarn", "-proc:none", "-cp", libraries, "-d", classes, ...sources]);
    fs.copyFileSync(path.join(HERE, "harness/application.conf"), path.join(classes, "application.conf"));
    fs.writeFileSync(manifest, "Premain-Class: oracle.Agent\n");
    execute(tool("jar"), ["--create", "--file", jar, "--manifest", manifest, "-C", classes, "."]);
  });
  return {
    java: tool("java"),
    harness: path.join(harness, "harness.jar"),
    libraries,
    scala2: without(/^(scala3|scala-asm|tasty)/),
    scala3: without(/^scala-(compiler|reflect)/),
    /** Changes when a program could compile to something else. */
    identity: digest(version, jars),
  };
}
