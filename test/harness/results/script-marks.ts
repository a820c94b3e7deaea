/**
 * The programs for the real libraries, and what their comments say. A fixture is a file, or a folder with a `main` file.
 *
 *   expect: RULE            a confirmed finding of RULE starts on this line, or has a related location here
 *   expect: RULE possible   the same, with either verdict
 *   allow: RULE             a possible finding may stand here
 *   expect-bound: N         the actors created on this line have the proved mailbox bound N
 *   expect-incomplete       the search has to give something up
 *   surroundings: JSON      the `events` and `inputs` to try on an open program, where bare events do not do
 */
import { readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import type { Surroundings } from "../oracles/node/drive.js";
import type { Fault, Place } from "../oracles/node/observation.js";

export interface Mark extends Place {
  readonly kind: "expect" | "allow" | "expect-bound";
  readonly value: string;
  readonly either: boolean;
  /** The code on its line. */
  readonly code: string;
}

export interface Fixture {
  readonly path: string;
  readonly entry: string;
  /** Its entry file exports something. */
  readonly open: boolean;
  readonly isIncomplete: boolean;
  readonly marks: readonly Mark[];
  readonly surroundings: Surroundings;
}

const MARK = /(expect-bound|expect|allow): ([\w-]+)( possible)?/g;

export function fixturesOf(library: string): Fixture[] {
  return readdirSync(`fixtures/${library}`).map((name) => read(`fixtures/${library}/${name}`));
}

function read(root: string): Fixture {
  const isFolder = statSync(root).isDirectory();
  const files = (isFolder ? readdirSync(root, { recursive: true, encoding: "utf8" }) : [""])
    .map((name) => path.resolve(root, name))
    .filter((file) => statSync(file).isFile());
  const entry = files.find((file) => path.parse(file).name === "main") ?? files[0];
  const text = readFileSync(entry, "utf8");
  return {
    path: root,
    entry,
    open: /^(export |module\.exports|exports\.)/m.test(text),
    isIncomplete: text.includes("expect-incomplete"),
    marks: files.flatMap(marksIn),
    surroundings: JSON.parse(/surroundings: (.*)/.exec(text)?.[1] ?? "{}"),
  };
}

function marksIn(file: string): Mark[] {
  return readFileSync(file, "utf8")
    .split("\n")
    .flatMap((row, index) =>
      [...row.matchAll(MARK)].map(([, kind, value, either]) => {
        const code = row.slice(0, row.lastIndexOf("//"));
        return { kind: kind as Mark["kind"], value, either: either !== undefined, file, line: index + 1, code };
      }),
    );
}

export function isAt(a: Place, b: Place) {
  return a.line === b.line && path.resolve(a.file) === path.resolve(b.file);
}

/** Whether what the real library did is what the mark stands for. */
export function shows({ rule, place, words }: Fault, mark: Mark) {
  if (rule !== mark.value) return false;
  return place ? isAt(place, mark) : (words?.some((word) => mark.code.includes(word)) ?? true);
}
