// The programs of fixtures/jvm-language, and what they print on a real JVM.
import path from "node:path";
import { compile, nameOf, programAt } from "./compile.mjs";

/** The files of a folder whose packages begin with the same name are one program. */
export function languagePrograms() {
  const programs = new Map();
  for (const source of programAt("fixtures/jvm-language")) {
    const root = /^package (\w+)/m.exec(source.text)?.[1] ?? source.file;
    const key = `${path.dirname(source.file)} ${root}`;
    programs.set(key, [...(programs.get(key) ?? []), source]);
  }
  return [...programs.values()];
}

/** For each main of a program, the name of its `.out` file and what belongs there. */
export async function outputsOf(jvm, program) {
  const [{ classes, language, errors }] = await compile(jvm, [program], { keepsNames: true });
  if (errors) throw new Error(`${program[0].file} does not compile\n${errors}`);
  const outputs = [];
  for (const main of await jvm.mains(classes)) {
    const { file } = program.find((source) => nameOf(source) === main.file);
    outputs.push({ file: file.replace(/\.\w+$/, ".out"), output: await jvm.print(classes, main.name), language });
  }
  if (outputs.length === 0) throw new Error(`${program[0].file} has no main`);
  return outputs;
}
