// Compiles programs with the real compilers. A Scala program is Scala 2.13 if that compiles it, and else Scala 3.
import fs from "node:fs";
import path from "node:path";
import { CACHE, digest, publish, scratchFolder } from "./toolchain.mjs";

/**
 * @typedef {{ file: string, text: string }[]} Program
 * @typedef {{ classes: string, language: string } | { errors: string }} Compiled
 */

const SCALA = {
  scala2: { options: ["-nowarn", "-language:_", "-Xmaxerrs", "100000"], error: /^(.*):\d+: error: /gm },
  scala3: {
    options: ["-nowarn", "-language:postfixOps,implicitConversions", "-color:never"],
    error: /^-- .*Error: (.*?):\d+:\d+/gm,
  },
};

const isScala = (file) => file.endsWith(".scala");

export const forPekko = (text) => text.replace(/\bakka\.(?=[a-zA-Z_{*])/g, "org.apache.pekko.");

/** The name under which a file is compiled. Java wants that of its public class. */
export function nameOf({ file, text }) {
  const type = isScala(file)
    ? undefined
    : /^public (?:final |abstract )?(?:class|record|enum|interface) (\w+)/m.exec(text);
  return type ? `${type[1]}.java` : path.basename(file);
}

function write(folder, program, prefix = "") {
  fs.mkdirSync(folder, { recursive: true });
  return program.map((source) => {
    const target = path.join(folder, nameOf(source));
    fs.writeFileSync(target, prefix + source.text);
    return target;
  });
}

function invoke(jvm, language, classes, files, options) {
  fs.mkdirSync(classes, { recursive: true });
  const classpath = [classes, jvm.tools.libraries].join(path.delimiter);
  return jvm.request("compile", language, ...options, "-classpath", classpath, "-d", classes, ...files);
}

function keep(folder, key, language) {
  fs.writeFileSync(path.join(folder, "language"), language);
  publish(folder, path.join(CACHE, key));
}

/** Compiles Scala programs together, each in a package of its own, and gives the errors of those that fail. */
async function compileTogether(jvm, language, programs, scratch) {
  const errors = new Map();
  for (let rest = programs; rest.length > 0; rest = rest.filter(({ key }) => !errors.has(key))) {
    const out = fs.mkdtempSync(path.join(scratch, "out-"));
    const files = rest.flatMap(({ key, program }) => write(path.join(scratch, key), program, `package ${key}; `));
    const { ok, output } = await invoke(jvm, language, out, files, SCALA[language].options);
    if (ok) {
      for (const { key } of rest) {
        const folder = fs.mkdtempSync(path.join(scratch, "classes-"));
        fs.renameSync(path.join(out, key), path.join(folder, key));
        keep(folder, key, language);
      }
      break;
    }
    const found = [...output.matchAll(SCALA[language].error)];
    if (found.length === 0) throw new Error(output);
    found.forEach(({ 1: file, index }, at) => {
      const key = path.basename(path.dirname(file));
      const text = output.slice(index, found[at + 1]?.index).replaceAll(path.dirname(file) + path.sep, "");
      errors.set(key, (errors.get(key) ?? "") + text);
    });
  }
  return errors;
}

/** Compiles a program as it stands, and gives its errors if it fails. */
async function compileAlone(jvm, { key, program }, scratch) {
  const files = write(path.join(scratch, key), program);
  const java = files.filter((file) => !isScala(file));
  const usesLombok = program.some(({ text }) => /\blombok\./.test(text));
  let errors = "";
  for (const language of files.some(isScala) ? Object.keys(SCALA) : ["java"]) {
    const out = fs.mkdtempSync(path.join(scratch, "out-"));
    let result = language === "java" ? { ok: true } : await invoke(jvm, language, out, files, SCALA[language].options);
    if (result.ok && java.length > 0)
      result = await invoke(jvm, "java", out, java, ["-nowarn", usesLombok ? "-proc:full" : "-proc:none"]);
    if (result.ok) return keep(out, key, language);
    errors += `as ${language}:\n${result.output.replaceAll(path.join(scratch, key, path.sep), "")}`;
  }
  return errors;
}

/**
 * With `keepsNames`, no program is moved into a package of its own, which is slower.
 * @param {Program[]} programs
 * @returns {Promise<Compiled[]>}
 */
export async function compile(jvm, programs, { keepsNames = false } = {}) {
  const units = programs.map((program) => {
    const contents = program.map(({ file, text }) => [path.basename(file), text]);
    return { program, key: `program${digest(jvm.tools.identity, SCALA, keepsNames, contents)}` };
  });
  const missing = [...new Map(units.map((unit) => [unit.key, unit])).values()].filter(
    ({ key }) => !fs.existsSync(path.join(CACHE, key)),
  );
  const errors = new Map();
  const scratch = scratchFolder();
  try {
    const batch = missing.filter(({ program }) => !keepsNames && program.every(({ file }) => isScala(file)));
    const asScala2 = await compileTogether(jvm, "scala2", batch, scratch);
    const rest = batch.filter(({ key }) => asScala2.has(key));
    for (const [key, text] of await compileTogether(jvm, "scala3", rest, scratch))
      errors.set(key, `as scala2:\n${asScala2.get(key)}as scala3:\n${text}`);
    for (const unit of missing) if (!batch.includes(unit)) errors.set(unit.key, await compileAlone(jvm, unit, scratch));
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
  return units.map(({ key }) => {
    if (errors.get(key)) return { errors: errors.get(key) };
    const classes = path.join(CACHE, key);
    return { classes, language: fs.readFileSync(path.join(classes, "language"), "utf8") };
  });
}

/** @returns {Program} A file, or all the Scala and Java files in a folder. */
export function programAt(place) {
  if (fs.statSync(place).isDirectory()) return fs.readdirSync(place).flatMap((name) => programAt(`${place}/${name}`));
  return /\.(scala|java)$/.test(place) ? [{ file: place, text: fs.readFileSync(place, "utf8") }] : [];
}
