/** The reader of types has no type checker. Here the compiler's own is the oracle for what it reads and picks. */
import { Project as Compiler } from "ts-morph";
import { expect, test } from "vitest";
import { Solver, STYLES } from "../../../src/eval/heap/concrete/inputs.js";
import { Sort, type Type } from "../../../src/eval/heap/types.js";
import { Libraries } from "../../../src/frontends/typescript/libraries.js";
import { Project } from "../../../src/frontends/typescript/project.js";
import { TypeReader } from "../../../src/frontends/typescript/types/reader.js";

const PRELUDE = `
interface Base { id: number; note?: string; mode: "on" | "off" | null }
interface Box<T, U = 7> extends Omit<Base, "mode"> { item: T; extra: U }
type Shape = { kind: "dot" } | { kind: "line"; size: 1 | 2 } | { kind: "text"; words: string[] };
type Payloads = { add: { n: number }; drop: { id: "a" | "b" } };
type Events<M> = { [K in keyof M]: { type: K } & M[K] }[keyof M];
type Item<T> = T extends readonly (infer U)[] ? U : never;
type Json = string | Json[] | { [key: string]: Json };
interface Chain { next: Chain | null; at: -1 }
enum Level { Low = 2, Mid, High = "high" }
const SIZES = ["s", "m", 3] as const;
const NAMES = { first: "a", second: "b" } as const;
const LOOSE = { count: 1, label: "a", list: [true] };
const add = (n: 4 | 5) => ({ type: "add" as const, n });
declare function load(id: 6, deep: boolean): Promise<Shape>;
`;

const TYPES = [
  "Box<Shape>",
  "Partial<Base>",
  "Required<Base>",
  'Pick<Base, "mode" | "note">',
  'Omit<Shape, "size">',
  'NonNullable<Base["mode"]>',
  'Extract<Shape, { kind: "line" | "dot" }>',
  "Exclude<Shape, { size: number }>",
  'Exclude<keyof Base, "id">',
  'Shape["kind"]',
  'Shape & { kind: "line"; size: 2 | 3 }',
  "Events<Payloads>",
  'Record<"x" | "y", boolean>',
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it is the source of a type
  "{ [K in keyof Payloads as `on${Capitalize<K>}`]?: K }",
  "{ [K in keyof Base]-?: Base[K] }",
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it is the source of a type
  '`${"a" | "b"}.${1 | 2}`',
  "Item<typeof SIZES>",
  "Item<Shape[] | 1>",
  "Base extends { note: string } ? 1 : 2",
  "Base extends { id: number } ? 1 : 2",
  "[first: 1, ...rest: [string, boolean]]",
  "Level",
  "Level.Mid",
  "keyof typeof Level",
  "(typeof SIZES)[number]",
  "(typeof NAMES)[keyof typeof NAMES]",
  "typeof NAMES.second",
  "{ [NAMES.first]: 1 }",
  "typeof LOOSE",
  "ReturnType<typeof add>",
  "Parameters<typeof load>",
  "Awaited<ReturnType<typeof load>>",
];
const RECURSIVE = ["Json", "Chain"];

function read(types: readonly string[]): Type[] {
  const text = PRELUDE + types.map((type, index) => `type T${index} = ${type};`).join("\n");
  const project = new Project({ sources: [{ file: "a.ts", text }], unread: [], onDisk: false }, new Libraries());
  const reader = TypeReader.of(project);
  return (project.syntaxOf("a.ts")?.statements ?? []).slice(-types.length).map((alias) => reader.of(alias.type));
}

/** As source text. */
function spell(type: Type): string {
  const { members, literals, sorts, opaque } = type.parts;
  if (opaque) return "Unread";
  if (members) return `(${members.map(spell).join(" | ") || "never"})`;
  if (literals) return JSON.stringify(literals[0]);
  const entries = [...type.properties];
  if (sorts === Sort.array)
    return entries.length > 0 ? `[${entries.slice(0, -1).map(([, item]) => spell(item))}]` : `${spell(type.rest)}[]`;
  if (sorts !== Sort.object) return Object.entries(Sort).find(([, sort]) => sort === sorts)?.[0] ?? "unknown";
  return `{ ${entries.map(([key, one]) => `${key}${one.admits(undefined) ? "?" : ""}: ${spell(one)}`).join("; ")} }`;
}

function complaints(lines: readonly string[]): string[] {
  const compilerOptions = { strict: true, lib: ["lib.es5.d.ts"], skipLibCheck: true };
  const compiler = new Compiler({ useInMemoryFileSystem: true, compilerOptions });
  // The members of an enum are their values to the reader.
  const prelude = `${PRELUDE}type Plain<T> = T extends Level.Low ? 2 : T extends Level.Mid ? 3 : T extends Level.High ? "high" : T;\n`;
  const file = compiler.createSourceFile("a.ts", prelude + lines.join("\n"));
  const first = prelude.split("\n").length;
  return file.getPreEmitDiagnostics().map((one) => lines[(one.getLineNumber() ?? 0) - first] ?? "the prelude");
}

test("each type is read as the compiler reads it, and each value that is picked has it", () => {
  const same = read(TYPES).flatMap((type, index) => [
    `{ const read: ${spell(type)} = null! as Plain<${TYPES[index]}>; }`,
    `{ const real: Plain<${TYPES[index]}> = null! as ${spell(type)}; }`,
  ]);
  const all = [...TYPES, ...RECURSIVE];
  const picked = read(all).flatMap((type, index) =>
    STYLES.map((style) => {
      const json = JSON.stringify(new Solver(new Map(), style).fill(type));
      return `{ const picked: Plain<${all[index]}> = ${json}; }`;
    }),
  );
  const wrong = "{ const wrong: Shape = { kind: 'line' }; }";
  expect(complaints([...same, ...picked, wrong])).toEqual([wrong]);
});

test("a type that computes for ever, or that depends on a package, is opaque", () => {
  const types = read([
    "1; type Grow<T> = T extends 0 ? 0 : Grow<[T]> | Grow<[T, T]>; type Last = Grow<1>",
    'import("kit").Far["x"]',
    'keyof import("kit").Far',
    'import("kit").Far extends string ? 1 : 2',
    'Record<import("kit").Far, 1>',
  ]);
  expect(types.map(({ parts }) => parts.opaque)).toEqual([true, true, true, true, true]);
  expect(read(["T0"])[0].parts.opaque).toBe(true);
});
