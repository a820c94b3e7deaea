// Writes the `.out` files of fixtures/jvm-language, or of those programs whose paths contain one of the arguments,
// with what they print on a real JVM. It needs what `npm run test:pekko` needs.
import { writeFileSync } from "node:fs";
import { Jvm } from "../test/pekko/jvm.mjs";
import { languagePrograms, outputsOf } from "../test/pekko/language.mjs";

const wanted = process.argv.slice(2);
const isWanted = ({ file }) => wanted.length === 0 || wanted.some((part) => file.includes(part));
const programs = languagePrograms().filter((program) => program.some(isWanted));
if (programs.length === 0) throw new Error(`no program of fixtures/jvm-language matches ${wanted.join(" or ")}`);

const jvm = new Jvm();
for (const program of programs) {
  try {
    for (const { file, output, language } of await outputsOf(jvm, program)) {
      writeFileSync(file, output);
      console.log(`${file} (${language})`);
    }
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
  }
}
jvm.close();
